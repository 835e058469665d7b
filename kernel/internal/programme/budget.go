package programme

import (
	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/flat"
)

// Budget is the programme on one dimension alone, for those who have no job to give it. It
// needs no relaxation, and keeps its memory from call to call.
type Budget struct {
	// Stopped is asked now and then whether to give up. It must be set.
	Stopped func() bool
	// Work and Memory are the most that one Solve may spend and hold.
	Work   board.Work
	Memory int64

	solver solver
}

// Set chooses a dimension of an instance, and a profit for each item, within flat.SumBits and not
// negative. None of them may change while it is in use.
func (b *Budget) Set(in *flat.Instance, dim int, profit []int64) {
	b.solver.set(in, []int{dim})
	b.solver.profit = profit
}

// Solve returns the profit of the best choice that it finds within a capacity ≥ 0, a bound on
// all of them, and the work spent. The first two are equal unless it gave up.
func (b *Budget) Solve(capacity int64) (profit, bound int64, work board.Work) {
	s := &b.solver
	s.stopped, s.memory, s.work, s.asked = b.Stopped, b.Memory, 0, 0
	s.dims[0].capacity = min(capacity, s.dims[0].total)
	s.begin(nil)
	s.want(0, s.bound)
	s.run(b.Work)
	s.release()
	return s.best.profit, max(s.bound, s.best.profit), s.work
}

// Choice writes the choice that Solve found into a buffer.
func (b *Budget) Choice(into []int32) []int32 { return b.solver.choice(into) }
