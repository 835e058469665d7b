package generators

import (
	"math/rand/v2"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
)

// Counted draws an instance of a few counts, spelt in digits, beside a few ordinary classes. Some counts are equal, or
// have two spellings for a value. Its rows pack or cover, and a planted choice nearly always fits.
func Counted(random *rand.Rand) *flat.Instance {
	signs, spread := make([]int64, 1+random.IntN(6)), oneOf[int64](random, 3, 9, 40, 40, 1<<48)
	for k := range signs {
		signs[k] = oneOf[int64](random, 1, 1, -1)
	}
	density := oneOf(random, 0.4, 0.6, 1)
	draw := func() item {
		it := make(item, 1+len(signs))
		it[0] = random.Int64N(spread)
		for k, sign := range signs {
			if random.Float64() < density {
				it[1+k] = sign * (1 + random.Int64N(spread))
				it[0] += it[1+k]
			}
		}
		return it
	}

	var classes []class
	spellings := [][][]int64{{{0, 1, 2, 3, 4, 5, 6, 7, 8}}, {{4, 8, 0}, {0, 2}, {1, 0}}, {{1, 3, 5, 6}, {0, 1}}}
	counted := draw()
	for range 1 + random.IntN(3) {
		if random.IntN(5) > 0 {
			counted = draw()
		}
		for _, counts := range oneOf(random, spellings...) {
			classes = append(classes, times(counted, counts...))
		}
	}
	ordinary := class{draw(), draw()}
	for range random.IntN(4) {
		if random.IntN(3) > 0 {
			ordinary = append(times(draw(), 3), draw())
		}
		classes = append(classes, ordinary)
	}
	random.Shuffle(len(classes), func(a, b int) { classes[a], classes[b] = classes[b], classes[a] })

	capacity, sparse := make([]int64, len(signs)), random.IntN(2) == 0
	for k := range capacity {
		capacity[k] = random.Int64N(spread) - int64(random.IntN(20)/19)
	}
	for _, items := range classes {
		plant(capacity, oneOf(random, items...))
	}
	return build(classes, capacity, sparse)
}

// times returns a class with some multiples of an item.
func times(it item, counts ...int64) class {
	items := make(class, len(counts))
	for j, count := range counts {
		for _, entry := range it {
			items[j] = append(items[j], count*entry)
		}
	}
	return items
}

// ProductMix returns an instance of counts from 0 to 255 in dense dimensions, with profits near their weights.
func ProductMix(seed uint64, products, dims int) *flat.Instance {
	random := rand.New(rand.NewPCG(seed, 0))
	digits := []int64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}
	var classes []class
	for range products {
		product := make(item, 1+dims)
		for k := range dims {
			product[1+k] = 1 + random.Int64N(60)
			product[0] += product[1+k]
		}
		product[0] *= 70 + random.Int64N(60)
		classes = append(classes, times(times(product, 16)[0], digits...), times(product, digits...))
	}
	return build(classes, slices.Repeat([]int64{int64(3000 * products)}, dims), false)
}
