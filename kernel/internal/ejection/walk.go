package ejection

import (
	"math"
	"math/bits"

	"github.com/mmkp/mmkp/kernel/internal/board"
	"github.com/mmkp/mmkp/kernel/internal/technique"
)

const (
	batch = 128 // chains between changes of the temperature
	// A cooling lasts this many chains for each class. Each is twice as long as the one before.
	shortestCooling, longestCooling = 256, 1 << 15
	// The share of the chains that are kept at a cost, at the start of a cooling and at its end.
	firstClimbs, lastClimbs = 0.025, 0.001
	easing                  = 0.012 // of the overflow charges, at a time
)

// walk is simulated annealing by chains. One goroutine uses it at a time.
type walk struct {
	chain
	job *technique.Job

	temperature   float64
	tried, length int  // chains in this cooling: so far, and in all
	easeAt        int  // when the overflow charges next fall
	fitted        bool // the choice has fitted since they last did

	best       []int32 // the walk's own best choice
	bestProfit int64
	stale      []int32 // the classes that have changed since, until there are too many to list
	offered    int64
	spare      []int64
}

func newWalk(job *technique.Job, m *model, seed uint64) *walk {
	in := m.in
	w := &walk{job: job, temperature: m.regret / 2, bestProfit: board.NoProfit, spare: make([]int64, in.Dims())}
	w.length = shortestCooling * in.Classes() << min(job.Restarts, 3)
	w.source.Seed(seed, uint64(job.Restarts))
	w.best = make([]int32, in.Classes())
	for i := range w.best {
		w.best[i] = m.byPromise[in.Start[i]]
	}
	w.set(m, w.best)
	for k := range w.dims {
		// Room is charged at less than its price, or moves that free some would all be too dear.
		w.dims[k].rate = [2]float64{m.prices[k] * 0.75, -(m.prices[k]/4 + m.regret/m.typical[k])}
		w.dims[k].toll = 0.8 * m.typical[k]
	}
	w.note()
	return w
}

// run walks for about the given work, and returns what it spent.
func (w *walk) run(work board.Work) board.Work {
	const poll = 200 * board.Microsecond
	for w.work = 0; w.work < work && !w.job.Board.Closed() && !w.job.Control.Stopped(); {
		for until := min(w.work+poll, work); w.work < until; {
			w.cool(w.tryBatch())
		}
		if w.work-w.offered > 20*int64(len(w.loads)) {
			w.offer()
		}
	}
	w.offer()
	w.offered = 0
	return w.work
}

// tryBatch returns how many of its chains were kept though they cost something.
func (w *walk) tryBatch() (climbs int) {
	for range batch {
		item := w.opener()
		if w.work += 40; w.choice[w.classOf[item]] == item {
			continue
		}
		// An exponential variate, near enough, without a logarithm.
		draw := w.source.Uint64()
		allowance := w.temperature * math.Ln2 * (float64(bits.LeadingZeros64(draw)) + float64(draw&255)/256)
		if cost := w.try(item, allowance); len(w.links) > 0 {
			if w.note(); cost > w.temperature/100 {
				climbs++
			}
		}
	}
	return climbs
}

// opener draws the item that begins a chain, the promising ones more often. Some chains begin in
// a dimension that overflows, and make it dearer; many do, until a first choice fits.
func (w *walk) opener() int32 {
	in := w.in
	class, oneIn, growth := int32(w.below(in.Classes())), 10, 1.004
	if w.bestProfit == board.NoProfit {
		oneIn, growth = 2, 1.04
	}
	if len(w.overfull) > 0 && w.below(oneIn) == 0 {
		k := w.overfull[w.below(len(w.overfull))]
		if users := w.users[k]; len(users) > 0 {
			class = w.classOf[w.loads[users[w.below(len(users))]].item]
		}
		w.dims[k].rate[1] = max(w.dims[k].rate[1]*growth, -1e9*(w.regret/w.typical[k]+w.prices[k]))
	}
	size := int(in.Start[class+1] - in.Start[class])
	return w.byPromise[int(in.Start[class])+min(w.below(size), w.below(size+size/2))]
}

// cool steers the temperature so that a falling share of the chains climb, whatever the scale of
// the profits. Now and then it eases the overflow charges, mostly if the choice has fitted.
func (w *walk) cool(climbs int) {
	classes := w.in.Classes()
	if w.tried += batch; w.tried >= w.length {
		w.tried, w.easeAt, w.length = 0, 0, min(2*w.length, longestCooling*classes)
	}
	wanted := batch * firstClimbs * math.Pow(lastClimbs/firstClimbs, float64(w.tried)/float64(w.length))
	w.temperature *= math.Exp(0.01 * max(-2, (wanted-float64(climbs))/max(wanted, 1)))
	w.temperature = min(max(w.temperature, 1e-6*w.regret), 1e6*w.regret)
	if w.tried < w.easeAt {
		return
	}
	ease := 1 - 2*easing/float64(len(w.dims))
	if w.fitted {
		ease = 1 - easing
	}
	for k := range w.dims {
		w.dims[k].rate[1] = min(w.dims[k].rate[1]*ease, -w.temperature/2/w.typical[k])
	}
	w.easeAt, w.fitted = w.tried+2*classes, len(w.overfull) == 0
	w.work += int64(4 * len(w.dims))
}

// note follows a change of the choice, and keeps it if it is the best, at the cost of what has changed.
func (w *walk) note() {
	if len(w.stale) <= len(w.best) {
		for _, l := range w.links {
			w.stale = append(w.stale, l.class)
		}
	}
	if len(w.overfull) > 0 {
		return
	}
	if w.fitted = true; w.profit <= w.bestProfit {
		return
	}
	if len(w.stale) > len(w.best) {
		copy(w.best, w.choice)
	}
	for _, class := range w.stale {
		w.best[class] = w.choice[class]
	}
	w.bestProfit, w.stale = w.profit, w.stale[:0]
}

func (w *walk) offer() {
	if w.bestProfit <= w.job.Board.Profit() {
		return
	}
	if profit, fits := w.in.Evaluate(w.best, w.spare); fits {
		w.job.Board.Offer(w.best, profit)
	}
	w.work += int64(10 * len(w.best))
	w.offered = w.work
}
