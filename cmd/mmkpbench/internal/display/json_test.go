package display

import (
	"encoding/json"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// line is the JSON of an answer, for encoding/json to write.
type line struct {
	Name      string         `json:"name"`
	Status    kernel.Status  `json:"status"`
	Objective *kernel.Number `json:"objective"`
	Bound     *kernel.Number `json:"bound"`
	Choice    []int          `json:"choice"`
	Nodes     int64          `json:"nodes"`
	Seconds   float64        `json:"seconds"`
	Index     int            `json:"index"`
	Place

	Stop            kernel.Stop        `json:"stop,omitzero"`
	Taken           []kernel.Taken     `json:"taken,omitzero"`
	Classes         []string           `json:"classes,omitempty"`
	Items           []string           `json:"items,omitempty"`
	Variables       format.Variables   `json:"variables,omitzero"`
	Usage           []format.Usage     `json:"usage,omitempty"`
	Conflict        []string           `json:"conflict,omitempty"`
	Nearest         *format.Nearest    `json:"nearest,omitempty"`
	Orbits          []int              `json:"orbits,omitzero"`
	DimensionOrbits []int              `json:"dimension_orbits,omitempty"`
	RoundingLoss    *kernel.Number     `json:"rounding_loss,omitempty"`
	Notes           []string           `json:"notes,omitempty"`
	Stats           json.RawMessage    `json:"stats,omitempty"`
	Part            *kernel.PartResult `json:"part,omitempty"`
}

// fill sets every exported field, at any depth, so a field that the encoder lacks is noticed.
func fill(random *rand.Rand, v reflect.Value) {
	if random.IntN(4) == 0 || !v.CanSet() {
		return
	}
	switch v.Interface().(type) {
	case kernel.Number:
		v.Set(reflect.ValueOf(kernel.Decimal(random.Int64N(2000)-1000, random.IntN(80)-40)))
		return
	case json.RawMessage:
		v.SetBytes([]byte("{}"))
		return
	}
	switch v.Kind() {
	case reflect.Struct:
		for _, field := range v.Fields() {
			fill(random, field)
		}
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(random, v.Elem())
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), random.IntN(3), 2))
		for _, element := range v.Seq2() {
			fill(random, element)
		}
	case reflect.String:
		texts := []string{"plain text", `"`, `\`, "<", ">", "&", "\n", "\x7f", "café", "\xff", "\u2028"}
		v.SetString(texts[random.IntN(len(texts))])
	case reflect.Bool:
		v.SetBool(true)
	case reflect.Float64:
		v.SetFloat(kernel.Decimal(random.Int64N(1000), random.IntN(36)-12).Float64())
	case reflect.Int, reflect.Int64:
		v.SetInt(random.Int64N(1000) - 1)
	case reflect.Uint8:
		v.SetUint(random.Uint64N(4))
	}
}

func TestALineIsWrittenAsEncodingJSONWouldWriteIt(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		var l line
		fill(random, reflect.ValueOf(&l).Elem())
		a := Answer{Index: l.Index, Place: l.Place, Part: l.Part, Result: kernel.Result{
			Stop: l.Stop, Orbits: l.Orbits, DimensionOrbits: l.DimensionOrbits, RoundingLoss: l.RoundingLoss,
			Notes: l.Notes,
			Stats: kernel.Stats{Nodes: l.Nodes, Elapsed: time.Duration(min(l.Seconds, 1e15)) * time.Microsecond},
		}}
		a.Problem.Classes = make([]kernel.Class, 1000) // as many as fill may refer to
		for at := range l.Taken {
			l.Taken[at].Class = max(0, l.Taken[at].Class)
		}
		if l.Taken != nil {
			l.Choice = nil // a result has one of the two
		}
		l.Seconds, l.Classes = a.Stats.Elapsed.Seconds(), nil
		if len(l.Items) > 0 {
			l.Classes = format.ClassesOf(a.Problem, l.Choice, l.Taken)
		}
		if l.Stats != nil {
			l.Stats = []byte(statsJSON(a.Stats))
		}
		var e encoder
		e.answer(&a, &format.Solution{
			Name: l.Name, Status: l.Status, Objective: l.Objective, Bound: l.Bound, Choice: l.Choice, Taken: l.Taken,
			Items: l.Items, Variables: l.Variables, Usage: l.Usage, Conflict: l.Conflict, Nearest: l.Nearest,
		}, l.Stats != nil)
		if want, err := json.Marshal(l); err != nil || string(e.text) != string(want)+"\n" {
			t.Fatalf("got  %s\nwant %s (%v)", e.text, want, err)
		}
	}
}
