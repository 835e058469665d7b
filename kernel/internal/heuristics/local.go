package heuristics

import (
	"cmp"
	"math"
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel/internal/board"
)

// Local rounds the relaxation, repairs the result, and improves it by exchanges.
type Local struct {
	guide  *Guide
	choice []int32
	spare  []int64
	after  []int64   // spare, after the first move of a pair
	scale  []float64 // by dimension: one over a typical change of weight
	moves  []move
	work   board.Work
}

// move gives a class another item.
type move struct{ class, item int32 }

const mostMoves = 1024

// Run offers the choice that it reaches, if any, and returns its work.
func (l *Local) Run(guide *Guide, to *board.Board, control *board.Control) board.Work {
	in := guide.in
	l.guide, l.work = guide, int64(in.Classes()*in.Dims())
	l.choice, l.spare = append(l.choice[:0], guide.rounded...), buffer.Sized(l.spare, in.Dims())
	in.Evaluate(l.choice, l.spare)
	l.listMoves()
	steps := 32 + 8*in.Dims()
	for ; l.excess(move{item: -1}) > 0; steps-- {
		if steps == 0 || control.Stopped() || !l.repair() {
			return l.work
		}
	}
	for steps > 0 && !control.Stopped() && l.exchange() {
		steps--
	}
	if profit, fits := in.Evaluate(l.choice, l.spare); fits {
		to.Offer(l.choice, profit)
	}
	return l.work
}

// listMoves picks the core's items of least reduced cost.
func (l *Local) listMoves() {
	g, in := l.guide, l.guide.in
	l.moves, l.scale = l.moves[:0], buffer.Zeroed(l.scale, in.Dims())
	for _, class := range g.core[:min(len(g.core), mostMoves/4)] {
		for item := in.Start[class]; item < min(in.Start[class+1], in.Start[class]+mostMoves); item++ {
			l.moves = append(l.moves, move{class, item})
		}
	}
	slices.SortStableFunc(l.moves, func(a, b move) int { return cmp.Compare(g.reduced[a.item], g.reduced[b.item]) })
	l.work += int64(100 * len(l.moves))
	l.moves = l.moves[:min(len(l.moves), mostMoves)]
	for k := range l.scale {
		total := 1.0
		for _, m := range l.moves {
			total += math.Abs(float64(in.Weights(m.item)[k] - in.Weights(l.choice[m.class])[k]))
		}
		l.scale[k] = 1 / total
	}
}

// excess returns how far the capacities are overflowed after a move, or without
// one if its item is −1.
func (l *Local) excess(m move) (excess float64) {
	in := l.guide.in
	for k, spare := range l.spare {
		if m.item >= 0 {
			spare -= in.Weights(m.item)[k] - in.Weights(l.choice[m.class])[k]
		}
		excess += float64(max(0, -spare)) * l.scale[k]
	}
	return excess
}

// repair makes the move that removes overflow at the least reduced cost.
func (l *Local) repair() bool {
	reduced, now := l.guide.reduced, l.excess(move{item: -1})
	best, bestRate := -1, 0.0
	floor := 1e-9 + float64(reduced[l.moves[len(l.moves)-1].item])/64 // so that free moves compete on relief
	for at, m := range l.moves {
		cost := max(0, float64(reduced[m.item]-reduced[l.choice[m.class]])) + floor
		if rate := (now - l.excess(m)) / cost; rate > bestRate {
			best, bestRate = at, rate
		}
	}
	l.work += int64(3 * len(l.moves) * len(l.spare))
	if best >= 0 {
		l.apply(l.moves[best])
	}
	return best >= 0
}

// exchange makes a move, or a pair of moves, that gains profit and still fits.
func (l *Local) exchange() bool {
	for _, first := range l.moves {
		gain := l.gain(first)
		if gain <= 0 {
			continue
		}
		l.after = append(l.after[:0], l.spare...)
		if l.charge(l.after, first) {
			l.apply(first)
			return true
		}
		for _, second := range l.moves {
			if second.class != first.class && gain+l.gain(second) > 0 && l.fits(l.after, second) {
				l.apply(first)
				l.apply(second)
				return true
			}
		}
		l.work += int64(8 * len(l.moves))
	}
	return false
}

func (l *Local) gain(m move) int64 {
	return l.guide.in.Profit[m.item] - l.guide.in.Profit[l.choice[m.class]]
}

func (l *Local) fits(spare []int64, m move) bool {
	old := l.guide.in.Weights(l.choice[m.class])
	for k, weight := range l.guide.in.Weights(m.item) {
		if weight-old[k] > spare[k] {
			return false
		}
	}
	return true
}

// charge takes a move's change of weight from spare, and reports whether it fitted.
func (l *Local) charge(spare []int64, m move) bool {
	fits, old := l.fits(spare, m), l.guide.in.Weights(l.choice[m.class])
	for k, weight := range l.guide.in.Weights(m.item) {
		spare[k] -= weight - old[k]
	}
	return fits
}

func (l *Local) apply(m move) {
	l.charge(l.spare, m)
	l.choice[m.class] = m.item
}
