package sieve

import (
	"cmp"
	"math"
	"slices"

	"github.com/mmkp/mmkp/internal/buffer"
)

// node is a class, or the merge of two earlier nodes.
type node struct {
	left, right int32 // −1 in a leaf
	class       int32 // of the core, in a leaf
	depth, size int
	// pairs says what the node's entries are made of. In a leaf, left is the option.
	pairs []pair
}

type ranked struct {
	class   int32
	entropy float64
}

const (
	// Classes beyond these limits keep their likeliest option.
	mostClasses  = 1024
	leastEntropy = 0.02
	// narrowing is how the lists shorten with depth. The upper levels gain most from length.
	narrowing = 0.35
)

// plant lays out the tree of a pass, children before parents.
func (s *Sieve) plant() {
	s.ranking = s.ranking[:0]
	for class := range s.core.Classes() {
		s.ranking = append(s.ranking, ranked{int32(class), s.relaxation.Entropy(class) * (1 + s.random.Float64()/2)})
	}
	slices.SortFunc(s.ranking, func(a, b ranked) int { return cmp.Or(cmp.Compare(b.entropy, a.entropy), cmp.Compare(a.class, b.class)) })
	leaves := min(2, len(s.ranking))
	for leaves < min(len(s.ranking), mostClasses) && s.ranking[leaves].entropy > leastEntropy {
		leaves++
	}
	s.nodes, s.next = s.nodes[:0], 0
	s.grow(s.ranking[:leaves], 0)
	s.hold(s.ranking[leaves:])
}

// grow adds the subtree of some classes, which are in order of falling entropy, and returns
// its root. A list is kept shorter than the number of likely partial choices, so that its merge is choosy.
func (s *Sieve) grow(classes []ranked, depth int) int32 {
	n := node{left: -1, right: -1, class: classes[0].class, depth: depth}
	if len(classes) > 1 {
		var halves [2][]ranked
		var totals [2]float64
		for _, class := range classes {
			lighter := 0
			if totals[1] < totals[0] {
				lighter = 1
			}
			halves[lighter], totals[lighter] = append(halves[lighter], class), totals[lighter]+class.entropy+1e-3
		}
		n.left, n.right = s.grow(halves[0], depth+1), s.grow(halves[1], depth+1)
		level := float64(s.size) * math.Pow(narrowing, float64(max(0, depth-1)))
		n.size = int(min(max(level, 32), 12*math.Exp(0.7*(totals[0]+totals[1]))))
	}
	if at := len(s.nodes); at < cap(s.nodes) {
		n.pairs = s.nodes[:at+1][at].pairs[:0]
	}
	s.nodes = append(s.nodes, n)
	return int32(len(s.nodes) - 1)
}

// hold gives the classes outside the tree their likeliest option, and finds the limits on a
// row of the root that follow.
func (s *Sieve) hold(classes []ranked) {
	c, r := &s.core, &s.relaxation
	s.choice, s.limits = append(s.choice[:0], c.Centre...), append(s.limits[:0], c.Spare...)
	for _, class := range classes {
		first := int(c.First[class.class])
		best := first + slices.Index(r.Cost[first:], 0)
		s.choice[c.Options[best].Class] = c.Options[best].Item
		for k, shift := range c.Shift(best) {
			s.limits[k] -= shift
		}
	}
	s.slack = buffer.Sized(s.slack, c.Dims)
	for k := range s.slack {
		s.slack[k] = float32((r.Slack(k) + 0.5) / c.Spread[k])
	}
}

// leaf lists a class's likely options, and takes their mean from the limits.
func (s *Sieve) leaf(n *node, into *list) {
	c, r := &s.core, &s.relaxation
	mean := r.Mean(int(n.class))
	into.rows, into.width = into.rows[:0], c.Dims+1
	for j := int(c.First[n.class]); j < int(c.First[n.class+1]); j++ {
		if r.Chance[j] == 0 {
			continue
		}
		for k, shift := range c.Shift(j) {
			into.rows = append(into.rows, float32((shift-mean[k])/c.Spread[k]))
		}
		into.rows, n.pairs = append(into.rows, float32(r.Cost[j]/r.Room)), append(n.pairs, pair{left: int32(j)})
	}
	into.measure()
	for k, shift := range mean {
		s.limits[k] -= shift
	}
}

// unfold writes an entry of a node into the choice.
func (s *Sieve) unfold(at, entry int32) {
	n := &s.nodes[at]
	p := n.pairs[entry]
	if n.left < 0 {
		o := s.core.Options[p.left]
		s.choice[o.Class] = o.Item
		return
	}
	s.unfold(n.left, p.left)
	s.unfold(n.right, p.right)
}
