package mip

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/kernel"
)

func mustLower(t *testing.T, text string) kernel.Problem {
	t.Helper()
	p, err := read(lines(text))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// shape names the classes, with ? on those that may be left empty, and then the dimensions.
func shape(p kernel.Problem) string {
	var names []string
	for _, class := range p.Classes {
		names = append(names, class.Name+map[bool]string{true: "?"}[class.Optional])
	}
	names = append(names, "/")
	for _, d := range p.Dimensions {
		names = append(names, d.Name+Range{d.Min, d.Max}.String())
	}
	return strings.Join(names, " ")
}

func TestWhichRowsBecomeClasses(t *testing.T) {
	const binaries = "|bin|a b c d|end"
	for rows, want := range map[string]string{
		"p: a + b = 1|q: - 2 c - 2 d >= -3":                       "p q? /",
		"p: a + b >= 1|q: a + b <= 1|r: c + d <= 2":               "q c? d? / r[,2]",
		"p: a + b + c + d <= 1|q: a + b = 1":                      "q c? d? / p[,1]",
		"p: b + c <= 1|q: a + b <= 1|r: c + d <= 1":               "q? r? / p[,1]",
		"p: a + b <= 1|q: a + b + c + d <= 1|r: c + d <= 1":       "q? / p[,1] r[,1]",
		"p: a + b + f = 1|q: c + d + s = 1|bounds|f = 0":          "p s? /",
		"p: 2 t - 4 a - 6 b = 2|q: 3 u - c - d = 0|bounds|t <= 4": "a? b? c? d? (constant) / t[0,4] 3*u[0,]",
		"p: a + 2 b - ~r_1 = 1|bounds|0 <= ~r_1 <= 1.5":           "a? b? c? d? / p[1,2.5]",
		"p: n - 1000000000000 a - 3 b = 0|gen|n":                  "a? b? c? d? / n[0,]",
		"p: a + b + c + d <= 3|bounds|0.2 <= n <= 0.8|gen|n":      "a? b? c? d? (constant) / p[,3] n[,0]",
	} {
		if got := shape(mustLower(t, "max|a + b + c + d|st|"+rows+binaries)); got != want {
			t.Errorf("%s:\ngot  %s\nwant %s", rows, got, want)
		}
	}
}

func TestNothingIsDerivedFromALimitThatIsReplaced(t *testing.T) {
	text := lines("max|n + a + b|st|budget: 2 n <= 7|pick: a + b <= 1|gen|n|bin|a b|end")
	p, err := Read(text, Options{SetLimits: func(d []kernel.Dimension) error {
		d[0].Max, d[1].Max = new(kernel.Int(21)), new(kernel.Int(2))
		return nil
	}})
	if err != nil || answer(t, p) != "12" {
		t.Fatal(err, answer(t, p))
	}
	if again := mustLower(t, written(p, asLP)); answer(t, again) != "12" {
		t.Error("the file's own limits were written")
	}
}

func TestBoundsAreImpliedThroughSeveralRows(t *testing.T) {
	for text, want := range map[string]string{
		"max|x + y + z|st|x - 2 y <= 0|y - z <= 1|3 z <= 10|gen|x y z|end": "15",
		"min|x|st|2 x + y >= -9|bounds|-inf <= x <= 3|gen|x|bin|y|end":     "-5",
		"max|x + y|st|2 x + 2 y <= -1|gen|x y|end":                         "infeasible",
		"max|x|st|2 x <= 9|bounds|x <= 1e30|gen|x|end":                     "4",
	} {
		if got := answer(t, mustLower(t, text)); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestManyRowsMakeASparseProblem(t *testing.T) {
	const count = kernel.MaxDimensions + 6
	var objective, rows, names strings.Builder
	for i := range count {
		fmt.Fprintf(&objective, " + x%d", i)
		fmt.Fprintf(&rows, "2 x%d + y%[1]d <= %d|", i, 1+i%2)
		fmt.Fprintf(&names, "x%d y%[1]d|", i)
	}
	p := mustLower(t, fmt.Sprintf("max|%s|st|%sbin|%send", &objective, &rows, &names))
	if got := answer(t, p); got != fmt.Sprint(count/2) || p.Classes[0].Items[0].Sparse == nil {
		t.Error(got)
	}
}

func TestValuesThatAreNoSolutionAreRefused(t *testing.T) {
	p := mustLower(t, "max|a + n|st|pick: a + b = 1|t - n - a = 0|bounds|1 <= n <= 3|gen|n|bin|a b|end")
	for values, want := range map[string]string{
		"a 1 n 1 z 1": `no variable "z"`, "a 1 a 1": "two values", "n 1": `row "pick" is broken`,
		"a 1 b 1 n 1": `row "pick" is broken`,
		"a 1":         "outside its bounds", "a 1 n 1.5": "not an integer", "a 1 n 2 t 4": "the model makes it 3",
	} {
		if _, err := p.Origin.(*Mapping).Taken(p, valuesOf(values)); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", values, err)
		}
	}
}
