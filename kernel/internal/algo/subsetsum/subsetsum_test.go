package subsetsum

import (
	"math/rand/v2"
	"testing"
)

func TestTotalsAgreeWithATable(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 0))
	var set Set
	for round := range 1000 {
		limit := random.Int64N(700)
		reached := make([]bool, limit+1)
		reached[0] = true
		set.Begin(limit)
		for range random.IntN(6) {
			numbers := []int64{random.Int64N(300), 64 * random.Int64N(4), random.Int64N(900)}[:random.IntN(4)]
			set.Add(numbers, nil)
			for total := limit; total >= 0; total-- {
				for _, number := range numbers {
					reached[total] = reached[total] || number <= total && reached[total-number]
				}
			}
		}
		below := int64(0)
		for v := range limit + 1 {
			if reached[v] {
				below = v
			}
			if set.Has(v) != reached[v] || set.Floor(v) != below {
				t.Fatalf("round %d: floor of %d is %d, want %d", round, v, set.Floor(v), below)
			}
		}
	}
}

func TestALargeSetHeedsAStop(t *testing.T) {
	var set Set
	set.Begin(1 << 20)
	stopped := func() bool { return true }
	if set.Add([]int64{1 << 19}, stopped) && set.Add([]int64{1}, stopped) {
		t.Fatal("it went on")
	}
}
