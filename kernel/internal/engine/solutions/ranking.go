package solutions

import (
	"cmp"
	"container/heap"
	"encoding/binary"
	"math"
	"slices"
)

// list is the part of a pool that keeps several choices.
type list struct {
	// SymmetricCopies is how many of the choices that differ from one only among interchangeable classes the
	// search must show with it.
	SymmetricCopies int

	keep   int // how many choices are wanted
	others runnersUp
	spell  func(choice []int) string
	listed map[string]bool // the keys of those kept
	key    []byte          // scratch space
}

// byRank orders entries from the best. Of two with equal gains, the one found first ranks higher.
func byRank(a, b *Entry) int { return cmp.Or(b.Gain.Cmp(a.Gain), cmp.Compare(a.arrival, b.arrival)) }

// runnersUp is a heap of the entries below the best, with the lowest in rank on top.
type runnersUp []*Entry

func (h runnersUp) Len() int           { return len(h) }
func (h runnersUp) Less(i, j int) bool { return byRank(h[i], h[j]) > 0 }
func (h runnersUp) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *runnersUp) Push(entry any)    { *h = append(*h, entry.(*Entry)) }

func (h *runnersUp) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

// KeepBest asks for so many of the best choices, not one. Up to so many spellings, which spell gives one
// string, may stand for the same choice. Call it before the search.
func (pool *Pool) KeepBest(count, spellings int, spell func(choice []int) string) {
	pool.keep = count
	pool.listed = map[string]bool{}
	if spellings > 1 {
		pool.spell = spell
	}
	if count > 1 { // among that many symmetric copies of a choice, count are distinct
		pool.SymmetricCopies = min(count, math.MaxInt/spellings)*spellings - 1
	}
	if best := pool.Best(); best != nil {
		best.key = string(pool.keyOf(best.Choice))
		pool.listed[best.key] = true
	}
}

// keyOf returns what tells a choice from the others. It is valid until the next call.
func (pool *Pool) keyOf(choice []int) []byte {
	pool.key = pool.key[:0]
	if pool.spell != nil {
		return append(pool.key, pool.spell(choice)...)
	}
	for _, item := range choice {
		pool.key = binary.AppendVarint(pool.key, int64(item))
	}
	return pool.key
}

// Lists reports whether more than the best choice is wanted.
func (pool *Pool) Lists() bool { return pool.keep > 1 }

// Ranked returns the choices kept, the best first.
func (pool *Pool) Ranked() []*Entry {
	if pool.Best() == nil {
		return nil
	}
	ranked := append([]*Entry{pool.Best()}, pool.others...)
	slices.SortFunc(ranked, byRank)
	return ranked
}

// last returns the entry that a choice must beat to be kept, or nil while there is room.
func (pool *Pool) last() *Entry {
	switch {
	case !pool.Lists():
		return pool.Best()
	case len(pool.others) < pool.keep-1:
		return nil
	}
	return pool.others[0]
}

// addRunnerUp keeps an entry below the best, and drops the last if that makes too many. The dropped
// choice cannot beat the new last one, so its key need not be remembered.
func (pool *Pool) addRunnerUp(entry Entry) {
	heap.Push(&pool.others, &entry)
	if len(pool.others) == pool.keep {
		delete(pool.listed, heap.Pop(&pool.others).(*Entry).key)
	}
}
