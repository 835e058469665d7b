// Package sieve finds good choices where many dimensions are tight. It proves nothing, and
// every choice that it offers has been checked in integers.
//
// Near the relaxation a choice loses little on its items. It loses on slack, as it is hard to
// fill many dimensions at once. So the classes are put at the leaves of a binary tree, and each
// node keeps a list of partial choices that are cheap, and whose weights are close to what is
// expected of them. A node's list is the best sums of its children's entries, in which their
// errors cancel. Each level picks the best of about as many sums as a list is long, so a few
// levels reach as far as one match of far longer lists. This is Wagner's generalised birthday
// algorithm, with the near matches of a lattice sieve in place of exact ones.
//
// Passes repeat with longer lists, each aimed by what the last one achieved.
package sieve

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/soft"
	"github.com/mmkp/mmkp/kernel/internal/technique"
)

// Sieve is the technique.
type Sieve struct {
	job         *technique.Job
	begun       bool
	random      *rand.Rand
	core        soft.Core
	relaxation  soft.Relaxation
	size        int // of the longest lists of this pass
	mostRoom    float64
	passWork    board.Work
	fruitless   board.Work // spent since a pass last found a choice that fits
	sinceRecord board.Work // and since one found the best so far, which is worth record
	record      int64

	nodes   []node
	next    int     // the node to list next
	stack   []*list // of the nodes listed and not yet merged; spare lists follow, within its capacity
	merger  merger
	ranking []ranked
	slack   []float32 // by dimension: the mean, in the units of a row
	limits  []float64 // by dimension: the most that a row of the root may have, in weight

	choice []int32
	spare  []int64
}

const (
	mostDims    = 64
	mostOptions = 2048
	firstSize   = 128
	mostSize    = 1 << 21
	// pairsPerEntry makes scoring pairs about as dear as sorting and adding up entries.
	pairsPerEntry = 512
	// leastHeat is where costs, which are whole, no longer differ.
	leastHeat = 0.02
)

// Start implements technique.Technique.
func (s *Sieve) Start(job *technique.Job) bool {
	s.job, s.begun, s.fruitless, s.record, s.sinceRecord = job, false, 0, board.NoProfit, 0
	return job.Instance.Dims() <= mostDims
}

// Release frees the lists.
func (s *Sieve) Release() {
	if s.size > 1<<12 {
		*s = Sieve{job: s.job}
	}
}

// Expect implements technique.Technique. The sieve stands back while it finds nothing that fits,
// and a little while others find better choices.
func (s *Sieve) Expect(int64) technique.Outlook {
	lump := 100*board.Microsecond + 8*s.fruitless
	if s.record < s.job.Board.Profit() {
		lump += 2 * s.sinceRecord
	}
	return technique.Outlook{Proof: technique.Never, Lump: float64(lump)}
}

// Run implements technique.Technique.
func (s *Sieve) Run(slice technique.Slice) (report technique.Report) {
	if !s.begun {
		report.Work = s.begin()
	}
	if report.Done = s.core.Classes() < 2; report.Done {
		return report
	}
	for report.Work < slice.Work && !s.job.Board.Closed() && !s.job.Control.Stopped() {
		if s.next == len(s.nodes) {
			// Three lists, those waiting to be merged, and the pairs of every level.
			entryBytes := int64(4*4*(s.core.Dims+1) + 200)
			s.size = int(max(firstSize, min(2*int64(s.size), mostSize, slice.Memory/entryBytes)))
			report.Work += s.relaxation.Solve() + board.Work(200*s.core.Classes())
			s.plant()
			s.passWork = 0
		}
		work := s.step(slice.Workers)
		report.Work, s.passWork = report.Work+work, s.passWork+work
	}
	return report
}

func (s *Sieve) begin() board.Work {
	job, c := s.job, &s.core
	s.begun, s.size, s.nodes, s.next, s.stack = true, 0, s.nodes[:0], 0, s.stack[:0]
	s.random = rand.New(rand.NewPCG(uint64(job.Restarts), 1))
	s.merger.tier, s.merger.stopped = job.Tier, job.Control.Stopped
	work := c.Set(job.Instance, job.Root, mostOptions)
	if c.Classes() < 2 {
		return work
	}
	costs := make([]float64, len(c.Options))
	for j, o := range c.Options {
		costs[j] = o.Cost
	}
	slices.Sort(costs)
	// At first a dozen options are likely, besides the centres and the relaxation's fractions.
	heat := max(leastHeat, costs[min(c.Classes()+c.Dims+12, len(costs)-1)])
	room := max(heat, c.Worth()/2)
	s.relaxation.Reset(c, heat, room)
	s.mostRoom = 64 * room
	return work
}

// step lists the next node.
func (s *Sieve) step(workers int) board.Work {
	n, m, top := &s.nodes[s.next], &s.merger, len(s.stack)
	s.next++
	if s.stack = slices.Grow(s.stack, 1)[:top+1]; s.stack[top] == nil {
		s.stack[top] = new(list)
	}
	into := s.stack[top]
	if n.left < 0 {
		s.leaf(n, into)
		return board.Work(100 + 4*len(into.rows))
	}

	m.left, m.right = s.stack[top-2], s.stack[top-1]
	m.weigh(s.slack, float32(math.Ldexp(1, -n.depth)), n.size)
	pairs := pairsPerEntry * float64(n.size)
	if n.depth == 0 {
		pairs *= 3 // as the root adds up no rows
	}
	var work board.Work
	if n.pairs, work = m.merge(n.pairs, n.size, pairs, workers, s.random); len(n.pairs) == 0 {
		n.pairs = append(n.pairs, pair{}) // no cell had entries of both lists
	}
	if m.stopped() { // no step follows
		return work
	}
	if n.depth == 0 {
		s.stack = s.stack[:0]
		return work + s.harvest(n.pairs)
	}
	s.stack[top-2], s.stack[top] = into, m.left
	s.stack = s.stack[:top-1]
	return work + m.add(into, n.pairs, workers)
}
