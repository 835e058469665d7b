// Package enumerate is implicit enumeration (Balas), for instances so small that a simplex at each node costs more than
// it prunes.
//
// It searches the classes depth first, and prunes a branch on any of three sums: its reduced costs at the root's prices
// exceed the gap between the Lagrangian bound and the cutoff; its profit cannot reach the cutoff; or it exceeds a
// capacity. All the capacities are tested at once, as lanes of two machine words. A lane drops low bits, which only
// relaxes it, and each complete choice is checked exactly.
package enumerate

import (
	"math/bits"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/internal/certify"
	"github.com/mmkp/mmkp/kernel/internal/engine/monitor"
	"github.com/mmkp/mmkp/kernel/internal/engine/technique"
)

// These numbers were set by hand; judge a change by the study's time.
const (
	maxClasses = 16
	maxItems   = 96
	maxDims    = 12 // six lanes to a word
	// maxSteps is where the search gives up. On the study's groups with 10 to 16 classes, 6,000 is a fifth slower, and
	// anything from 40,000 to 80,000 does about as well as this.
	maxSteps = 50_000

	// Work costs: estimates in nanoseconds.
	optionWork = 20
	stepWork   = 3
)

// lanes holds a number for each dimension. The top bit of each lane is a guard: it is set in what is left of a
// capacity, and cleared when too much is subtracted.
type lanes struct{ low, high uint64 }

// option is an item, measured against the best of its class.
type option struct {
	cost    float64 // its reduced cost
	loss    int64   // of profit, against its class's best
	weights lanes
	item    int32
}

// level is a class, in the order of the search.
type level struct {
	class   int
	options []option // by rising cost
}

// Search is the technique.
type Search struct {
	job     *technique.Job
	options []option
	levels  []level
	guards  lanes
	choice  []int32
	slack   []int64

	bound   float64 // at least the Lagrangian bound
	top     int64   // the sum of the classes' greatest profits
	gap     float64 // the most that the costs may add up to
	maxLoss int64   // the most that the losses may add up to
	steps   int     // left
}

// Start implements technique.Technique.
func (s *Search) Start(job *technique.Job) bool {
	in := job.Instance
	s.job = job
	return in.Classes() <= maxClasses && in.Items() <= maxItems && in.Dims() <= maxDims && !in.Sparse()
}

// Expect implements technique.Technique.
func (s *Search) Expect(int64) technique.Forecast {
	return technique.Forecast{ProofWork: technique.Unknown}
}

// Run implements technique.Technique.
func (s *Search) Run(technique.Budget) technique.Report {
	s.steps = maxSteps
	capacity := s.prepare()
	s.followCutoff()
	if s.visit(s.levels, 0, 0, capacity) {
		s.job.Incumbent.Close()
	}
	return technique.Report{Work: monitor.Work(optionWork*len(s.options) + stepWork*(maxSteps-s.steps)), Done: true}
}

// followCutoff sets the limits on costs and losses.
func (s *Search) followCutoff() {
	cutoff := s.job.Incumbent.Cutoff()
	s.gap = s.bound - float64(cutoff)
	s.maxLoss = s.top - cutoff
}

// prepare lists the options, and returns the capacities with their guards.
func (s *Search) prepare() (capacity lanes) {
	in, prices := s.job.Instance, s.job.Prices
	dims := len(prices)
	perWord := max(1, (dims+1)/2)
	width := uint(min(64/perWord, 32))
	var dropped, place [maxDims]uint
	var words [2]uint64
	worth := 0.0 // of the capacities
	for k := range dims {
		place[k] = uint(k%perWord) * width
		words[k/perWord] |= 1 << (place[k] + width - 1)
	}
	s.guards = lanes{words[0], words[1]}
	for k, c := range in.Capacity {
		dropped[k] = uint(max(0, bits.Len64(uint64(c))-int(width-1)))
		words[k/perWord] |= uint64(c) >> dropped[k] << place[k]
		worth += prices[k] * float64(c)
	}

	s.options = buffer.Sized(s.options, in.Items())[:0]
	s.levels = buffer.Sized(s.levels, in.Classes())[:0]
	s.choice, s.slack = buffer.Sized(s.choice, in.Classes()), buffer.Sized(s.slack, dims)
	s.bound, s.top = worth, 0
	// An item that fits weighs no more than the capacities, so size covers the bound. A branch's costs have two items
	// of each class, and so twice that size. A term is added up over the dimensions, and then over the classes.
	size := float64(in.Classes()+1)*worth + float64(in.Total(in.ProfitRow()))
	margin := certify.Margin(2*size, 2*in.Classes()+dims)
	for i := range in.Classes() {
		first := len(s.options)
		best, top := -(worth + margin), int64(0)
		for j := in.Start[i]; j < in.Start[i+1]; j++ {
			var packed [2]uint64
			load, signs := 0.0, int64(0)
			for k, weight := range in.Weights(j)[:dims] {
				load += prices[k] * float64(weight)
				signs |= in.Capacity[k] - weight
				packed[k/perWord&1] |= uint64(weight) >> (dropped[k] & 63) << (place[k] & 63)
			}
			if signs >= 0 {
				gain := float64(in.Profit[j]) - load
				best = max(best, gain)
				top = max(top, in.Profit[j])
				s.options = append(s.options, option{-gain, -in.Profit[j], lanes{packed[0], packed[1]}, j})
			}
		}
		options := s.options[first:]
		for at, o := range options { // an insertion sort
			o.cost += best
			o.loss += top
			for ; at > 0 && options[at-1].cost > o.cost; at-- {
				options[at] = options[at-1]
			}
			options[at] = o
		}
		s.bound += best
		s.top += top
		s.addLevel(level{i, options})
	}
	s.bound += margin
	return lanes{words[0], words[1]}
}

// addLevel sorts the classes by falling second-best reduced cost, so that the search branches least near its root.
func (s *Search) addLevel(l level) {
	second := func(l level) float64 {
		if len(l.options) < 2 {
			return 1e300
		}
		return l.options[1].cost
	}
	at := len(s.levels)
	s.levels = s.levels[:at+1]
	for ; at > 0 && second(s.levels[at-1]) < second(l); at-- {
		s.levels[at] = s.levels[at-1]
	}
	s.levels[at] = l
}

// visit searches the remaining levels, and reports false if the steps ran out.
func (s *Search) visit(levels []level, cost float64, loss int64, left lanes) bool {
	l := &levels[0]
	for at := range l.options {
		o := &l.options[at]
		if cost+o.cost > s.gap {
			break
		}
		s.steps--
		rest := lanes{left.low - o.weights.low, left.high - o.weights.high}
		overfull := s.guards.low&^rest.low | s.guards.high&^rest.high
		tooPoor := uint64(s.maxLoss-loss-o.loss) >> 63
		if overfull|tooPoor != 0 { // one branch for both
			continue
		}
		s.choice[l.class] = o.item
		if len(levels) == 1 {
			s.offer()
		} else if s.steps < 0 || !s.visit(levels[1:], cost+o.cost, loss+o.loss, rest) {
			return false
		}
	}
	return true
}

func (s *Search) offer() {
	if _, fits := s.job.Offer(s.choice, s.slack); fits {
		s.followCutoff()
	}
}
