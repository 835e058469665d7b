package meet

import (
	"slices"
	"sort"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/internal/simd"
	"github.com/mmkp/mmkp/kernel/internal/board"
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
	toll       int16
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

// hashesOf returns the hashes of a run.
func (b *batch) hashesOf(run int) []uint32 {
	if run+1 < len(b.runs) {
		return b.hashes[b.runs[run].start:b.runs[run+1].start]
	}
	return b.hashes[b.runs[run].start:b.size]
}

// cursor is a place in the listing of one partition of a side. The partition holds the sets
// of a few residues in a row, whose allowance covers that residue's toll.
type cursor struct {
	sum     uint32  // the residue at hand
	tolls   []int16 // from it on
	residue uint32  // of the outer bucket
	hook    int32
}

// fill lists the next sets of a partition, about limit of them, and reports whether
// any are left. The pairs of two buckets form a staircase, which is peeled hook by
// hook: a row and a column from each diagonal pair. That gives the fewest, longest runs.
func (b *batch) fill(tier simd.Tier, side *product, at *cursor, limit int) (more bool) {
	inner, outer, residues := &side.inner, &side.outer, uint32(len(side.outer.buckets))
	hookRoom := inner.longest + outer.longest + 2*simd.OrderedSlack
	hashes, runs, size := b.hashes, b.runs[:0], 0
	for ; len(at.tolls) > 0; at.sum, at.tolls, at.residue = (at.sum+1)%residues, at.tolls[1:], 0 {
		toll := at.tolls[0]
		most := -int32(toll)
		for ; at.residue < residues; at.residue, at.hook = at.residue+1, 0 {
			other := at.sum - at.residue
			i, o := inner.buckets[min(other, other+residues)]+at.hook, outer.buckets[at.residue]+at.hook
			for ; inner.keys[i]+outer.keys[o] <= most; i, o = i+1, o+1 {
				if size+8*len(runs) >= limit { // a run takes the room of several hashes
					b.runs, b.size, at.hook = runs, size, o-outer.buckets[at.residue]
					return true
				}
				if size+hookRoom > len(hashes) {
					hashes = append(hashes, make([]uint32, hookRoom+size/2)...)
					b.hashes = hashes
				}
				runs = append(runs, run{int32(size), pair{i, o}, toll, false})
				size += tier.AddOrdered(hashes[size:], inner.hashes[i:], inner.keys[i:], outer.hashes[o], most-outer.keys[o])
				runs = append(runs, run{int32(size), pair{i, o + 1}, toll, true})
				size += tier.AddOrdered(hashes[size:], outer.hashes[o+1:], outer.keys[o+1:], inner.hashes[i], most-inner.keys[i])
			}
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
	tolls         []int16 // of the table

	// The probes that passed the filter, in a chained hash table.
	candidates      []pair
	candidateHashes []uint32
	heads, chain    []int32

	prober
	checker
	stored, listed, probed, passed, matched int64
	counts                                  board.Counts // of this slice
	dropped                                 []uint32     // the partition that it was cut short in, if any
	_                                       [64]byte
}

const (
	probeBatch      = 1 << 13
	leastCandidates = 1 << 15 // that are worth a pass over the table
)

// join finds the matches of a partition, and reports false if it was cut short.
func (j *joiner) join(partition uint32) bool {
	r := j.round
	j.candidates, j.candidateHashes = j.candidates[:0], j.candidateHashes[:0]
	first, grid := r.firstResidue(partition), r.plan.Grid != nil
	j.tolls = append(j.tolls[:0], slices.Repeat([]int16{r.surplus()}, r.tableSpan)...)
	if expected := min(int(1.5*r.plan.table.size/float64(r.partitions)), r.tableBatch); len(j.table.hashes) < expected {
		j.table.hashes = buffer.Sized(j.table.hashes, expected)
	}
	for inTable, moreTable := (cursor{sum: first, tolls: j.tolls}), true; moreTable; {
		moreTable = j.table.fill(r.Tier, &r.table, &inTable, r.tableBatch)
		if j.table.size == 0 {
			break
		}
		if j.stored += int64(j.table.size); grid {
			r.cells.addCells(&j.table, &r.table)
		}
		j.wide.reset(j.table.size, 12)
		j.wide.add(r.Tier, j.table.hashes[:j.table.size])
		for inProbes, moreProbes := (cursor{sum: first, tolls: r.probeTolls}), true; moreProbes; {
			moreProbes = j.probes.fill(r.Tier, &r.probe, &inProbes, probeBatch)
			if grid && !j.probeCells() || !grid && !j.probe(j.probes.hashes[:j.probes.size], nil) {
				return false
			}
		}
		if !j.match() {
			return false
		}
	}
	return true
}

// probe keeps the lookups that pass the table's filter, and reports false if it was cut short.
// Origins says whose they are, or is nil if they are the batch of probes itself.
func (j *joiner) probe(hashes []uint32, origins []origin) bool {
	j.probed += int64(len(hashes))
	j.positions = j.wide.sift(j.round.Tier, hashes, j.positions[:0])
	runs := j.probes.runs
	for _, position := range j.positions {
		if j.candidateHashes = append(j.candidateHashes, hashes[position]); origins != nil {
			for origins[0].end <= position {
				origins = origins[1:]
			}
			position = origins[0].position
		}
		for len(runs) > 1 && runs[1].start <= position {
			runs = runs[1:]
		}
		j.candidates = append(j.candidates, runs[0].pairAt(int(position)))
	}
	return (len(j.candidates) < max(leastCandidates, j.table.size/16) || j.match()) && j.report(false)
}

// match checks each table entry against the candidates with its hash, and reports
// false if it was cut short.
func (j *joiner) match() bool {
	hashes := j.candidateHashes
	if len(hashes) == 0 {
		return true
	}
	j.passed += int64(len(hashes))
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
