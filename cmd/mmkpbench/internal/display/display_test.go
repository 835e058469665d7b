package display

import (
	"slices"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/chart"
	"github.com/mmkp/mmkp/kernel"
)

// trip has four choices: 10 at 5 kg, 12.5 at 8, 13 at 10 and 15.5 at 13.
func trip(limits ...kernel.Dimension) kernel.Problem {
	return kernel.Problem{Name: "trip", Dimensions: limits, Classes: []kernel.Class{
		{Name: "tent", Items: []kernel.Item{kernel.NewItem("light", 6, 2, 1), kernel.NewItem("=roomy", 9, 7, 4)}},
		{Name: "stove", Items: []kernel.Item{kernel.NewItem("gas", 4, 3, 1), kernel.NewItem("wood", 6.5, 6, 2)}},
	}}
}

// shows checks what is written, apart from its spacing.
func shows(t *testing.T, write func(*Printer) string, wanted ...string) {
	t.Helper()
	var out strings.Builder
	for _, asJSON := range []bool{false, true} {
		out.WriteString(write(&Printer{JSON: asJSON, Stats: true}))
	}
	for _, want := range wanted {
		if !strings.Contains(strings.Join(strings.Fields(out.String()), " "), want) {
			t.Errorf("%q is not in:\n%s", want, &out)
		}
	}
}

func solved(t *testing.T, p kernel.Problem) func(*Printer) string {
	t.Helper()
	r, err := kernel.Solve(t.Context(), p, kernel.Options{Workers: 1, Explain: true})
	if err != nil {
		t.Fatal(err)
	}
	return func(printer *Printer) string { return printer.Answer(&Answer{Problem: p, Result: r}) }
}

func listed(l *List) func(*Printer) string {
	return func(printer *Printer) string {
		var out strings.Builder
		_ = printer.List(&out, l)
		return out.String()
	}
}

func TestAChoiceIsShownInTheTermsOfItsProblem(t *testing.T) {
	p := trip(kernel.AtMost("kg", 10), kernel.Dimension{Name: "beds"})
	shows(t, solved(t, p), "trip: optimal 13", "class item value tent =roomy 9 stove gas 4",
		"kg 10 - 10 0 beds 5 - - -", "0 restarts",
		`"choice":[1,0]`, `"classes":["tent","stove"]`, `"programme":`)

	p.Classes[0].Items[0].Copies, p.Classes[0].Take = 3, &kernel.Range{Min: 1, Max: 3}
	shows(t, solved(t, p), "class item count value tent light 3 18 stove gas 1 4", `"choice":null`,
		`"taken":[{"class":0,"item":0,"count":3},`)

	for i, class := range p.Classes {
		p.Classes[i] = kernel.Class{Name: class.Items[1].Name, Optional: true, Items: class.Items[1:]}
	}
	shows(t, solved(t, p), ") item value =roomy 9 dimension")
	p.Dimensions[0] = kernel.AtMost("kg", 1)
	shows(t, solved(t, p), "nothing is taken")
}

func TestAnInfeasibleProblemSaysWhatWouldHaveToMove(t *testing.T) {
	shows(t, solved(t, trip(kernel.AtMost("kg", 9), kernel.AtLeast("beds", 5))),
		"these limits cannot all hold: kg, beds",
		"has value 13, and needs the max of kg up by 1, to 10", `"conflict":["kg","beds"]`,
		`"nearest":{"objective":13,"choice":[1,0]`)
	shows(t, solved(t, trip(kernel.AtMost("kg", 20), kernel.AtLeast("beds", 8))), "the min of beds down by 2, to 6")
}

func TestARankingSaysHowMuchOfItIsProved(t *testing.T) {
	p := trip(kernel.AtMost("kg", 10), kernel.Dimension{Name: "beds"})
	ranking, err := kernel.Best(t.Context(), p, 9, kernel.Options{Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	ranking.Proved, ranking.Stop = 2, kernel.StopTime
	shows(t, listed(Ranked(0, p, ranking)),
		"3 choices, the first 2 proved the best; stopped at the time limit",
		"1 13 10 5 2 12.5 8 3 tent=light, stove=wood 3 10 (not proved) 5 2 tent=light", `"rank":2,"proved":true`,
		`"rank":3,"proved":false`)

	p.Classes[0].Items[0].Copies, p.Classes[0].Take = 3, &kernel.Range{Min: 1, Max: 3}
	ranking, err = kernel.Best(t.Context(), p, 9, kernel.Options{Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	shows(t, listed(Ranked(0, p, ranking)),
		"6 choices, all proved", "2 18.5 10 4 +wood, -light, -gas", "6 10 5 2 -2 light")
}

func TestAFrontierIsATableAndAPlot(t *testing.T) {
	p := trip(kernel.AtMost("kg", 10), kernel.Dimension{Name: "beds"})
	curve, err := kernel.Frontier(t.Context(), p, kernel.Sweep{}, kernel.Options{Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	list := Swept(p, kernel.Sweep{}, curve, kernel.Result{})
	shows(t, listed(list),
		"3 points of value against kg (", "8 12.5 3 stove=wood 10 13 5 tent==roomy, stove=gas",
		`"use":8,"limit":8,"complete":true`)
	var table strings.Builder
	want := "kg,value,beds,proved,tent,stove\n" +
		"5,10,2,true,light,gas\n8,12.5,3,true,light,wood\n10,13,5,true,'=roomy,gas\n"
	if err := list.Save(&table, "curve.CSV"); err != nil || table.String() != want {
		t.Errorf("%v:\n%s", err, &table)
	}
	f := list.figure()
	if f.X.Label != "kg" || f.Y.Label != "value" ||
		!slices.Equal(f.Panels[0].Curves[0].Points, []chart.Point{{X: 5, Y: 10}, {X: 8, Y: 12.5}, {X: 10, Y: 13}}) {
		t.Errorf("%+v", f)
	}
}
