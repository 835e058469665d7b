package meet

import (
	"math"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/internal/simd"
)

const (
	entryBytes   = 4 * 12  // a set, its place in the buckets, and two copies while sorting
	stopInterval = 1 << 15 // entries between looks at the clock
	minChunk     = 4
	endKey       = math.MaxInt32 / 2 // closes a bucket; two of them still add up
)

// set is a set of moves: its parent's, and one more.
type set struct {
	parent int32 // −1 for the empty set
	move   int32
	cost   int32
}

// list holds the inner or outer sets of a side, in one bucket for each residue.
// Within a bucket the keys rise, and an inner and an outer set belong together if
// their keys add up to at most 0: a key is an inner cost, or minus an allowance.
type list struct {
	sets    []set
	buckets []int32 // by residue: where it starts in the three slices below
	hashes  []uint32
	keys    []int32
	indices []int32  // into sets
	longest int      // the most entries of a bucket
	empty   int32    // where the empty set is, or −1
	fields  []uint64 // by entry: its place in the grid, if there is one

	*scratch // while it is being built
}

type scratch struct {
	unsorted, byKey []entry
	counts          []int32
	places, packed  []uint64 // by set
}

type entry struct {
	hash    uint32
	index   int32
	residue uint16
	key     int16
}

// mostPartitions is what an entry's residue can hold.
const mostPartitions = 1 << 16

// lister builds a list by depth-first search.
type lister struct {
	list       *list
	options    []option
	signatures []signature // by option
	stages     []stage
	widest     []int32 // by stage: at least its highest limit, rising to peak and falling after
	peak       int
	residues   uint32
	highest    []int32 // by residue, if set: the highest key worth listing
	outer      bool
	stopped    func() bool

	skip, room int  // sets to pass over, and then to list
	cut        bool // the search ended early
	visited    int
}

// build lists, unsorted, the sets after the first skip, up to room of them, and reports whether
// any are left.
func (b *lister) build(seed signature, steps int32, expected int) (more bool) {
	b.widest = make([]int32, len(b.stages))
	for i, s := range b.stages {
		if b.widest[i] = b.options[s.first].limit; b.widest[i] > b.widest[b.peak] {
			b.peak = i
		}
	}
	for i := 1; i < b.peak; i++ {
		b.widest[i] = max(b.widest[i], b.widest[i-1])
	}
	for i := len(b.stages) - 2; i > b.peak; i-- {
		b.widest[i] = max(b.widest[i], b.widest[i+1])
	}

	l := b.list
	l.sets = buffer.Sized(l.sets, expected+len(b.stages)+1)[:1]
	l.sets[0] = set{parent: -1}
	l.unsorted = buffer.Sized(l.unsorted, expected+1)[:0]
	if b.skip == 0 {
		empty := entry{hash: seed.hash, residue: uint16(seed.residue)}
		if b.outer {
			empty.key = int16(-steps) // it extends every inner set
		}
		l.unsorted = append(l.unsorted, empty)
	}
	b.extend(0, 0, 0, seed)
	return b.cut
}

// extend lists what a set becomes with moves from the given stage on. Only stages
// next to the peak can have a limit as high as its cost.
func (b *lister) extend(parent int32, from int, cost int32, sum signature) {
	for i := max(from, b.peak); i < len(b.widest) && b.widest[i] >= cost && !b.cut; i++ {
		b.extendIn(i, parent, cost, sum)
	}
	for i := b.peak - 1; i >= from && b.widest[i] >= cost && !b.cut; i-- {
		b.extendIn(i, parent, cost, sum)
	}
}

func (b *lister) extendIn(i int, parent, cost int32, sum signature) {
	l, next := b.list, int32(-1)
	if i+1 < len(b.widest) {
		next = b.widest[max(i+1, b.peak)]
	}
	for at := b.stages[i].first; at < b.stages[i].end && b.options[at].limit >= cost; at++ {
		if b.visited++; b.visited > b.skip+b.room || b.visited%stopInterval == 0 && b.stopped() {
			b.cut = true
			return
		}
		o, index := b.options[at], int32(len(l.sets))
		total, signed := cost+o.cost, sum.plus(b.signatures[at], b.residues)
		l.sets = append(l.sets, set{parent, o.move, total})
		key, listed := total, len(l.unsorted)
		if b.outer {
			key = cost - o.limit
		}
		if b.visited > b.skip && (b.highest == nil || key <= b.highest[signed.residue]) {
			l.unsorted = append(l.unsorted, entry{signed.hash, index, uint16(signed.residue), int16(key)})
		}
		if total <= next {
			b.extend(index, i+1, total, signed)
		}
		if len(l.unsorted) == listed { // neither it nor any set that extends it is listed
			l.sets = l.sets[:index]
		}
	}
}

// sort fills the buckets, by two counting sorts, unless it is stopped.
func (l *list) sort(partitions uint32, steps int32, stopped func() bool) {
	l.counts, l.buckets = buffer.Zeroed(l.counts, 2*int(steps)+1), buffer.Zeroed(l.buckets, int(partitions))
	for i, e := range l.unsorted {
		if i%stopInterval == 0 && stopped() {
			return
		}
		l.counts[int32(e.key)+steps]++
		l.buckets[e.residue]++
	}
	var start int32
	for key, count := range l.counts {
		l.counts[key], start = start, start+count
	}
	l.byKey = buffer.Sized(l.byKey, len(l.unsorted))
	for i, e := range l.unsorted {
		if i%stopInterval == 0 && stopped() {
			return
		}
		at := &l.counts[int32(e.key)+steps]
		l.byKey[*at] = e
		*at++
	}

	size := len(l.unsorted) + int(partitions) + simd.OrderedSlack + 1
	l.hashes, l.keys, l.indices = buffer.Sized(l.hashes, size), buffer.Sized(l.keys, size), buffer.Sized(l.indices, size)
	end := int32(-1)
	l.longest, l.empty = 0, -1
	for residue, count := range l.buckets {
		end += count + 1
		l.buckets[residue], l.keys[end], l.longest = end, endKey, max(l.longest, int(count))
	}
	for i := len(l.byKey) - 1; i >= 0; i-- {
		if i%stopInterval == 0 && stopped() {
			return
		}
		e := l.byKey[i]
		at := l.buckets[e.residue] - 1
		l.buckets[e.residue] = at
		l.hashes[at], l.keys[at], l.indices[at] = e.hash, int32(e.key), e.index
		if e.index == 0 {
			l.empty = at
		}
	}
}
