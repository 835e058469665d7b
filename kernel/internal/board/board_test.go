package board

import (
	"context"
	"slices"
	"sync/atomic"
	"testing"
)

func TestTheBestOfferWinsWhoeverMakesIt(t *testing.T) {
	var b Board
	var seen []int64
	b.Reset(0, 5000, Gap{})
	b.OnImprove = func(_ []int32, profit int64) { seen = append(seen, profit) }
	FanOut(8, 1000, func(i int) { b.Offer([]int32{int32(i * 7 % 1000)}, int64(i*7%1000)) })
	if choice, profit := b.Best(nil); profit != 999 || choice[0] != 999 || b.Target() != 1000 || !slices.IsSorted(seen) || b.Closed() {
		t.Fatal(choice, profit, b.Target(), seen)
	}
	if b.Tighten(6000); b.Bound() != 5000 {
		t.Fatal("the bound rose to", b.Bound())
	}
	if b.Close(); !b.Closed() || b.Bound() != 999 {
		t.Fatal("closed at", b.Bound())
	}
}

func TestAGapRaisesTheTargetButNotWhatIsProved(t *testing.T) {
	var b Board
	b.Reset(0, 5000, Gap{Relative: 0.1, Offset: 905})
	b.Offer(nil, 100)
	if b.Close(); b.Target() != 201 || b.Bound() != 200 {
		t.Fatal(b.Target(), b.Bound())
	}
}

func TestAScreenSeesWhatReachesTheTargetAndNothingIsKept(t *testing.T) {
	var b Board
	var seen []int32
	b.Reset(10, 50, Gap{})
	b.Screen = func(choice []int32) { seen = append(seen, choice...) }
	for _, profit := range []int32{20, 9, 10} {
		b.Offer([]int32{profit}, int64(profit))
	}
	if !slices.Equal(seen, []int32{20, 10}) || b.Profit() != NoProfit || b.Target() != 10 {
		t.Fatal(seen, b.Profit(), b.Target())
	}
}

func TestTheFirstLimitReachedIsTheReason(t *testing.T) {
	var c Control
	ctx, cancel := context.WithCancel(t.Context())
	c.Reset(ctx, 0, 3)
	if !c.Claim(3) || c.Stopped() || c.Claim(1) {
		t.Fatal("the node limit is not 3")
	}
	if cancel(); !c.Stopped() || c.Reason() != OutOfNodes || c.Nodes() != 3 {
		t.Fatal(c.Reason(), c.Nodes())
	}
	if c.Reset(ctx, 0, 0); !c.Stopped() || c.Reason() != Cancelled {
		t.Fatal(c.Reason())
	}
}

func TestPhasesAddUpToTheElapsedTime(t *testing.T) {
	var c Control
	var entered []Phase
	c.OnPhase = func(p Phase) { entered = append(entered, p) }
	c.Reset(t.Context(), 0, 0)
	for _, p := range []Phase{Rooting, Rooting, Meeting} {
		c.Enter(p)
	}
	times, elapsed := c.Times()
	if times[Preparing]+times[Rooting]+times[Meeting] != elapsed || !slices.Equal(entered, []Phase{Preparing, Rooting, Meeting}) {
		t.Fatal(times, elapsed, entered)
	}
}

func TestMeansAreDividedAmongSharers(t *testing.T) {
	var sharers atomic.Int32
	sharers.Store(3)
	if workers, memory := (Means{Workers: 2, Memory: 900, Sharers: &sharers}).Now(); workers != 1 || memory != 300 {
		t.Fatal(workers, memory)
	}
}
