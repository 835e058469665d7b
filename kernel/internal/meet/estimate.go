package meet

import (
	"cmp"
	"math"
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
)

// What the steps of a round cost, in board.Work.
const (
	pairWork  = 1.25 // a table entry or a probe
	entryWork = 30   // an entry of a list
	matchWork = 120  // an exact check
)

// What is too large to plan.
const (
	mostFlips  = 1 << 16
	mostSlack  = 1 << 12 // grains, in a hashed dimension
	mostHashed = 48
)

// Estimate is a quick forecast of a round. It only steers.
//
// The sets of flips within a budget behave as if each class chose its flip alone,
// with probability proportional to exp(−β × cost), for the β at which they spend
// the budget on average. That gives their number, and how widely their weights
// spread, which is how rarely two of them match.
type Estimate struct {
	Target int64
	Work   float64 // +Inf for a round too large to plan
	// Swamped says that false matches, not listing, would take most of the time.
	Swamped bool
	// Hashed lists the dimensions in the hash. Hashing one makes its slack a class
	// of its own, which multiplies the sets; leaving it out multiplies the matches.
	Hashed    []int
	matchRate float64
}

// Estimator keeps the scratch memory of Estimate.
type Estimator struct {
	// Work is the effort spent on estimates.
	Work float64

	order                   []int
	covariance, mean, delta []float64
}

// Estimate forecasts the round for a target.
func (e *Estimator) Estimate(c *Costs, target int64) Estimate {
	budget, flips := c.budget(target), 0
	for i := range c.base {
		flips += len(c.within(i, budget))
	}
	e.Work += float64(4 * len(c.base))
	if flips > mostFlips {
		return Estimate{Target: target, Work: math.Inf(1)}
	}
	beta := c.temperature(budget)
	logSets, _, variance := c.moments(budget, beta)
	logSets += beta*budget - math.Log(max(1, beta*math.Sqrt(2*math.Pi*variance)))

	e.order = e.order[:0]
	for k := range c.prices {
		if c.slackRange(k, budget) <= mostSlack {
			e.order = append(e.order, k)
		}
	}
	slices.SortStableFunc(e.order, func(a, b int) int { return cmp.Compare(c.slackRange(a, budget), c.slackRange(b, budget)) })
	e.order = e.order[:min(len(e.order), mostHashed)]
	e.spread(c, budget, beta)
	e.Work += float64(flips*(150+len(e.order)*len(e.order)) + 40*len(c.base) + 1000)

	best, hashed, rate := Estimate{Target: target, Work: math.Inf(1)}, 0, 1.0
	for h := 0; ; h++ {
		const staircase = 4 // a side's size over the square root of the sets
		side := staircase * math.Exp(logSets/2)
		listing, matching := 2*side*pairWork, side*side*rate*matchWork
		if listing+matching < best.Work {
			best.Work, best.Swamped, best.matchRate, hashed = listing+matching, matching > 4*listing, rate, h
		}
		if h == len(e.order) {
			break
		}
		growth, slackVariance := c.slackMoments(e.order[h], budget, beta)
		logSets += math.Log(growth)
		rate /= math.Sqrt(1 + 2*math.Pi*e.condition(h, slackVariance))
	}
	best.Hashed = slices.Clone(e.order[:hashed])
	return best
}

// temperature returns the β at which the flips spend the budget on average.
func (c *Costs) temperature(budget float64) float64 {
	low, high := 0.125/budget, 512/budget
	for range 7 {
		beta := math.Sqrt(low * high)
		if _, mean, _ := c.moments(budget, beta); mean > budget {
			low = beta
		} else {
			high = beta
		}
	}
	return math.Sqrt(low * high)
}

// moments returns the logarithm of the sets' total weight at β, and the mean and
// variance of their cost.
func (c *Costs) moments(budget, beta float64) (logWeight, mean, variance float64) {
	for i := range c.base {
		flips := c.within(i, budget)
		if len(flips) == 0 {
			continue
		}
		total, first, second := 1.0, 0.0, 0.0
		for _, f := range flips {
			weight := math.Exp(-beta * f.cost)
			total, first, second = total+weight, first+weight*f.cost, second+weight*f.cost*f.cost
		}
		first /= total
		logWeight, mean, variance = logWeight+math.Log(total), mean+first, variance+max(0, second/total-first*first)
	}
	return logWeight, mean, variance
}

// slackMoments returns by how much a dimension's slack multiplies the sets, and
// about its variance in grains.
func (c *Costs) slackMoments(k int, budget, beta float64) (growth, variance float64) {
	values, decay := float64(c.slackRange(k, budget)+1), beta*c.slackPrice(k)
	growth = values
	if decay*values > 1e-3 {
		growth = math.Expm1(-decay*values) / math.Expm1(-decay)
	}
	return growth, min(growth*(growth-1), (values*values-1)/12)
}

// spread finds the covariance of the sets' weights, in grains, in the lower
// triangle of a matrix over the dimensions in e.order.
func (e *Estimator) spread(c *Costs, budget, beta float64) {
	n := len(e.order)
	e.covariance, e.mean, e.delta = buffer.Zeroed(e.covariance, n*n), buffer.Sized(e.mean, n), buffer.Sized(e.delta, n)
	accumulate := func(scale float64, v []float64) {
		for a, first := range v {
			row := e.covariance[a*n:][:a+1]
			for b := range row {
				row[b] += scale * first * v[b]
			}
		}
	}
	for i, base := range c.base {
		flips, total := c.within(i, budget), 1.0
		if len(flips) == 0 {
			continue
		}
		for _, f := range flips {
			total += math.Exp(-beta * f.cost)
		}
		clear(e.mean)
		for _, f := range flips {
			chance := math.Exp(-beta*f.cost) / total
			for a, k := range e.order {
				e.delta[a] = float64(c.in.Weights(f.item)[k]-c.in.Weights(base)[k]) / float64(c.grain[k])
				e.mean[a] += chance * e.delta[a]
			}
			accumulate(chance, e.delta)
		}
		accumulate(-1, e.mean)
	}
}

// condition returns the variance left in the h-th dimension once those before it
// match, and eliminates it from those after.
func (e *Estimator) condition(h int, slackVariance float64) float64 {
	n := len(e.order)
	variance := max(0, e.covariance[h*n+h]) + slackVariance
	for a := h + 1; a < n && variance > 1e-9; a++ {
		for b := h + 1; b <= a; b++ {
			e.covariance[a*n+b] -= e.covariance[a*n+h] * e.covariance[b*n+h] / variance
		}
	}
	return variance
}
