package meet

import (
	"math"
	"math/bits"
	"slices"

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
	residues   uint32
	highest    []int32 // by residue: the highest key worth listing
	outer      bool
	stopped    func() bool

	// open holds, by a set's cost >> shift, the options that may be open to it, last stage first.
	open  [][]extension
	shift uint

	skip, room int  // sets to pass over, and then to list
	cut        bool // the search ended early
	visited    int
}

// extension is an option as the search needs it.
type extension struct {
	option
	signature
	stage int32
	later int32 // the highest limit of the later stages
}

// build lists, unsorted, the sets after the first skip, up to room of them, and reports whether
// any are left.
func (b *lister) build(seed signature, steps int32, expected int) (more bool) {
	b.sortOptions(steps, expected)
	l := b.list
	l.sets = buffer.Sized(l.sets, expected+len(b.stages)+2)[:1]
	l.sets[0] = set{parent: -1}
	l.unsorted = buffer.Sized(l.unsorted, expected+2)[:0]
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

// sortOptions fills open, with as many levels of cost as a list of the expected length repays.
func (b *lister) sortOptions(steps int32, expected int) {
	var all []extension
	later := int32(-1)
	for i, s := range slices.Backward(b.stages) {
		for at := s.first; at < s.end; at++ {
			all = append(all, extension{b.options[at], b.signatures[at], int32(i), later})
		}
		later = max(later, b.options[s.first].limit)
	}
	levels := max(1, min(128, min(expected, 1<<16)/(len(all)+1)))
	b.shift = uint(bits.Len(uint(int(steps) / levels)))
	b.open = make([][]extension, steps>>b.shift+1)
	for level := range b.open {
		b.open[level] = all
		all = slices.DeleteFunc(slices.Clone(all), func(e extension) bool { return e.limit < int32(level+1)<<b.shift })
	}
}

// extend lists what a set becomes with moves from the given stage on.
func (b *lister) extend(parent, from, cost int32, sum signature) {
	l, open := b.list, b.open[cost>>(b.shift&31)]
	for at := 0; at < len(open) && open[at].stage >= from; at++ {
		e := &open[at]
		if e.limit < cost {
			continue
		}
		if b.visited++; b.visited > b.skip+b.room || b.visited%stopInterval == 0 && b.stopped() {
			b.cut = true
			return
		}
		index, listed := len(l.sets), len(l.unsorted)
		total, signed := cost+e.cost, sum.plus(e.signature, b.residues)
		key := total
		if b.outer {
			key = cost - e.limit
		}
		// The set is written down and then, without a branch, kept if it has a partner.
		kept := int(uint32(key-b.highest[signed.residue]-1) >> 31)
		if b.visited <= b.skip {
			kept = 0
		}
		l.sets = append(l.sets, set{parent, e.move, total})
		l.unsorted = append(l.unsorted, entry{signed.hash, int32(index), uint16(signed.residue), int16(key)})[:listed+kept]
		if total <= e.later {
			if b.extend(int32(index), e.stage+1, total, signed); b.cut {
				return
			}
			if len(l.unsorted) > listed { // it or a set that extends it is listed
				continue
			}
		}
		l.sets = l.sets[:index+kept]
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
