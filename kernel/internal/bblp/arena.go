package bblp

import (
	"sync"
	"sync/atomic"

	"github.com/mmkp/mmkp/lp"
)

// slot names a queued node's snapshot in the arena.
type slot uint32

// arena stores snapshots in chunks that hold no pointers, so the collector never
// scans them. Workers queue few of their nodes, so one lock is enough.
type arena struct {
	words    int // of a snapshot
	perChunk int
	live     atomic.Int64

	store struct {
		sync.Mutex
		chunks [][]uint64
		next   slot // the first never used
		free   slot // the last released; each holds the one before in its first word
	}
}

const (
	noSlot     = ^slot(0)
	chunkWords = 1 << 11
	// queueBytes is a node's share of a heap, which needs room to grow by copying.
	queueBytes = 72
)

func (a *arena) reset(words int) {
	if words > chunkWords || a.words > chunkWords {
		a.store.chunks = nil
	}
	a.words, a.perChunk = words, max(1, chunkWords/words)
	a.store.next, a.store.free = 0, noSlot
	a.live.Store(0)
}

func (a *arena) locate(at slot) lp.Snapshot {
	return a.store.chunks[int(at)/a.perChunk][int(at)%a.perChunk*a.words:][:a.words]
}

func (a *arena) allocate() (slot, lp.Snapshot) {
	a.live.Add(1)
	store := &a.store
	store.Lock()
	defer store.Unlock()
	at := store.free
	if at != noSlot {
		store.free = slot(a.locate(at)[0])
		return at, a.locate(at)
	}
	at = store.next
	store.next++
	if int(at)/a.perChunk == len(store.chunks) {
		store.chunks = append(store.chunks, make([]uint64, max(chunkWords, a.words)))
	}
	return at, a.locate(at)
}

func (a *arena) snapshot(at slot) lp.Snapshot {
	a.store.Lock()
	defer a.store.Unlock()
	return a.locate(at)
}

func (a *arena) release(at slot) {
	a.live.Add(-1)
	a.store.Lock()
	defer a.store.Unlock()
	a.locate(at)[0], a.store.free = uint64(a.store.free), at
}

// used returns the bytes that the queued nodes need. It is past any limit before
// the slots can run out.
func (a *arena) used() int64 {
	live := a.live.Load()
	if live > 1<<31 {
		return 1<<63 - 1
	}
	return live * int64(8*a.words+queueBytes)
}
