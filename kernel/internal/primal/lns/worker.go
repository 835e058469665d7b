package lns

import (
	"math/rand/v2"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/schedule"
	"github.com/mmkp/mmkp/kernel/internal/engine/subproblem"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
)

// worker solves one neighbourhood after another.
type worker struct {
	job        *technique.Job
	draw       drawFunc
	in         *flat.Instance
	techniques []schedule.Entry
	random     *rand.Rand
	size       float64 // how many classes to free
	spent      monitor.Work

	choice []int32
	profit int64   // of the choice, or NoProfit if it is not the incumbent's
	spare  []int64 // by dimension: what the choice leaves, without its free classes
	free   []int32
	isFree []bool // by class
	inner  subproblem.Subproblem
}

func newWorker(job *technique.Job, techniques []schedule.Entry, draw drawFunc, seed uint64) *worker {
	in := job.Instance
	return &worker{
		job: job, in: in, techniques: techniques, draw: draw, random: rand.New(rand.NewPCG(seed, uint64(job.Restarts))),
		size: firstSize, profit: incumbent.NoProfit,
		spare: slices.Clone(in.Capacity), isFree: make([]bool, in.Classes()),
	}
}

// run solves neighbourhoods for about the budget's work, and returns what it spent.
func (w *worker) run(budget technique.Budget) monitor.Work {
	job, before := w.job, w.spent
	for w.spent-before < budget.Work && !job.Over() {
		effort := min(max(w.spent/effortDivisor, leastEffort), mostEffort)
		if w.solve(technique.Budget{Workers: 1, Work: effort, Memory: budget.Memory}) {
			w.size = min(w.size*growth, float64(w.in.Classes()))
		} else {
			w.size = max(w.size/shrinkage, leastSize)
		}
	}
	return w.spent - before
}

// unfix frees a class, and gives back the capacity that its item takes.
func (w *worker) unfix(class int32) {
	w.isFree[class] = true
	w.free = append(w.free, class)
	dims, weights := w.in.Column(w.choice[class])
	for at, k := range dims {
		w.spare[k] += weights[at]
	}
	w.spent += int64(columnWork + weightWork*len(dims))
}

// solve draws a neighbourhood, searches it, and offers what that gains. It reports whether the search ended in time.
func (w *worker) solve(budget technique.Budget) bool {
	job, inner := w.job, &w.inner
	if job.Incumbent.Profit() > w.profit {
		w.choice, w.profit = job.Incumbent.Best(w.choice)
		w.in.Evaluate(w.choice, w.spare)
		w.spent += classWork * int64(w.in.Classes())
	}
	w.free = w.free[:0]
	keep := w.draw(w)
	inner.Build(w.in, w.free, w.spare, func(class, item int32) bool {
		return item == w.choice[class] || w.in.Fits(item, w.spare) && keep(class, item)
	})
	w.spent += int64(buildWork + buildItemWork*inner.Instance.Items())

	var current int64 // the profit of the free classes
	for _, class := range w.free {
		current += w.in.Profit[w.choice[class]]
		w.in.Subtract(w.spare, w.choice[class])
		w.isFree[class] = false
	}
	if w.profit == incumbent.NoProfit {
		current = incumbent.NoProfit
	}
	inner.Begin(subproblem.Settings(job, w.techniques))
	inner.SetCutoffAbove(current)
	inner.Prepare()
	inner.Run(budget)
	inner.End()
	w.spent += inner.Spent()

	if solution, profit, found := inner.Best(); found && profit > current {
		inner.Lift(solution, w.choice)
		if total, fits := job.Offer(w.choice, w.spare); fits {
			w.profit = total
		}
		w.spent += classWork * int64(w.in.Classes())
	}
	return inner.Closed()
}
