package audit

import (
	"strconv"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

func TestEachFalseClaimIsFound(t *testing.T) {
	p := kernel.Problem{Minimize: true, Dimensions: []kernel.Dimension{kernel.AtLeast("kg", 2)},
		Classes: []kernel.Class{
			{Name: "tent", Items: []kernel.Item{kernel.NewItem("light", 6, 1), kernel.NewItem("roomy", 9, 3)}},
		}}
	number := func(n int64) *kernel.Number { return new(kernel.Int(n)) }
	roomy := []kernel.Taken{{Item: 1, Count: 1}}
	for want, s := range map[string]format.Solution{
		"valid 9":                 {Choice: []int{1}, Objective: number(9), Bound: number(8), Items: []string{"roomy"}},
		"valid":                   {Taken: roomy, Items: []string{"roomy", "beyond the choice"}},
		"nothing to check":        {Name: "trip", Status: kernel.Infeasible},
		"has no choice":           {Name: "trip", Status: kernel.Optimal},
		"misses its limit by 1":   {Choice: []int{0}},
		"states the objective 8":  {Choice: []int{1}, Objective: number(8)},
		"past the stated bound":   {Choice: []int{1}, Bound: number(10)},
		`solution calls it "big"`: {Taken: roomy, Items: []string{"big"}},
		"which has 2 items":       {Choice: []int{2}},
	} {
		got := "nothing to check"
		if report, err := Check(p, s); err != nil {
			got = err.Error()
		} else if report != nil {
			got = "valid " + report.Objective.String()
		}
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestSolutionsGoWithProblemsByNameAndThenByPlace(t *testing.T) {
	for _, c := range [][3]string{
		{"a", "xy", "00"}, {"ab", "ba", "10"}, {"aa", "aa", "01"}, {"ab", "xy", "01"}, {"ab", "bbx", "11-"},
	} {
		var problems []kernel.Problem
		var solutions []format.Solution
		for at, name := range c[0] {
			problems = append(problems, kernel.Problem{Name: string(name), Classes: make([]kernel.Class, at)})
		}
		for _, name := range c[1] {
			solutions = append(solutions, format.Solution{Name: string(name)})
		}
		got := ""
		for at := range solutions {
			if p, found := Match(problems, solutions, at); found {
				got += strconv.Itoa(len(p.Classes))
			} else {
				got += "-"
			}
		}
		if got != c[2] {
			t.Errorf("%q: got %s", c, got)
		}
	}
}
