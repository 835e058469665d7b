package display

import (
	"encoding/json"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// encoder writes JSON byte for byte as encoding/json does, which takes longer than a small solve.
type encoder struct{ text []byte }

// answer writes an answer's line, with s as what is stored of it. Its fields are a promise to users.
func (e *encoder) answer(a *Answer, s *format.Solution, stats bool) {
	e.raw(`{"name":`).string(s.Name)
	e.raw(`,"status":`).string(s.Status.String())
	e.raw(`,"objective":`).number(s.Objective)
	e.raw(`,"bound":`).number(s.Bound)
	e.raw(`,"choice":`).ints(s.Choice)
	e.raw(`,"nodes":`).int(a.Stats.Nodes)
	e.text = strconv.AppendFloat(e.raw(`,"seconds":`).text, a.Stats.Elapsed.Seconds(), 'f', -1, 64)
	e.raw(`,"index":`).int(int64(a.Index))
	if a.Place != (Place{}) {
		e.raw("," + strings.Trim(marshal(a.Place), "{}"))
	}
	if a.Stop != kernel.StopNone {
		e.raw(`,"stop":`).string(a.Stop.String())
	}
	var classes []string
	if len(s.Items) > 0 {
		classes = format.ClassesOf(a.Problem, s.Choice, s.Taken)
	}
	e.choice(s.Taken, classes, s.Items, s.Variables)
	if len(s.Usage) > 0 {
		list(e.raw(`,"usage":`), s.Usage, e.usage)
	}
	e.names(`,"conflict":`, s.Conflict)
	if n := s.Nearest; n != nil {
		e.raw(`,"nearest":{"objective":`).number(&n.Objective)
		e.raw(`,"choice":`).ints(n.Choice)
		e.choice(n.Taken, nil, n.Items, n.Variables)
		list(e.raw(`,"usage":`), n.Usage, e.usage)
		e.raw("}")
	}
	if a.Orbits != nil {
		e.raw(`,"orbits":`).ints(a.Orbits)
	}
	if len(a.DimensionOrbits) > 0 {
		e.raw(`,"dimension_orbits":`).ints(a.DimensionOrbits)
	}
	e.optional(`,"rounding_loss":`, a.RoundingLoss)
	e.names(`,"notes":`, a.Notes)
	if stats {
		e.raw(`,"stats":`).raw(statsJSON(a.Stats))
	}
	if a.Part != nil {
		e.raw(`,"part":`).raw(marshal(a.Part))
	}
	e.raw("}\n")
}

func (e *encoder) choice(taken []kernel.Taken, classes, items []string, variables format.Variables) {
	if taken != nil {
		e.raw(`,"taken":`).raw(marshal(taken))
	}
	e.names(`,"classes":`, classes)
	e.names(`,"items":`, items)
	if variables != nil {
		e.raw(`,"variables":`).raw(marshal(variables))
	}
}

func (e *encoder) usage(u *format.Usage) {
	e.raw(`{"name":`).string(u.Name)
	e.raw(`,"used":`).number(&u.Used)
	e.raw(`,"slack":`).number(u.Slack)
	e.optional(`,"min":`, u.Min)
	e.optional(`,"max":`, u.Max)
	e.raw("}")
}

// optional writes a member, unless its number is nil.
func (e *encoder) optional(key string, n *kernel.Number) {
	if n != nil {
		e.raw(key).number(n)
	}
}

// names writes a member, unless it has no names.
func (e *encoder) names(key string, names []string) {
	if len(names) > 0 {
		list(e.raw(key), names, func(name *string) { e.string(*name) })
	}
}

func (e *encoder) ints(values []int) { list(e, values, func(value *int) { e.int(int64(*value)) }) }

func list[T any](e *encoder, elements []T, write func(*T)) {
	if elements == nil {
		e.raw("null")
		return
	}
	e.raw("[")
	for at := range elements {
		if at > 0 {
			e.raw(",")
		}
		write(&elements[at])
	}
	e.raw("]")
}

func (e *encoder) raw(text string) *encoder {
	e.text = append(e.text, text...)
	return e
}

func (e *encoder) int(value int64) { e.text = strconv.AppendInt(e.text, value, 10) }

func (e *encoder) number(n *kernel.Number) {
	if n == nil {
		e.raw("null")
	} else {
		e.text, _ = n.AppendText(e.text) // a result's numbers are finite
	}
}

func (e *encoder) string(text string) {
	for _, c := range []byte(text) {
		if c < ' ' || c > '~' || c == '"' || c == '\\' || c == '<' || c == '>' || c == '&' {
			e.raw(marshal(text))
			return
		}
	}
	e.raw(`"`).raw(text).raw(`"`)
}

// marshal is for what is rare. It could fail only on a number that is not finite.
func marshal(value any) string {
	text, _ := json.Marshal(value)
	return string(text)
}
