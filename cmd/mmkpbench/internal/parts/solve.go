package parts

import (
	"context"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/audit"
	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/store"
	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// A part that holds no good choice would search far deeper than the proof needs, so parts share
// the best choice that any has found. It lies in one small file, which each part reads now and
// then, and replaces if it knows better. Two may replace it at once and the worse prevail; the
// other then puts that right at its next look. Every choice that is read is checked, so a stale or
// damaged file can cost only time.

// Solve searches one part. If its result is to be saved in output, it starts from the results
// beside that, and shares choices with the parts that are being solved there.
//
// The Result holds for the whole problem, so it has the split's bound and claims no proof.
func Solve(
	ctx context.Context, p kernel.Problem, part kernel.Part, options kernel.Options, output string,
) (kernel.Result, *kernel.PartResult, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	x := &exchange{problem: p, incoming: make(chan []int, 1)}
	if info, err := os.Stat(output); output != "" && (err != nil || info.Mode().IsRegular()) {
		x.open(output, part.Split)
		x.attach(&options, part.Count, cancel)
	}
	found, err := kernel.SolvePart(ctx, p, part, options)
	if err != nil {
		return kernel.Result{}, nil, err
	}
	x.offer(format.Solution{Objective: found.Objective, Choice: found.Choice, Taken: found.Taken})
	if x.path != "" {
		x.trade()
	}
	best := x.best
	found.Choice = best.Choice
	found.Taken = best.Taken
	found.Objective = best.Objective
	found.Done = found.Done || x.reaches(found.Bound)

	result := kernel.Result{
		Status: best.Status, Choice: best.Choice, Taken: best.Taken, Objective: best.Objective, Bound: found.SplitBound,
	}
	result.Stats.Nodes = found.Nodes
	result.Stats.Elapsed = time.Duration(found.Seconds * float64(time.Second))
	return result, &found, account(p, &result)
}

// exchange is one part's side of the sharing. The solve's calls never overlap, so it needs no lock.
type exchange struct {
	problem  kernel.Problem
	path     string
	incoming chan []int
	best     format.Solution
}

func (x *exchange) open(output, split string) {
	dir := filepath.Dir(output)
	x.path = filepath.Join(dir, fmt.Sprintf("best-%08x.json", crc32.ChecksumIEEE([]byte(split))))
	for _, file := range append([]string{output}, store.Find(dir, ResultFile("*"))...) {
		for _, s := range solutionsIn(file, x.problem) {
			if s.Part != nil && s.Part.Split == split {
				x.offer(s)
			}
		}
	}
	x.trade()
}

// attach makes a solve start from the best choice, trade as it reports progress, and stop once it cannot better
// the best. It trades less often as time passes, and among many parts, to spare a shared file system.
func (x *exchange) attach(o *kernel.Options, parts int, stop func()) {
	const leastPause, pausePerPart, elapsedDivisor = 20 * time.Millisecond, time.Millisecond, 100
	if x.best.Objective != nil {
		o.Start, o.StartTaken = x.best.Choice, x.best.Taken
	}
	o.Incoming = x.incoming
	o.Outgoing = func(choice []int, objective kernel.Number) {
		x.offer(format.Solution{Objective: &objective, Choice: choice})
	}
	show, traded := o.Progress, time.Now()
	o.Progress = func(now kernel.Progress) {
		if show != nil {
			show(now)
		}
		if time.Since(traded) > leastPause+time.Duration(parts)*pausePerPart+now.Elapsed/elapsedDivisor {
			x.trade()
			traded = time.Now()
		}
		if x.reaches(&now.Bound) {
			stop()
		}
	}
}

// trade takes the file's choice if it is better, and replaces it if it is worse.
func (x *exchange) trade() {
	var theirs format.Solution
	if stored := solutionsIn(x.path, x.problem); len(stored) > 0 {
		theirs = stored[0]
	}
	if x.offer(theirs) {
		select { // an older choice may still be waiting
		case <-x.incoming:
		default:
		}
		x.incoming <- theirs.Choice
	} else if x.best.Objective != nil && (theirs.Objective == nil || theirs.Objective.Cmp(*x.best.Objective) != 0) {
		// A part that cannot share still gives the right result.
		_ = store.Write(x.path, func(w io.Writer) error { return format.WriteSolution(w, x.best) })
	}
}

// offer keeps a choice that is valid and better than the best, and reports whether it did.
func (x *exchange) offer(s format.Solution) bool {
	if s.Objective == nil || x.reaches(s.Objective) {
		return false
	}
	s = format.Solution{
		Name: x.problem.Name, Status: kernel.Feasible, Objective: s.Objective, Choice: s.Choice, Taken: s.Taken,
	}
	_, err := audit.Check(x.problem, s)
	if err == nil {
		x.best = s
	}
	return err == nil
}

// reaches reports whether the best choice is at least as good as a value.
func (x *exchange) reaches(value *kernel.Number) bool {
	return x.best.Objective != nil && value != nil && !audit.Better(x.problem, *value, *x.best.Objective)
}
