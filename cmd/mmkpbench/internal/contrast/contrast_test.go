package contrast

import (
	"slices"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/kernel"
)

func TestTwinClassesCostFewerNodesWithSymmetryOn(t *testing.T) {
	p := kernel.Problem{Name: "twins", Dimensions: []kernel.Dimension{kernel.AtMost("kg", 9)}}
	for range 8 {
		p.Classes = append(p.Classes,
			kernel.Class{Items: []kernel.Item{kernel.NewItem("", 0, 0), kernel.NewItem("", 3, 2)}})
	}
	row, err := Run(t.Context(), new(kernel.Solver), p, kernel.Options{Method: kernel.MethodPaper, Workers: 1})
	if err != nil || !slices.Equal(row.Orbits, []int{8}) || row.On.Nodes >= row.Off.Nodes ||
		row.On.Objective.String() != "12" {
		t.Fatalf("%+v, %v", row, err)
	}
}

func TestEachFormShowsBothSides(t *testing.T) {
	proved := Side{Status: kernel.Optimal, Objective: new(kernel.Int(5)), Nodes: 10, Seconds: 1}
	stopped := Side{Nodes: 2000, Seconds: 4, Stop: kernel.StopTime}
	rows := Rows{
		{Name: "=a", Group: "G", Orbits: []int{3, 2}, DimensionOrbits: []int{4}, Off: stopped, On: proved},
		{Name: "b", Group: "G", Off: proved, On: proved},
	}
	out := rows.Text(false) + rows.CSV() + rows.JSON()
	for _, want := range []string{
		"optimal 5 >2,000 10 200 >4 s 1 s 4 off: time", "G total 3+2, dimensions 4",
		">2,010 20 101 >5 s 2 s 2.5 off: 1 stopped",
		"'=a,G,3 2,unknown,,2000,4,time,optimal,5,10,1,none,1,4", `"orbits":[3,2],"dimension_orbits":[4]`,
	} {
		if !strings.Contains(strings.Join(strings.Fields(out), " "), want) {
			t.Errorf("%q is not in:\n%s", want, out)
		}
	}
}
