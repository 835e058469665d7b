package meet

import (
	"math"
	"sync/atomic"

	"github.com/klauspost/cpuid/v2"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/internal/simd"
	"github.com/mmkp/mmkp/kernel/internal/board"
)

// Job is where a round reports, and with what it runs.
type Job struct {
	Board   *board.Board
	Control *board.Control
	Tier    simd.Tier
	Memory  int64 // bytes
	Workers int   // the most that will run it
	// Share of Shares, from 0, is the part of the round to run. No Shares is all of it.
	Share, Shares int
}

// listMemory returns the memory to plan for. A plan allows each list its own scratch, which is
// half of it; fewer than four workers share theirs.
func (j Job) listMemory() int64 { return j.Memory / int64(4+min(j.Workers, 4)) * 8 }

// batch returns how many table entries a worker may hold at once.
func (j Job) batch() int {
	const entryBytes = 16
	return int(max(minChunk, min(j.Memory/4/entryBytes/int64(j.Workers), 1<<26)))
}

// MostShares is the most parts that a round can be split into.
const MostShares = mostPartitions / 2

// Round runs a plan in slices. It keeps its memory across plans.
type Round struct {
	Job
	// Spent is the work done on the plan so far.
	Spent board.Work

	plan                 *Plan
	table, probe         product
	partitions, residues uint32
	tableSpan            int     // the residues of a partition's table
	probeTolls           []int16 // from a partition's first residue on: what a probe pays to reach it
	cells                cellHasher
	tableBatch           int
	hashFactors          []uint32 // by hashed dimension
	residueFactors       []int64
	scratch              chan *scratch // for building lists; a list takes one that is free, if any is
	joiners              []*joiner

	// The sets of each outer list before the chunk at hand, and whether more follow.
	tableSkip, probeSkip int
	moreTable, moreProbe bool
	stale                []func() // builds the lists that the next partition needs
	done                 bool

	pending     []uint32     // partitions
	taken       atomic.Int64 // of those, in this slice
	sliceSpent  atomic.Int64
	sliceCutOff board.Work
}

// cacheEntries returns the table entries of a partition whose filter, which is all that
// is read at random, still fits the core's own cache.
func cacheEntries() float64 {
	size := cpuid.CPU.Cache.L2
	if size <= 0 {
		size = 512 << 10
	}
	return float64(size) / 3
}

// Start begins a round.
func (r *Round) Start(job Job, plan *Plan) {
	job.Shares = max(job.Shares, 1)
	r.Job, r.plan, r.Spent, r.done = job, plan, 0, false

	// More partitions make smaller tables but shorter runs: each has a pair of
	// buckets for every residue. Workers need several each, to finish together.
	sets := plan.table.size + plan.probe.size
	wanted := min(max(plan.table.size/cacheEntries(), float64(16*job.Workers)), math.Sqrt(sets/512), mostPartitions)
	r.partitions = uint32(job.Shares * max(1, int(wanted)/job.Shares))
	r.residues, r.tableSpan, r.probeTolls = r.partitions, 1, append(r.probeTolls[:0], 0)
	if plan.Grid != nil {
		r.useGrid()
	}
	// Where many sets hash alike, a partition is far above its share. It then comes in batches, between
	// which the limits are heeded.
	r.tableBatch = int(min(float64(job.batch()), max(1<<22, 4*plan.table.size/float64(r.partitions))))

	r.hashFactors, r.residueFactors = buffer.Sized(r.hashFactors, len(plan.Hashed)), buffer.Sized(r.residueFactors, len(plan.Hashed))
	for at, k := range plan.Hashed {
		r.hashFactors[at], r.residueFactors[at] = factors(k)
	}

	if r.scratch == nil {
		r.scratch = make(chan *scratch, 4)
	}
	r.tableSkip, r.probeSkip = 0, 0
	// The probes' lists are mostly the longest, so they go first.
	r.stale = append(r.stale[:0], r.listProbes, func() { r.list(&plan.probe, &r.probe.inner, false, 0) },
		r.listTable, func() { r.list(&plan.table, &r.table.inner, false, 0) })
	r.queuePartitions()
}

// surplus returns how much of the plan's budget no choice can spend that reaches the board's
// target, which may have risen. A choice is still cut as the design says, by what its probe costs,
// so its table entry has that much to spare. The table shrinks, and every share stays the same.
func (r *Round) surplus() int16 {
	needed := r.plan.costs.budget(r.Board.Target()) * r.plan.scale
	return int16(r.plan.Steps - int32(min(needed*(1+0x1p-40), float64(r.plan.Steps))))
}

// Plan returns the plan being run.
func (r *Round) Plan() *Plan { return r.plan }

// Done reports whether every choice of the share that reaches the plan's target has
// been offered.
func (r *Round) Done() bool { return r.done }

// Release frees the lists.
func (r *Round) Release() {
	r.table, r.probe, r.joiners, r.scratch, r.plan, r.stale = product{}, product{}, nil, nil, nil, nil
}

func (r *Round) listTable() { r.moreTable = r.list(&r.plan.table, &r.table.outer, true, r.tableSkip) }

func (r *Round) listProbes() { r.moreProbe = r.list(&r.plan.probe, &r.probe.outer, true, r.probeSkip) }

func (r *Round) queuePartitions() {
	r.pending = r.pending[:0]
	for p := uint32(r.Share); p < r.partitions; p += uint32(r.Shares) {
		r.pending = append(r.pending, p)
	}
}

// Run goes on until the round is done, about the given work is spent, the board is
// closed or the solve is stopped. It returns the work spent.
func (r *Round) Run(workers int, work board.Work) board.Work {
	r.sliceSpent.Store(0)
	// A partition that runs far past the slice is dropped, to be redone in a
	// larger slice, so that false matches cannot hold up the other techniques.
	r.sliceCutOff = 2*work + r.Spent/2 + board.Work(r.plan.Setup+4*r.plan.Work*float64(workers)/float64(r.partitions))
	if r.plan.Work < float64(board.Millisecond) {
		workers = 1
	}
	for len(r.joiners) < workers {
		r.joiners = append(r.joiners, &joiner{round: r})
	}
	for !r.done && r.wanted(work) {
		board.FanOut(workers, len(r.stale), func(i int) { r.stale[i]() })
		if r.stale = r.stale[:0]; r.Control.Stopped() {
			break
		}
		board.FanOut(workers, workers, func(i int) { r.joiners[i].run(work) })
		if r.requeue(); len(r.pending) == 0 {
			r.nextChunks()
		}
	}
	r.Spent += r.sliceSpent.Load()
	return r.sliceSpent.Load()
}

func (r *Round) wanted(work board.Work) bool {
	return r.sliceSpent.Load() < work && !r.Board.Closed() && !r.Control.Stopped()
}

// nextChunks moves on to the next pair of outer chunks, or ends the round.
func (r *Round) nextChunks() {
	switch {
	case r.moreProbe:
		r.probeSkip += r.plan.probe.chunk
		r.stale = append(r.stale, r.listProbes)
	case r.moreTable:
		r.tableSkip += r.plan.table.chunk
		if r.stale = append(r.stale, r.listTable); r.probeSkip > 0 {
			r.probeSkip, r.stale = 0, append(r.stale, r.listProbes)
		}
	default:
		r.done = true
		r.Control.Count(board.Counts{MeetRounds: 1})
		r.Board.Tighten(r.plan.Target - 1)
		return
	}
	r.queuePartitions()
}

func (j *joiner) run(work board.Work) {
	r := j.round
	defer func() {
		j.report(true)
		r.Control.Count(j.counts)
		j.counts = board.Counts{}
	}()
	for r.wanted(work) {
		at := int(r.taken.Add(1)) - 1
		if at >= len(r.pending) {
			return
		}
		r.sliceSpent.Add(2 * int64(r.residues) * int64(r.tableSpan+len(r.probeTolls))) // its empty pairs of buckets
		if !j.join(r.pending[at]) {
			j.dropped = append(j.dropped, r.pending[at])
			return
		}
	}
}

// requeue keeps the partitions that no worker took, or that one had to drop.
func (r *Round) requeue() {
	r.pending = r.pending[min(int(r.taken.Swap(0)), len(r.pending)):]
	for _, j := range r.joiners {
		r.pending, j.dropped = append(r.pending, j.dropped...), j.dropped[:0]
	}
}

// setsPerNode is how many listed sets count as one node towards a node limit.
const setsPerNode = 1024

// report hands over the work done, now and then or if forced, and returns whether
// to go on.
func (j *joiner) report(forced bool) bool {
	r, sets := j.round, j.stored+j.probed
	prices := r.plan.Grid.prices()
	work := int64(prices.table*float64(j.stored)+prices.probe*float64(j.listed)+prices.lookup*float64(j.probed)) +
		passWork*j.passed + int64(r.plan.matchWork)*j.matched
	if !forced && work < 250*board.Microsecond {
		return true
	}
	j.counts.MeetStored += j.stored
	j.counts.MeetProbes += j.probed
	r.Control.Claim((sets + setsPerNode - 1) / setsPerNode)
	j.stored, j.listed, j.probed, j.passed, j.matched = 0, 0, 0, 0, 0
	r.sliceSpent.Add(work)
	return r.wanted(r.sliceCutOff)
}
