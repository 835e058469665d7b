package main

import (
	"context"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/parts"
	"github.com/mmkp/mmkp/kernel"
)

var players, _ = filepath.Abs("../../examples/squad/players.csv")

const squad = "--class position --item player --maximize points --max price=60 --take 2 --per club=0..2"

func TestEveryRankAndPointVerifies(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, "convert -o layers.lp", layers)
	for _, c := range []struct{ file, flags, over string }{
		{layers, "", "BYTES"}, {players, squad, "price"}, {"layers.lp", "", "max1"},
	} {
		ranks := results(t, succeed(t, "solve --best 4 --json -o ranks.json "+c.flags, c.file))
		best := results(t, succeed(t, "solve --json "+c.flags, c.file))[0]
		if len(ranks) != 4 || ranks[3].Rank != 4 || !*ranks[3].Proved || ranks[0].Objective.Cmp(*best.Objective) != 0 {
			t.Errorf("%s: the ranks are %+v", c.file, ranks)
		}
		points := results(t, succeed(t, "frontier --json -o points.json -o points.svg --over "+c.over+" "+c.flags,
			c.file))
		if last := points[len(points)-1]; len(points) < 3 || !*last.Complete ||
			last.Objective.Cmp(*best.Objective) != 0 ||
			!slices.IsSortedFunc(points, func(a, b result) int { return a.Use.Cmp(*b.Use) }) {
			t.Errorf("%s: the points are %+v", c.file, points)
		}
		for file, count := range map[string]int{"ranks.json": 4, "points.json": len(points)} {
			if text := succeed(t, "verify "+c.flags, c.file, file); strings.Count(text, ": valid") != count {
				t.Errorf("%s, %s:\n%s", c.file, file, text)
			}
		}
		contains(t, load(t, "points.svg"), ">"+strings.ToLower(c.over)+"<")
		if (ranks[3].Variables != nil) != (c.file == "layers.lp") {
			t.Errorf("%s has the variables %v", c.file, ranks[3].Variables)
		}
	}
}

func TestAFrontierThatIsCutShortSaysSo(t *testing.T) {
	r := invoke(t.Context(), "", "frontier", layers, "--over", "bytes", "--most-points", "2", "--json")
	contains(t, r.stderr, "too long", "--steps")
	if r.status != 0 || !results(t, r.stdout)[0].TooLong {
		t.Errorf("%+v", r)
	}
	if points := results(t, succeed(t, "frontier --over bytes --steps 7 --json", layers)); len(points) != 7 {
		t.Errorf("%d points", len(points))
	}
	contains(t, invoke(t.Context(), "class,item,cost,ram\na,small,1,4\na,big,2,8\n", "frontier", "-", "--over",
		"ram").stderr, "--min ram=0")
	refuse(t, exitUsage, "--over", "frontier", layers)
	refuse(t, exitUsage, ".svg", "frontier --over bytes -o curve.pdf", layers)
	refuse(t, exitFailure, `"weight"`, "frontier --over weight", layers)
	refuse(t, exitFailure, "cannot write", "frontier --over bytes -o no/such/curve.png", layers)
}

func TestNothingFitsIsAnAnswer(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, line := range []string{
		"solve -o plan.csv", "solve -o plan.xlsx", "solve --best 3 -o plan.csv", "frontier --over bytes -o plan.png",
	} {
		got := results(t, succeed(t, line+" --json --min bytes=200000 --max bytes=300000", layers))
		if len(got) != 1 || got[0].Status != kernel.Infeasible ||
			!slices.Equal(got[0].Conflict, []string{"bytes", "latency"}) || got[0].Nearest == nil {
			t.Errorf("%s: %+v", line, got)
		}
	}
	if got := results(t, succeed(t, "solve --json --max bytes=1 --explain=false", layers))[0]; got.Conflict != nil ||
		got.Nearest != nil {
		t.Errorf("%+v", got)
	}
}

func TestCountsGoThroughEveryCommand(t *testing.T) {
	t.Chdir(t.TempDir())
	want := " " + results(t, succeed(t, "solve --json "+squad, players))[0].Objective.String()
	for _, plan := range []string{"plan.json", "plan.csv", "plan.xlsx"} {
		succeed(t, "solve "+squad, players, "-o", plan)
		contains(t, succeed(t, "verify "+squad, players, plan), "valid, objective"+want)
		contains(t, succeed(t, "solve --node-limit 1 "+squad, players, "--start", plan), want)
	}
	for _, converted := range []string{"squad.json", "squad.lp", "squad.mps"} {
		succeed(t, "convert "+squad, players, "-o", converted)
		contains(t, strings.Replace(succeed(t, "solve", converted), "optimal -", "optimal ", 1), "optimal"+want)
	}
	succeed(t, "split --parts 2 --node-limit 1 -o parts "+squad, players)
	for _, number := range []string{"1", "2"} {
		succeed(t, "solve parts/"+parts.File(number)+" -o parts/"+parts.ResultFile(number))
	}
	for _, merged := range []string{"merged.json", "merged.csv"} {
		contains(t, succeed(t, "merge parts -o", merged), "optimal"+want, "midfielder")
		contains(t, succeed(t, "verify "+squad, players, merged), "valid, objective"+want)
	}
}

func TestABadInstanceCanBeALine(t *testing.T) {
	good := succeed(t, "gen G-U-U --format json")
	for _, flags := range []string{"", "--best 1"} {
		r := invoke(t.Context(), good+`{"classes":7}`+"\n"+good,
			strings.Fields("solve - --json --error-lines "+flags)...)
		lines := strings.Split(r.stdout, "\n")
		if r.status != exitFailure || len(lines) != 4 || r.stderr != "" {
			t.Fatalf("%+v", r)
		}
		contains(t, lines[1], `{"index":1,`, `"error":"stdin:2:`)
		contains(t, lines[2], `"index":2`)
	}
}

// interrupter ends a context as soon as anything is written to it.
type interrupter context.CancelFunc

func (stop interrupter) Write(text []byte) (int, error) {
	stop()
	return len(text), nil
}

func TestAnInterruptedFrontierKeepsItsPoints(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, "gen knapsack-uncorrelated --classes 60 -o in.json")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var out strings.Builder
	status := run(ctx, strings.Fields("frontier in.json --over w1 --log --json -o points.csv"), nil, &out,
		interrupter(cancel))
	points := results(t, out.String())
	if status != exitInterrupted || points[0].Use == nil || *points[0].Complete ||
		points[0].Stop != kernel.StopCancelled ||
		strings.Count(load(t, "points.csv"), "\n") != 1+len(points) {
		t.Errorf("exit status %d:\n%s", status, &out)
	}
}
