package meet

import (
	"sort"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/internal/simd"
)

// product is a side's two lists.
type product struct{ inner, outer list }

// pair is a set of a side, by its places in the buckets of the two lists.
type pair struct{ inner, outer int32 }

// batch holds the hashes of some sets of a side. They come in runs, in which one
// list's entry stays the same and the other's advances.
type batch struct {
	hashes []uint32
	size   int
	runs   []run
}

type run struct {
	start      int32 // in hashes
	first      pair
	outerMoves bool
}

func (r *run) pairAt(position int) pair {
	p := r.first
	if r.outerMoves {
		p.outer += int32(position) - r.start
	} else {
		p.inner += int32(position) - r.start
	}
	return p
}

func (b *batch) pairAt(position int) pair {
	return b.runs[sort.Search(len(b.runs), func(i int) bool { return int(b.runs[i].start) > position })-1].pairAt(position)
}

// cursor is a place in the listing of one partition of a side.
type cursor struct {
	residue uint32 // of the outer bucket
	hook    int32
}

// fill lists the next sets of a partition, about limit of them, and reports whether
// any are left. The pairs of two buckets form a staircase, which is peeled hook by
// hook: a row and a column from each diagonal pair. That gives the fewest, longest runs.
func (b *batch) fill(tier simd.Tier, side *product, partition uint32, at *cursor, limit int) (more bool) {
	inner, outer, partitions := &side.inner, &side.outer, uint32(len(side.outer.buckets))
	hookRoom := inner.longest + outer.longest + 2*simd.OrderedSlack
	hashes, runs, size := b.hashes, b.runs[:0], 0
	for ; at.residue < partitions; at.residue, at.hook = at.residue+1, 0 {
		other := partition - at.residue
		i, o := inner.buckets[min(other, other+partitions)]+at.hook, outer.buckets[at.residue]+at.hook
		for ; inner.keys[i]+outer.keys[o] <= 0; i, o = i+1, o+1 {
			if size+8*len(runs) >= limit { // a run takes the room of several hashes
				b.runs, b.size, at.hook = runs, size, o-outer.buckets[at.residue]
				return true
			}
			if size+hookRoom > len(hashes) {
				hashes = append(hashes, make([]uint32, hookRoom+size/2)...)
				b.hashes = hashes
			}
			runs = append(runs, run{int32(size), pair{i, o}, false})
			size += tier.AddOrdered(hashes[size:], inner.hashes[i:], inner.keys[i:], outer.hashes[o], -outer.keys[o])
			runs = append(runs, run{int32(size), pair{i, o + 1}, true})
			size += tier.AddOrdered(hashes[size:], outer.hashes[o+1:], outer.keys[o+1:], inner.hashes[i], -inner.keys[i])
		}
	}
	b.runs, b.size = runs, size
	return false
}

// joiner is one worker's workspace. It joins a partition without ever building a
// hash table of it: a filter of the table lets few probes through, and the table
// is then passed once more over those.
type joiner struct {
	round         *Round
	table, probes batch
	wide, narrow  filter // of the table, and of the candidates
	positions     []int32

	// The probes that passed the filter, in a chained hash table.
	candidates      []pair
	candidateHashes []uint32
	heads, chain    []int32

	checker
	stored, probed, matched int64
	_                       [64]byte
}

const (
	probeBatch     = 1 << 13
	mostCandidates = 1 << 15
)

// join finds the matches of a partition, and reports false if it was cut short.
func (j *joiner) join(partition uint32) bool {
	r := j.round
	for inTable, moreTable := (cursor{}), true; moreTable; {
		moreTable = j.table.fill(r.Tier, &r.table, partition, &inTable, r.tableBatch)
		if j.table.size == 0 {
			break
		}
		j.stored += int64(j.table.size)
		j.wide.reset(j.table.size, 12)
		j.wide.add(r.Tier, j.table.hashes[:j.table.size])
		for inProbes, moreProbes := (cursor{}), true; moreProbes; {
			moreProbes = j.probes.fill(r.Tier, &r.probe, partition, &inProbes, probeBatch)
			j.probe()
			if (!moreProbes || len(j.candidates) >= mostCandidates) && !j.match() || !j.report(false) {
				j.candidates, j.candidateHashes = j.candidates[:0], j.candidateHashes[:0]
				return false
			}
		}
	}
	return true
}

// probe keeps the batch's probes that pass the table's filter.
func (j *joiner) probe() {
	j.probed += int64(j.probes.size)
	j.positions = j.wide.sift(j.round.Tier, j.probes.hashes[:j.probes.size], j.positions[:0])
	runs := j.probes.runs
	for _, position := range j.positions {
		for len(runs) > 1 && runs[1].start <= position {
			runs = runs[1:]
		}
		j.candidates = append(j.candidates, runs[0].pairAt(int(position)))
		j.candidateHashes = append(j.candidateHashes, j.probes.hashes[position])
	}
}

// match checks each table entry against the candidates with its hash, and reports
// false if it was cut short.
func (j *joiner) match() bool {
	hashes := j.candidateHashes
	if len(hashes) == 0 {
		return true
	}
	j.narrow.reset(len(hashes), 64)
	j.narrow.add(j.round.Tier, hashes)
	shift := j.narrow.shift
	j.heads, j.chain = buffer.Zeroed(j.heads, len(j.narrow.words)), buffer.Sized(j.chain, len(hashes)+1)
	for i, hash := range hashes { // links count from 1, so that 0 ends a chain
		j.chain[i+1], j.heads[hash>>shift] = j.heads[hash>>shift], int32(i+1)
	}
	j.positions = j.narrow.sift(j.round.Tier, j.table.hashes[:j.table.size], j.positions[:0])
	for _, position := range j.positions {
		hash, entry := j.table.hashes[position], pair{inner: -1}
		for link := j.heads[hash>>shift]; link != 0; link = j.chain[link] {
			if hashes[link-1] != hash {
				continue
			}
			if entry.inner < 0 {
				entry = j.table.pairAt(int(position))
			}
			j.check(j.round, entry, j.candidates[link-1])
			if j.matched++; j.matched%256 == 0 && !j.report(false) {
				return false
			}
		}
	}
	j.candidates, j.candidateHashes = j.candidates[:0], hashes[:0]
	return true
}
