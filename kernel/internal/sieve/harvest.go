package sieve

import (
	"math"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/board"
)

// yield is what a pass achieved, in units of what it aimed at.
type yield struct {
	cost   float64 // the mean of the root's sums, in units of room
	spread float64 // of their weights, in units of the mean slack
	fits   bool
	slack  float64 // of the best that fits, in units of room for each dimension
}

// harvest offers the best of the root's sums that fit, and aims the next pass.
func (s *Sieve) harvest(pairs []pair) (work board.Work) {
	c, r, m, in := &s.core, &s.relaxation, &s.merger, s.job.Instance
	s.spare = buffer.Sized(s.spare, c.Dims)
	limits, prices := make([]float32, c.Dims), make([]float32, c.Dims)
	for k := range limits { // half a unit more, as the rows are rounded
		limits[k], prices[k] = float32((s.limits[k]+0.5)/c.Spread[k]), float32(r.Prices[k]*c.Spread[k]/r.Room)
	}
	s.sinceRecord += s.passWork
	y, least := s.survey(pairs), float32(math.MaxFloat32)
	for at, tries := 0, 64; at < len(pairs) && tries > 0; at++ {
		left, right := m.left.row(pairs[at].left), m.right.row(pairs[at].right)
		cost, slack, k := left[c.Dims]+right[c.Dims], float32(0), 0
		for ; k < len(limits) && left[k]+right[k] <= limits[k]; k++ {
			slack += prices[k] * (limits[k] - left[k] - right[k])
		}
		if k < len(limits) || cost+slack >= least {
			continue
		}
		s.unfold(int32(len(s.nodes)-1), int32(at))
		if profit, fits := in.Evaluate(s.choice, s.spare); fits {
			s.job.Board.Offer(s.choice, profit)
			if profit > s.record {
				s.record, s.sinceRecord = profit, 0
			}
			least, y.fits, y.slack = cost+slack, true, float64(slack)/float64(c.Dims)
		}
		work, tries = work+board.Work(in.Classes()*c.Dims+5*len(s.nodes)), tries-1
	}
	s.aim(y)
	return work + board.Work(30*len(pairs))
}

// survey measures a sample of the root's sums.
func (s *Sieve) survey(pairs []pair) (y yield) {
	count, dims := min(len(pairs), 256), len(s.slack)
	for at := range count {
		p := pairs[at*len(pairs)/count]
		left, right := s.merger.left.row(p.left), s.merger.right.row(p.right)
		y.cost += float64(left[dims]+right[dims]) / float64(count)
		for k, slack := range s.slack {
			miss := float64(left[k]+right[k]) / float64(slack)
			y.spread += miss * miss / float64(count*dims)
		}
	}
	y.spread = math.Sqrt(y.spread)
	return y
}

// aim moves the temperatures towards what a pass achieved, and a little beyond, as the next
// has longer lists: those can afford dearer options, and leave less slack.
func (s *Sieve) aim(y yield) {
	r := &s.relaxation
	// The mean cost grows as the square of the heat.
	r.Heat *= min(max(math.Sqrt(1.6*y.cost*r.Room/(r.MeanCost()+1e-9)), 0.5), 2)
	change := 1.3
	if s.fruitless += s.passWork; y.fits {
		s.fruitless, change = 0, 0.9*math.Pow(y.slack, 0.7)
		if y.spread < 1 { // the sums are all so near their aim that none shows how far it could move
			change = min(change, y.spread)
		}
	}
	r.Room = min(max(r.Room*max(change, 0.3), leastHeat), s.mostRoom)
	r.Heat = min(max(r.Heat, leastHeat), r.Room)
}
