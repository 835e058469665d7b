package assignment

import (
	"github.com/mmkp/mmkp/internal/buffer"
)

// volume minimises the bound over the prices, by the volume algorithm (Barahona and Anbil). It steps from the best
// prices so far against a running mean of the subgradients. The same mean of the solutions estimates each entry's share
// of its class, which guides branching.
type volume struct {
	volumeSettings
	centre, trial []float64 // by row: the best prices, and those being tried
	direction     []float64 // by row: the mean subgradient
	share         []float64 // by entry

	bound    int64 // at the centre
	failures int   // steps since the bound last fell
}

type volumeSettings struct {
	stepFactor float64 // the step, as a fraction of the one that would bring the decrease that is asked for
	maxBlend   float64 // the most weight that a new subgradient has in the mean
	patience   int     // failed steps before the step factor shrinks
}

// begin starts at the node's prices, and reports whether their solution is a complete choice.
func (v *volume) begin(r *relaxation, settings volumeSettings) (complete bool) {
	v.centre, v.trial = buffer.Sized(v.centre, len(r.rows)), buffer.Sized(v.trial, len(r.rows))
	for row, at := range r.rows {
		v.centre[row] = r.node.prices[at]
	}
	v.bound, complete = r.solve(v.centre)
	v.direction = append(v.direction[:0], r.subgradient...)
	v.share = buffer.Zeroed(v.share, len(r.entries))
	for _, e := range r.taken {
		v.share[e] = 1
	}
	v.volumeSettings = settings
	v.failures = 0
	return complete
}

// step tries one set of prices, meant to lower the bound by the given amount. It reports whether
// their solution is a complete choice.
func (v *volume) step(r *relaxation, decrease float64) (complete bool) {
	squaredNorm := 1e-9
	for row, h := range v.direction {
		if row < r.open() || h < 0 || v.centre[row] > 0 { // a price at 0 cannot fall
			squaredNorm += h * h
		}
	}
	stepSize := v.stepFactor * decrease / squaredNorm
	for row, h := range v.direction {
		v.trial[row] = v.centre[row] - stepSize*h
	}
	bound, complete := r.solve(v.trial)

	var gh, gg, hh float64 // inner products of the subgradient g and the direction h
	for row, g := range r.subgradient {
		h := v.direction[row]
		gh += g * h
		gg += g * g
		hh += h * h
	}
	// The blend that makes the mean shortest, within limits.
	blend := max(v.maxBlend/10, min((hh-gh)/(hh-2*gh+gg+1e-9), v.maxBlend))
	for row, g := range r.subgradient {
		v.direction[row] += blend * (g - v.direction[row])
	}
	for e := range v.share {
		v.share[e] *= 1 - blend
	}
	for _, e := range r.taken {
		v.share[e] += blend
	}

	v.failures++
	if bound < v.bound {
		v.centre, v.trial = v.trial, v.centre
		v.bound = bound
		v.failures = 0
		if gh >= 0 { // the bound still falls in this direction
			v.stepFactor = min(v.stepFactor*stepGrowth, maxStepFactor)
		}
	} else if v.failures >= v.patience {
		v.stepFactor = v.stepFactor * 2 / 3
		v.failures = 0
	}
	r.work += int64(stepWork + stepRowWork*len(v.direction))
	return complete
}

// store keeps the best prices in the node.
func (v *volume) store(r *relaxation) {
	for row, at := range r.rows {
		r.node.prices[at] = v.centre[row]
	}
}
