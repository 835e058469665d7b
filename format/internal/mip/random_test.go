package mip

import (
	"bufio"
	"bytes"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/kernel"
)

// sample is a random model, with its own printers and its own brute force. Its numbers are tenths.
type sample struct {
	*rand.Rand
	maximize bool
	columns  []sampleColumn
	rows     []sampleRow // the first is the objective, whose rhs is its constant
}

type sampleColumn struct {
	low, high int  // whole numbers
	hideHigh  bool // a row implies it
	definedBy int  // the row that gives this continuous variable, or 0
}

type sampleRow struct {
	tenths   []int
	relation string
	rhs      int
}

func tenths(n int) string { return kernel.Decimal(int64(n), -1).String() }

func newSample(seed uint64) *sample {
	s := &sample{Rand: rand.New(rand.NewPCG(seed, 16))}
	integers, width := 2+s.IntN(5), 9
	s.maximize = s.IntN(2) == 0
	addRow := func(relation string, rhs, over int, coefficient func() int) *sampleRow {
		row := sampleRow{make([]int, width), relation, rhs}
		for v := range over {
			row.tenths[v] = coefficient()
		}
		s.rows = append(s.rows, row)
		return &s.rows[len(s.rows)-1]
	}
	pick := func(from ...int) func() int { return func() int { return from[s.IntN(len(from))] } }
	addRow("", pick(0, 0, 25, -7)(), width, pick(0, 30, -60, 15, 3, 21))
	for v := range integers {
		column := sampleColumn{high: 1}
		if s.IntN(4) == 0 {
			column.low = pick(-2, 0, 0, 1)()
			column.high = column.low + s.IntN(4)
			column.hideHigh = s.IntN(3) == 0
			if column.hideHigh {
				addRow("<=", 20*column.high+s.IntN(20), 0, nil).tenths[v] = 20
			}
		}
		s.columns = append(s.columns, column)
	}
	for range s.IntN(4) { // rows that count, and often overlap
		each := pick(10, 10, 10, -10, 25)()
		relation := []string{"=", "<=", "<=", ">="}[s.IntN(4)]
		if row := *addRow(relation, each, integers, pick(0, each)); relation != "=" && s.IntN(3) == 0 {
			s.rows = append(s.rows, sampleRow{row.tenths, map[string]string{"<=": ">=", ">=": "<="}[relation], row.rhs})
		}
	}
	for range s.IntN(3) { // sums, which may be of earlier sums
		addRow("=", s.IntN(20), len(s.columns), pick(0, 10, -20, 5)).tenths[len(s.columns)] = pick(10, -10, 20, -4,
			30)()
		s.columns = append(s.columns,
			sampleColumn{low: -pick(1, 3, 999)(), high: pick(2, 5, 999)(), definedBy: len(s.rows) - 1})
	}
	for range s.IntN(3) {
		if s.IntN(2) == 0 {
			addRow("<=", s.IntN(60), len(s.columns), pick(0, 10, 7, -13, 30))
		} else {
			addRow(">=", -s.IntN(60), len(s.columns), pick(0, 10, 7, -13, 30))
		}
	}
	return s
}

func (s *sample) lp() string {
	var out strings.Builder
	out.WriteString(map[bool]string{true: "MAXIMIZE\n", false: "min\n"}[s.maximize])
	for i, row := range s.rows {
		fmt.Fprintf(&out, " r%d:", i)
		for v := range s.columns {
			if part := s.IntN(20); part < 3 { // a variable may have two terms
				fmt.Fprintf(&out, " + %s v%d - %s v%[2]d", tenths(row.tenths[v]+part), v, tenths(part))
			} else {
				fmt.Fprintf(&out, " +%s%sv%d", tenths(row.tenths[v]), []string{"", " ", "\n"}[part%3], v)
			}
		}
		if i == 0 {
			fmt.Fprintf(&out, " + %s\nSubject To\n", tenths(row.rhs))
		} else {
			fmt.Fprintf(&out, " %s %s\n", row.relation, tenths(row.rhs))
		}
	}
	out.WriteString("Bounds\n")
	integers := ""
	for v, column := range s.columns {
		fmt.Fprintf(&out, " %d <= v%d", column.low, v)
		if !column.hideHigh {
			fmt.Fprintf(&out, " <= %d", column.high)
		}
		out.WriteString("\n")
		if column.definedBy == 0 {
			integers += fmt.Sprintf(" v%d", v)
		}
	}
	return out.String() + "General\n" + integers + "\nEnd\n"
}

func (s *sample) mps() string {
	var rows, columns, sides, bounds strings.Builder
	for i, row := range s.rows {
		fmt.Fprintf(&rows, " %s r%d\n", map[string]string{"": "N", "<=": "L", ">=": "G", "=": "E"}[row.relation], i)
		fmt.Fprintf(&sides, " rhs r%d %s\n", i, tenths(map[bool]int{true: -row.rhs, false: row.rhs}[i == 0]))
	}
	for v, column := range s.columns {
		fmt.Fprintf(&columns, " m 'MARKER' '%s'\n",
			map[bool]string{true: "INTORG", false: "INTEND"}[column.definedBy == 0])
		for i, row := range s.rows {
			fmt.Fprintf(&columns, " v%d r%d %s\n", v, i, tenths(row.tenths[v]))
		}
		fmt.Fprintf(&bounds, " LO b v%d %d\n", v, column.low)
		if !column.hideHigh {
			fmt.Fprintf(&bounds, " UP b v%d %d\n", v, column.high)
		}
	}
	sense := map[bool]string{true: "MAX", false: "MIN"}[s.maximize]
	return fmt.Sprintf("NAME\nOBJSENSE\n %s\nROWS\n%sCOLUMNS\n%sRHS\n%sBOUNDS\n%sENDATA\n", sense, &rows, &columns,
		&sides, &bounds)
}

// solutions lists every solution, as its objective and its variables to 9 digits.
func (s *sample) solutions() (found []string) {
	values := make([]*big.Rat, len(s.columns))
	total := func(row sampleRow, upTo int) *big.Rat {
		sum := new(big.Rat)
		for v, value := range values[:upTo] {
			if row.tenths[v] != 0 {
				sum.Add(sum, new(big.Rat).Mul(value, big.NewRat(int64(row.tenths[v]), 10)))
			}
		}
		return sum
	}
	var try func(v int)
	try = func(v int) {
		if v == len(values) {
			for _, row := range s.rows[1:] {
				if side := total(row, v).Cmp(big.NewRat(int64(row.rhs), 10)); side != 0 &&
					row.relation != []string{"<=", "", ">="}[side+1] {
					return
				}
			}
			text := new(big.Rat).Add(total(s.rows[0], v), big.NewRat(int64(s.rows[0].rhs), 10)).RatString()
			for v, value := range values {
				if float, _ := value.Float64(); float != 0 {
					text += fmt.Sprintf(" v%d=%.9g", v, float)
				}
			}
			found = append(found, text)
			return
		}
		column := s.columns[v]
		if row := s.rows[column.definedBy]; column.definedBy > 0 {
			values[v] = new(big.Rat).Sub(big.NewRat(int64(row.rhs), 10), total(row, v))
			values[v].Quo(values[v], big.NewRat(int64(row.tenths[v]), 10))
			if values[v].Cmp(big.NewRat(int64(column.low), 1)) >= 0 &&
				values[v].Cmp(big.NewRat(int64(column.high), 1)) <= 0 {
				try(v + 1)
			}
			return
		}
		for value := column.low; value <= column.high; value++ {
			values[v] = big.NewRat(int64(value), 1)
			try(v + 1)
		}
	}
	try(0)
	slices.Sort(found)
	return found
}

// eachChoice visits every choice that is within the limits.
func eachChoice(t *testing.T, p kernel.Problem, visit func([]kernel.Taken, kernel.Number)) {
	var try func(i int, taken []kernel.Taken)
	try = func(i int, taken []kernel.Taken) {
		if i == len(p.Classes) {
			if e, err := kernel.CheckTaken(p, taken); err != nil {
				t.Fatal(err)
			} else if e.Feasible {
				visit(taken, e.Objective)
			}
			return
		}
		class, most := p.Classes[i], 1
		if class.Take != nil {
			most = class.Take.Max
		}
		if class.Optional || class.Take != nil {
			try(i+1, taken)
		}
		for j := range class.Items {
			for count := 1; count <= most; count++ {
				try(i+1, append(taken, kernel.Taken{Class: i, Item: j, Count: count}))
			}
		}
	}
	try(0, []kernel.Taken{})
}

// solutionsOf lists a lowered problem's solutions as sample.solutions does, and checks the way back from each.
func solutionsOf(t *testing.T, p kernel.Problem) (found []string) {
	mapping := p.Origin.(*Mapping)
	eachChoice(t, p, func(taken []kernel.Taken, objective kernel.Number) {
		text, values := exactly(objective).rat().RatString(), mapping.Values(taken)
		for _, value := range values {
			if value.Name != unitName {
				text += fmt.Sprintf(" %s=%.9g", value.Name, value.Value.Float64())
			}
		}
		if back, err := mapping.Taken(p, values); err != nil || !slices.Equal(back, taken) {
			t.Fatalf("%v came back as %v, %v", taken, back, err)
		}
		found = append(found, text)
	})
	slices.Sort(found)
	return found
}

type writing func(*bufio.Writer, kernel.Problem)

func asLP(w *bufio.Writer, p kernel.Problem)  { Write(w, p, false, func(string) {}) }
func asMPS(w *bufio.Writer, p kernel.Problem) { Write(w, p, true, func(string) {}) }

func written(p kernel.Problem, write writing) string {
	var text bytes.Buffer
	w := bufio.NewWriter(&text)
	write(w, p)
	_ = w.Flush()
	return text.String()
}

func TestLoweringKeepsEverySolutionAndAddsNone(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(map[bool]int{true: 150, false: 600}[testing.Short()]) {
		s := newSample(seed)
		text := []func() string{s.lp, s.mps}[seed%2]()
		p, err := readExactly(text)
		if err != nil && strings.Contains(err.Error(), "fractions in the objective") {
			seen["refused"]++
			continue
		}
		want := s.solutions()
		for _, write := range []writing{asLP, asMPS, nil} {
			if err != nil {
				t.Fatalf("seed %d: %v\n%s", seed, err, text)
			}
			if got := solutionsOf(t, p); !slices.Equal(got, want) || p.Minimize == s.maximize {
				t.Fatalf("seed %d:\n%s\ngot  %q\nwant %q", seed, text, got, want)
			}
			if write != nil {
				text = written(p, write)
				p, err = read(text)
			}
		}
		mapping := p.Origin.(*Mapping)
		for feature, has := range map[string]bool{
			"class":  slices.ContainsFunc(p.Classes, func(c kernel.Class) bool { return len(c.Items) > 1 }),
			"copies": p.TakesSeveral(),
			"sum":    len(mapping.definitions) > 0,
			"scaled": slices.ContainsFunc(mapping.definitions, func(d definition) bool {
				return d.scale.Cmp(one) != 0
			}),
			"integer": slices.ContainsFunc(mapping.definitions, func(d definition) bool {
				return mapping.model.variables[d.variable].Integer
			}),
			"implied": slices.ContainsFunc(s.columns, func(c sampleColumn) bool { return c.hideHigh }),
		} {
			if has && len(want) > 0 {
				seen[feature]++
			}
		}
	}
	if len(seen) < 7 || seen["refused"] > seen["sum"]/2 {
		t.Errorf("the samples miss some case: %v", seen)
	}
}
