package mip

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/mmkp/mmkp/format/internal/abort"
	"github.com/mmkp/mmkp/kernel"
)

var optima = []textCase{
	// Floating-point noise.
	{"max|n|st|0.0166666666667 n <= 2|gen|n|end", "120"},
	{"max|n|st|0.1 n <= 0.2999999999999998|gen|n|end", "3"},
	{"max|n|st|0.333333333333 n = 1|gen|n|end", "3"},
	{"max|n|bounds|n <= 2.9999999999999996|gen|n|end", "3"},
	{"max|0.30000000000000004 n|bin|n|end", "0.3"},
	{"max|3 t|bounds|t <= 0.666666666667|end", "2"},
	{"min|n|st|0.3333333 n >= 1|gen|n|end", "4"},
	{"max|3 n - 120 t|st|0.0166666666667 n - t <= 2|bounds|n<=150|gen|n|end", "390"},
	{"min|t|st|t - 3.141592653589793 a >= 0|a = 1|t >= 1|bin|a|end", "3.141592654"},
	{"min|t|st|t - 2 a - 4.440892098500626e-16 n >= 0|t + 3 a >= 4|bounds|n <= 5|gen|n|bin|a|end", "2"},

	// Open bounds.
	{"min|3 a + 5 b|st|2 a + 4 b >= 7|gen|a b|end", "10"},
	{"max|3 n + m|st|n + m <= 6|m >= -2|bounds|n <= 1e30|m >= -1e20|gen|n m|end", "22"},
	{"min|a + b|st|7 a - 5 b = 1|gen|a b|end", "7"},
	{"max|x|bounds|x <= 1e19|gen|x|end", "10000000000000000000"},
	{"max|n|st|n - m <= 0|a + b >= 3|gen|n m|bin|a b|end", "infeasible"},

	// Continuous variables.
	{"max|x + y|st|x + y <= 1|bin|x|end", "1"},
	{"max|x|st|x - y - z = 1|bin|x|end", "1"},
	{"max|t|st|3 t - x = 0|bin|x|end", "0.3333333333333"},
	{"max|z|st|z - 3 a - 2 b <= 0|a + b <= 1|bin|a b|end", "3"},
	{"min|z|st|z - 2 o - 3 u = 0|2 a + 5 b - o + u = 5.5|bin|a b|end", "1.5"},
	{"min|z|st|z - a - 2 f - 3 g >= 0|f + g + h = 2|f - a <= 0|h <= 0.5|bin|a|end", "4.5"},
	{"max|z|st|z - 2 f - 3 g - h = 0|f + g + h <= 2|g + a <= 1.5|bin|a|end", "5.5"},
	{"min|e|st|s - 2 a >= 0|e - s - 3 b >= 1|a + b >= 1|e - s <= 9|bin|a b|end", "3"},
	{"min|t + 5 ONE_VAR_CONSTANT|st|t - 2 ONE_VAR_CONSTANT >= 0|ONE_VAR_CONSTANT = 1|end", "7"},
}

func TestOptimaAreTheSameOnceWritten(t *testing.T) {
	for _, c := range optima {
		text, want := c.text, c.want
		p := mustLower(t, text)
		raised := p
		raised.Origin = nil
		for _, p := range []kernel.Problem{p, raised} {
			for _, write := range []writing{asLP, asMPS} {
				again := written(p, write)
				if got, back := answer(t, p), answer(t, mustLower(t, again)); got != want || back != want {
					t.Errorf("%s: got %s and then %s, want %s\n%s", text, got, back, want, again)
				}
			}
		}
	}
}

func TestExactNumbersStayExact(t *testing.T) {
	const sixtieth = "max|n|st|0.0166666666667 n <= 2|gen|n|end"
	p, err := readExactly(lines(sixtieth))
	if err != nil {
		t.Fatal(err)
	}
	plain := p
	plain.Origin = nil
	for _, write := range []writing{asLP, asMPS} {
		unmarked := strings.Replace(written(plain, write), exactNumbers, "", 1)
		for _, text := range []string{written(p, write), written(plain, write), unmarked} {
			if got := mustLower(t, text).Dimensions[0].Max; got.String() != "2" {
				t.Errorf("the limit became %s\n%s", got, text)
			}
		}
	}
	_, err = readExactly(lines("max|t|st|3 t - x = 0|bin|x|end"))
	if answer(t, p) != "119" || err == nil || !strings.Contains(err.Error(), `"t" puts fractions in the objective`) {
		t.Error(answer(t, p), err)
	}
}

// limited lowers a model with a new upper limit on a row.
func limited(t *testing.T, text, row string, limit int64) kernel.Problem {
	t.Helper()
	p, err := Read(lines(text), Options{SetLimits: func(dimensions []kernel.Dimension) error {
		for k := range dimensions {
			if dimensions[k].Name == row {
				dimensions[k].Max = new(kernel.Int(limit))
				return nil
			}
		}
		return fmt.Errorf("no row %s", row)
	}})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestTheUsersLimitsComeFirst(t *testing.T) {
	const sixtieth = "max|n|st|hours: 0.0166666666667 n <= 2|gen|n|end"
	for _, c := range []struct {
		text, row string
		limit     int64
		want      string
	}{
		{sixtieth, "hours", 3, "180"},
		{sixtieth, "60*hours", 7, "7"},
		{"min|n|st|need: - 2 n <= -7|gen|n|end", "need", -70, "35"},
		{"max|9 a - 2 o|st|hours: 4.5 a - o <= 4|bin|a|end", "hours", 1, "2"},
		{"min|o + u|st|goal: 5 a - o + u = 2|bin|a|end", "goal", 5, "0"},
		{"max|s|st|s - 2 a - 3 b = 0|bounds|s <= 2|bin|a b|end", "s", 4, "3"},
	} {
		p := limited(t, c.text, c.row, c.limit)
		r, err := kernel.Solve(t.Context(), p, kernel.Options{})
		if err != nil || r.Objective.String() != c.want {
			t.Errorf("%v: got %s, %v", c, r.Objective, err)
		}
	}
}

const chainLength = 900

// runningSums has items of weights 1, 2, 3, 1, ... and of value 1, and a sum after each.
func runningSums(bound func(i int) string, sections string) string {
	var objective, rows, bounds, items, sums strings.Builder
	for i := range chainLength {
		fmt.Fprintf(&objective, " + x%d", i)
		fmt.Fprintf(&rows, "s%d - s%d - %d x%[2]d = 0|", i+1, i, 1+i%3)
		fmt.Fprintf(&bounds, "%s|", bound(i+1))
		fmt.Fprintf(&items, " x%d", i)
		fmt.Fprintf(&sums, " s%d", i+1)
	}
	return fmt.Sprintf("max|%s|st|%sbounds|s0 = 0|%s", &objective, &rows, &bounds) +
		strings.NewReplacer("X", items.String(), "S", sums.String()).Replace(sections) + "|end"
}

func TestLongChainsKeepOnlyTheSumsThatCanBind(t *testing.T) {
	last := func(i int) string { return map[int]string{6: "s6 <= 1", chainLength: "s900 <= 301"}[i] }
	all := func(i int) string { return fmt.Sprintf("s%d <= 302", i) }
	counts := func(i int) string { return fmt.Sprintf("x%d <= 2|%s", i-1, last(i)) }
	for text, want := range map[string]string{
		runningSums(last, "bin|X"):       "300",
		runningSums(last, "bin|X|gen|S"): "300",
		runningSums(counts, "gen|X S"):   "301",
		runningSums(all, "bin|X"):        "301",
	} {
		if p := mustLower(t, text); len(p.Dimensions) > 12 || answer(t, p) != want {
			t.Errorf("got %s with %d dimensions, want %s", answer(t, p), len(p.Dimensions), want)
		}
	}
	// Once the last limit is lifted, the one before it binds.
	if got := answer(t, limited(t, runningSums(all, "bin|X"), "s900", 999)); got != "302" {
		t.Error(got)
	}
}

func TestTheLastCheckFindsAFaultyLoweringButAllowsEdits(t *testing.T) {
	const text = "max|5 a + 4 n - 2 o|st|hours: 4 a + 3 n - o <= 5|cap: a + 2 n <= 4|bounds|o <= 2|gen|n|bin|a|end"
	check := func(p kernel.Problem) error {
		mapping := p.Origin.(*Mapping)
		plain := p
		plain.Origin = nil
		r, err := kernel.Solve(t.Context(), plain, kernel.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return mapping.CheckResult(&p, &r)
	}
	for want, spoil := range map[string]func(l *lowering){
		`row "hours"`: func(l *lowering) { l.rows[0].Max = new(kernel.Int(9)) },
		"past its bound": func(l *lowering) {
			l.columns[len(l.columns)-1].Max = new(kernel.Int(9))
			l.objective.Sum = Sum{Terms: []Term{{len(l.columns) - 1, one}}}
		},
		"model's objective": func(l *lowering) { l.objective.Constant = one },
	} {
		l := mustLower(t, text).Origin.(*Mapping).clone()
		spoil(l)
		if p, _ := l.build(); !strings.Contains(fmt.Sprint(check(p)), want) {
			t.Errorf("got %v, want %s", check(p), want)
		}
	}
	for at, edit := range []func(p *kernel.Problem){
		func(p *kernel.Problem) { p.Dimensions[0].Max = new(kernel.Int(9)) },
		func(p *kernel.Problem) { *p.Dimensions[0].Max = kernel.Int(9) },
		func(p *kernel.Problem) { p.Classes[1].Items[0].Value = kernel.Int(40) },
		func(p *kernel.Problem) { p.Classes = p.Classes[1:] },
	} {
		p := mustLower(t, text)
		edit(&p)
		if err := check(p); err != nil {
			t.Errorf("edit %d: %v", at, err)
		}
	}
}

func TestSolutionsThatTheProblemLacksAreCheckedOnTheModel(t *testing.T) {
	const (
		fleet    = "min|3 n|st|need: 2 n >= 7|gen|n|end"
		overtime = "max|9 a - 2 o|st|hours: 4.5 a - o <= 4|bin|a|end"
		carrier  = "max|z|st|def: z - 3 a <= 0|bin|a|end"
		shares   = "min|f + 2 g + 3 h|st|one: f + g + h = 1|end"
	)
	for _, c := range [][3]string{
		{fleet, "n 10", "30"},
		{fleet, "n 3", "outside its bounds, at least 4"},
		{overtime, "a 1", "8"},
		{overtime, "a 1 o 0.50000001", "8"},
		{overtime, "a 1 o 0.7", "7.6"},
		{overtime, "a 1 o 0.3", `row "hours" totals 4.2`},
		{overtime, "a 1 o 0", "infeasible"},
		{overtime, "o -1", "past its bound 0"},
		{carrier, "a 1 z 2", "2"},
		{carrier, "a 1 z 4", `row "def"`},
		{shares, "f 0.5 g 0.5", "1.5"},
		{shares, "f 0.5", `row "one"`},
		{"max|a|st|a + 0 y <= 1|bin|a|end", "a 1 y 7", "1"},
	} {
		p := mustLower(t, c[0])
		e, err := p.Origin.(*Mapping).Evaluate(p, valuesOf(c[1]))
		got := map[bool]string{true: e.Objective.String(), false: "infeasible"}[e.Feasible]
		if err == nil && got != c[2] || err != nil && (len(c[2]) < 4 || !strings.Contains(err.Error(), c[2])) {
			t.Errorf("%v: got %s, %v", c, got, err)
		}
	}
}

func valuesOf(text string) (values []Value) {
	for fields := strings.Fields(text); len(fields) > 0; fields = fields[2:] {
		values = append(values, Value{fields[0], number(fields[1])})
	}
	return values
}

func TestALooseSlackOfZeroReadsBack(t *testing.T) {
	p := mustLower(t, "max|t|st|t - 2 a <= 0|t - 3 a <= 0|bin|a|end")
	mapping := p.Origin.(*Mapping)
	values := mapping.Values([]kernel.Taken{{Class: 0, Count: 1}})
	if e, err := mapping.Evaluate(p, values); err != nil || e.Objective.Sign() != 0 {
		t.Error(values, e, err)
	}
}

func TestListsThatWouldBeWrongAreRefused(t *testing.T) {
	fleet := mustLower(t, "min|3 n|st|need: 2 n >= 7|gen|n|end")
	overtime := mustLower(t, "max|9 a - 2 o|st|hours: 4.5 a - o <= 4|bin|a|end")
	for p, want := range map[*kernel.Problem]string{&fleet: "only the objective bounds", &overtime: "continuous"} {
		_, differErr := kernel.Best(t.Context(), *p, 2, kernel.Options{Differ: 2})
		_, frontierErr := kernel.Frontier(t.Context(), *p, kernel.Sweep{}, kernel.Options{})
		for _, err := range []error{differErr, frontierErr} {
			if !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("got %v, want %s", err, want)
			}
		}
	}
}

func TestARepairedRowKeepsItsNameAndUnits(t *testing.T) {
	p := mustLower(t, "max|n|st|hours: 0.016666666666666666 n <= 2|gen|n|end")
	if answer(t, p) != "120" || shape(p) != "n / hours[,2.0000000000004]" {
		t.Error(shape(p))
	}
}

func TestTheSearchForAFirstSolutionEndsWithItsTime(t *testing.T) {
	const text = "min|a + b|st|7 a - 5 b = 1|gen|a b|end"
	p, err := Read(lines(text), Options{TimeLimit: time.Minute})
	if err != nil || answer(t, p) != "7" {
		t.Fatal(err)
	}
	// With this limit there is no solution, which the search is given no time to show.
	l := p.Origin.(*Mapping).clone()
	copy(l.columns, l.valid)
	l.rows[0].Range = Range{new(number("0.5")), new(number("0.5"))}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	err = abort.Reason(func() { l.restrictBounds(ctx, 1, l.entries(l.rows), time.Minute) })
	if !strings.Contains(fmt.Sprint(err), "no solution was found in time") {
		t.Error(err)
	}
}
