package tabu

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/internal/simd"
	"github.com/mmkp/mmkp/kernel/internal/engine/core"
	"github.com/mmkp/mmkp/kernel/internal/engine/incumbent"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
)

// walk is one worker's search. Weights are scored in units of the core's scale.
type walk struct {
	job    *technique.Job
	core   *core.Core
	random *rand.Rand
	steps  int64

	// A move also loses costWeight times its reduced cost, as a walk left to itself drifts far from the relaxation.
	// Each phase draws a weight near the one that last did best.
	costWeight, bestCostWeight float64
	bestProfit                 int64 // the most profit that has fitted

	profit int64 // of the current options, with the base in the other classes
	spare  []int64
	best   []int32 // the options of bestProfit, until they are offered

	classOf   []int32 // by option: its class in the core
	current   []int32 // by class in the core: its option
	tabuUntil []int64 // by option: the step from which it may be taken again
	tabu      []int32 // the options that may not be taken yet

	// moves has a column for each option: the profit lost by taking it, or +Inf if that is not
	// allowed, and then the change of each weight.
	moves                  []float32
	penalties, scaledSpare []float32 // by dimension
	scale                  []float64 // by dimension: one over the core's
	least, most, rise      float32   // of a penalty
	scores                 [stripsAtOnce * simd.Strip]float32
}

var forbidden = float32(math.Inf(1))

func (w *walk) start(job *technique.Job, core *core.Core, seed uint64) monitor.Work {
	*w = walk{
		job: job, core: core, random: rand.New(rand.NewPCG(uint64(job.Restarts), seed)),
		costWeight: firstCostWeight, bestCostWeight: firstCostWeight, bestProfit: incumbent.NoProfit,
		current: slices.Clone(core.First[:core.Classes()]), spare: make([]int64, core.Dims),
		penalties: make([]float32, core.Dims), scaledSpare: make([]float32, core.Dims),
		scale: make([]float64, core.Dims),
	}
	w.profit, _ = job.Instance.Evaluate(core.Base, w.spare)

	typical := core.TypicalPrice() + 1
	w.least, w.most = float32(leastPenalty*typical), float32(mostPenalty*typical)
	for k, scale := range core.Scale {
		w.penalties[k] = float32(2*core.Prices[k]*scale + typical)
		w.scale[k] = 1 / scale
	}

	options := len(core.Options)
	columns := simd.Strips(options) * simd.Strip
	w.moves = buffer.Zeroed(w.moves, columns*(core.Dims+1))
	for j := options; j < columns; j++ {
		w.moves[simd.Column(j, core.Dims)] = forbidden
	}
	w.classOf = buffer.Sized(w.classOf, options)
	w.tabuUntil = buffer.Zeroed(w.tabuUntil, options)
	for class := range w.current {
		for j := core.First[class]; j < core.First[class+1]; j++ {
			w.classOf[j] = int32(class)
		}
		w.updateMoves(int32(class))
	}
	return monitor.Work(2*len(w.moves) + len(core.Base)*core.Dims)
}

// updateMoves sets the moves of a class.
func (w *walk) updateMoves(class int32) {
	c := w.core
	from := c.Delta(int(w.current[class]))[:len(w.scale)]
	for j := c.First[class]; j < c.First[class+1]; j++ {
		column, to := w.moves[simd.Column(int(j), c.Dims):], c.Delta(int(j))[:len(from)]
		for k, scale := range w.scale {
			column[(k+1)*simd.Strip] = float32((to[k] - from[k]) * scale)
		}
		w.updateLoss(j)
	}
}

// updateLoss sets the loss of a move.
func (w *walk) updateLoss(option int32) {
	c := w.core
	current := w.current[w.classOf[option]]
	loss := forbidden
	if option != current && w.tabuUntil[option] <= w.steps {
		from, to := &c.Options[current], &c.Options[option]
		loss = float32(from.Gain - to.Gain + w.costWeight*(to.Cost-from.Cost))
	}
	w.moves[simd.Column(int(option), c.Dims)] = loss
}

// run takes about so many steps, and returns how many it took.
func (w *walk) run(steps int64) (taken int64) {
	for ; taken < steps && !w.job.Over(); taken += pollSteps {
		for range pollSteps {
			if best := w.bestMove(); best >= 0 {
				w.take(best)
			}
			w.steps++
			w.expire()
			if w.adaptPenalties() && w.profit > w.bestProfit {
				w.bestProfit, w.bestCostWeight = w.profit, w.costWeight
				w.best = append(w.best[:0], w.current...)
			}
		}
		w.offer()
		if w.steps%phaseSteps == 0 {
			w.beginPhase()
		}
	}
	return taken
}

// offer gives the incumbent the best choice, if it is new.
func (w *walk) offer() {
	if len(w.best) == 0 || w.bestProfit <= w.job.Incumbent.Profit() {
		return
	}
	choice := slices.Clone(w.core.Base)
	for _, option := range w.best {
		o := w.core.Options[option]
		choice[o.Class] = o.Item
	}
	w.job.Incumbent.Offer(choice, w.bestProfit)
	w.best = w.best[:0]
}

// beginPhase draws a cost weight.
func (w *walk) beginPhase() {
	if w.bestProfit == incumbent.NoProfit {
		w.bestCostWeight /= costWeightDecay
	}
	w.costWeight = min(w.bestCostWeight*math.Exp(w.random.NormFloat64()), mostCostWeight)
	for option := range w.core.Options {
		w.updateLoss(int32(option))
	}
}

// bestMove returns the allowed option of least loss and penalty, or −1. The overflow that a
// change leaves is max(change, spare) − spare, whose last term is the same for all moves.
func (w *walk) bestMove() int32 {
	const far = 16 // in units of the core's scale, past which spare capacity would only blur the sums
	for k, spare := range w.spare {
		w.scaledSpare[k] = float32(max(-far, min(float64(spare)*w.scale[k], far)))
	}
	var marks [stripsAtOnce]uint64
	best, least := -1, forbidden
	strips := simd.Strips(len(w.core.Options))
	for first := 0; first < strips; first += stripsAtOnce {
		marked := marks[:min(stripsAtOnce, strips-first)]
		moves := w.moves[simd.Column(first*simd.Strip, w.core.Dims):]
		w.job.Tier.ScorePeaks(marked, w.scores[:], moves, w.penalties, w.scaledSpare, least)
		for word, below := range marked {
			for ; below != 0; below &= below - 1 {
				if j := word*simd.Strip + bits.TrailingZeros64(below); w.scores[j] < least {
					best, least = first*simd.Strip+j, w.scores[j]
				}
			}
		}
	}
	return int32(best)
}

func (w *walk) take(option int32) {
	in := w.job.Instance
	class := w.classOf[option]
	from, to := w.core.Options[w.current[class]].Item, w.core.Options[option].Item
	dims, weights := in.Column(from)
	for at, k := range dims {
		w.spare[k] += weights[at]
	}
	in.Subtract(w.spare, to)
	w.profit += in.Profit[to] - in.Profit[from]

	tenure := leastTenure + w.random.Int64N(int64(min(tenureRange, len(w.core.Options)/4+1)))
	w.tabuUntil[w.current[class]] = w.steps + tenure
	w.tabu = append(w.tabu, w.current[class])
	w.current[class] = option
	w.updateMoves(class)
}

// expire allows the options whose tenure is over.
func (w *walk) expire() {
	tabu := w.tabu[:0]
	for _, option := range w.tabu {
		if w.tabuUntil[option] > w.steps {
			tabu = append(tabu, option)
		} else {
			w.updateLoss(option)
		}
	}
	w.tabu = tabu
}

// adaptPenalties moves the penalties, and reports whether the choice fits. They are steady when
// a few dimensions overflow at a time.
func (w *walk) adaptPenalties() (fits bool) {
	fall := 3 * w.rise / float32(len(w.spare)+4)
	fits = true
	for k, spare := range w.spare {
		if spare < 0 {
			w.penalties[k] = min(w.penalties[k]*(1+w.rise), w.most)
			fits = false
		} else {
			w.penalties[k] = max(w.penalties[k]*(1-fall), w.least)
		}
	}
	return fits
}
