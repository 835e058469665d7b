package mip

import (
	"regexp"
	"strings"
	"time"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

// Options say how to read a model.
type Options struct {
	source.File
	MPS bool // or else LP
	// Objective, if set, must be the name of the model's objective, whose sense Maximize then overrides.
	Objective string
	Maximize  bool
	// Exact takes every number as written, with no repair of floating-point noise and no rounding.
	Exact bool
	// SetLimits, if set, may replace the limits of the rows. It is called before anything is derived from one.
	SetLimits func([]kernel.Dimension) error
	// Needed, if set, reports whether a running sum must be a dimension though no limit of its own can bind.
	Needed func(name string) bool
	// TimeLimit, unless 0, limits the search for a first solution, which some models need for their bounds.
	TimeLimit time.Duration
}

// Read returns a problem with the same optimum as a model, each of whose choices is a solution of the model. Its Origin
// is a [*Mapping].
func Read(text string, options Options) (p kernel.Problem, err error) {
	err = abort.Catch(options.File, func() {
		m := parse(text, options.MPS)
		if options.Objective != "" {
			if !strings.EqualFold(options.Objective, m.objectiveName) {
				abort.At(0, "the model's objective is called %s, not %s", excerpt(m.objectiveName),
					excerpt(options.Objective))
			}
			m.maximize = options.Maximize
		} else if m.senseNote != "" {
			m.notes = append(m.notes, m.senseNote)
		}
		for _, note := range m.notes {
			options.Warnf("%s", note)
		}
		p = lower(m, options)
	})
	return p, err
}

func parse(text string, isMPS bool) (m *model) {
	if isMPS {
		m = parseMPS(text)
		m.trust = trustOf(text, "*")
	} else {
		m = parseLP(text)
		m.trust = trustOf(text, `\`)
	}
	for i := range m.variables {
		v := &m.variables[i]
		if v.listedBinary {
			v.Range = zeroToOne.intersect(v.Range)
		}
		for _, side := range sides {
			if end := v.end(side); v.Range != zeroToOne && end != nil && isInfinite(*end, side) && !v.isPoint() {
				v.Range = v.withEnd(side, nil)
			}
		}
	}
	return m
}

// isInfinite reports whether a variable's bound is so large that it means none, as in CPLEX and HiGHS.
func isInfinite(bound kernel.Number, side int) bool {
	return bound.Float64()*float64(side) >= 1e20 && abs(bound).Cmp(kernel.Decimal(1, 20)) >= 0 // floats are quicker
}

// requireMemory refuses a model if reading and lowering it would take more bytes than there are.
func requireMemory(bytes int64) {
	if !source.Fits(bytes) {
		abort.At(0, "the model needs about %d MiB of memory, which is more than there is", bytes>>20)
	}
}

func unsupported(line int, what, text string) {
	abort.At(line, "the %s %s is not supported: only linear models are solved", what, excerpt(text))
}

// One of these comments above a model says how far its long numbers can be trusted.
const (
	mayBeRounded = "Long numbers may be rounded."                  // so they are repaired where it is plain how
	exactNumbers = "Long numbers are exact."                       // so they stay
	floatNumbers = "Long numbers were computed in floating point." // so they get a tolerance where no repair applies
)

// trustOf finds such a comment. Without one, only what we wrote of a problem, before there were any, is exact.
func trustOf(text, commentMark string) string {
	for strings.HasPrefix(text, commentMark) {
		var line string
		line, text, _ = strings.Cut(text[1:], "\n")
		switch comment := strings.TrimSpace(line); comment {
		case mayBeRounded, exactNumbers, floatNumbers:
			return comment
		}
	}
	const ours = `^(M..imize\n total:\n  [-+] \S+ x1\n|NAME          mmkp( FREE)?\nROWS\n N  total\n)`
	if strings.Contains(text[:min(len(text), 64)], " total") && regexp.MustCompile(ours).MatchString(text) {
		return exactNumbers
	}
	return mayBeRounded
}

// IsLP reports whether text begins as an LP file does: with the objective's sense, after any comments. A table's title
// may begin so too, so a section or a long sum, with spaces before its names, must follow.
func IsLP(head string) bool {
	s := newScanner(head)
	if s.kind == endOfFile { // the comments run past the head
		return strings.HasPrefix(strings.TrimSpace(head), `\`)
	}
	if sense, _ := s.keyword(); sense != "min" && sense != "max" {
		return false
	}
	const longSum = 20
	for terms := 0; s.kind != endOfFile && terms < longSum; s.next() {
		switch section, after := s.keyword(); {
		case section == "rows" && (after.opensLine || after.kind == label), section == "end" && after.kind == endOfFile:
			return true
		case s.is(",") || s.is(";"):
			return false
		case s.kind == sign:
			name := s.ahead()
			if name.kind == numeral {
				name.next()
			}
			if name.kind == word && head[name.start-1] == ' ' {
				terms++
			}
		}
	}
	return s.kind != endOfFile
}

// IsMPS reports whether text begins as an MPS file does: with ROWS, after a few other headers.
func IsMPS(head string) bool {
	lines, comments := 0, 0
	for line := range strings.Lines(head) {
		line = strings.TrimSpace(line)
		switch {
		case len(line) == 0:
		case line[0] == '*':
			comments++
		case strings.EqualFold(line, "ROWS"):
			return true
		case lines == 5: // NAME, and OBJSENSE and OBJNAME with a line each
			return false
		default:
			lines++
		}
	}
	const manyComments = 100
	return lines == 0 && comments > manyComments
}
