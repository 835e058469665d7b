// Package generators makes random flat instances for tests, and solves them by brute force.
package generators

import (
	"math/rand/v2"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
)

// An item is its profit, and then its weight in each dimension.
type (
	item  = []int64
	class = []item
)

// build labels each item by its index.
func build(classes []class, capacity []int64, sparse bool) *flat.Instance {
	dims := make([]int32, len(capacity))
	for k := range dims {
		dims[k] = int32(k)
	}
	in := new(flat.Instance)
	in.BeginSized(flat.Size{Classes: len(classes), Items: len(slices.Concat(classes...)), Sparse: sparse}, capacity)
	for _, items := range classes {
		for _, it := range items {
			in.AddColumn(int32(in.Items()), it[0], dims, it[1:])
		}
		in.EndClass()
	}
	in.Finish()
	return in
}

// plant adds room for an item to the capacities.
func plant(capacity []int64, it item) {
	for k, weight := range it[1:] {
		capacity[k] += weight
	}
}

func oneOf[T any](random *rand.Rand, values ...T) T { return values[random.IntN(len(values))] }

// Instance draws an instance of up to the given number of classes. Among its kinds
// are ties, correlation, negative and huge numbers, tight capacities, and orbits:
// shuffled and shifted copies of a class, some of them one unit off.
func Instance(random *rand.Rand, mostClasses int) *flat.Instance {
	dims, correlated := 1+random.IntN(4), random.IntN(2) == 0
	spread := oneOf[int64](random, 2, 4, 10, 10, 30, 1000, 1<<54)
	copying := oneOf(random, 0, 0, 0.5, 0.9)
	var classes []class
	for range 1 + random.IntN(mostClasses) {
		if len(classes) > 0 && random.Float64() < copying {
			classes = append(classes, disguise(random, oneOf(random, classes...)))
			continue
		}
		items := make(class, 1+random.IntN(4))
		for j := range items {
			items[j] = item{random.Int64N(spread/2+1) - spread/4}
			for range dims {
				weight := random.Int64N(spread) - spread/4
				items[j] = append(items[j], weight)
				if correlated {
					items[j][0] += weight
				}
			}
		}
		classes = append(classes, items)
	}

	capacity := make([]int64, dims)
	for _, items := range classes {
		plant(capacity, oneOf(random, items...))
	}
	for k := range capacity {
		capacity[k] += oneOf(random, 0, 0, -1, 1, spread/2, spread, -spread/2, 100*min(spread, 1000))
	}
	return build(classes, capacity, false)
}

func disguise(random *rand.Rand, original class) (items class) {
	for _, j := range random.Perm(len(original)) {
		items = append(items, slices.Clone(original[j]))
	}
	for column := range items[0] {
		shift := random.Int64N(7) - 3
		for _, it := range items {
			it[column] += shift
		}
	}
	if random.IntN(6) == 0 {
		items[0][random.IntN(len(items[0]))]++
	}
	return items
}

// Sparse draws an instance of up to the given number of classes, in the sparse layout, whose items
// each use a few of its dimensions. Some weights are negative, as from lower limits.
func Sparse(random *rand.Rand, mostClasses int) *flat.Instance {
	dims, spread := 2+random.IntN(10), oneOf[int64](random, 1, 3, 10, 1000, 1<<50)
	classes, capacity := make([]class, 1+random.IntN(mostClasses)), make([]int64, dims)
	for i := range classes {
		for range 1 + random.IntN(4) {
			it := make(item, 1+dims)
			for _, k := range slices.Sorted(slices.Values(random.Perm(dims)[:random.IntN(min(dims, 3)+1)])) {
				it[1+k] = (1 + random.Int64N(spread)) * oneOf[int64](random, -1, 1, 1, 1, 1, 1, 1, 1)
				it[0] += it[1+k]
			}
			classes[i] = append(classes[i], it)
		}
		plant(capacity, classes[i][0])
	}
	for k := range capacity {
		capacity[k] += oneOf(random, 0, 0, 1, spread/2, spread, spread, -int64(random.IntN(4)/3))
	}
	for _, it := range slices.Concat(classes...) {
		it[0] += random.Int64N(spread + 5)
	}
	return build(classes, capacity, true)
}

// Either draws from Instance or from Sparse.
func Either(random *rand.Rand, mostClasses int) *flat.Instance {
	return oneOf(random, Sparse, Instance)(random, mostClasses)
}

// Structured draws a sparse instance of up to the given number of classes, whose relaxation is
// weak. Its dimensions are a mixture of conflicts, small knapsacks, huge ones, covers and
// implications, all of which one planted choice nearly always fits. Some classes are twins.
func Structured(random *rand.Rand, mostClasses int) *flat.Instance {
	spreads := make([]int64, 2+random.IntN(mostClasses))
	for k := range spreads {
		spreads[k] = oneOf[int64](random, 1, 1, 3, 9, 40, -1, -9, 1<<55)
	}
	density, widest := 0.15+0.4*random.Float64(), 2+random.IntN(4)
	profits, twins := oneOf[int64](random, 3, 30, 1000, 1<<50), random.IntN(4) == 0
	capacity := make([]int64, len(spreads))
	var classes []class
	for range mostClasses/2 + random.IntN(mostClasses/2+1) {
		items := make(class, 2+random.IntN(widest-1))
		for j := range items {
			items[j] = make(item, 1+len(spreads))
		}
		for _, it := range items[random.IntN(2):] {
			for k, spread := range spreads {
				if random.Float64() < density {
					it[1+k] = 1 + random.Int64N(max(spread, -spread))
					if spread < 0 && random.IntN(3) > 0 {
						it[1+k] *= -1
					}
					it[0] += random.Int64N(profits)
				}
			}
		}
		if twins && len(classes) > 0 && random.IntN(2) == 0 {
			items = classes[len(classes)-1]
		}
		classes = append(classes, items)
		plant(capacity, items[min(random.IntN(len(items)), random.IntN(len(items)))])
	}
	for k, spread := range spreads {
		capacity[k] += random.Int64N(max(spread, -spread)+1) - int64(random.IntN(20)/19)
	}
	return build(classes, capacity, true)
}

// Correlated returns an instance that is hard for its size, like the OR-Library's.
func Correlated(seed uint64, classes, dims int) *flat.Instance {
	const items = 10
	random, all := rand.New(rand.NewPCG(seed, 0)), make([]class, classes)
	for i := range all {
		for range items {
			it := item{random.Int64N(50)}
			for k := range dims {
				it = append(it, random.Int64N(10))
				it[0] += it[1+k] * int64(2+k%5)
			}
			all[i] = append(all[i], it)
		}
	}
	return build(all, slices.Repeat([]int64{int64(4 * classes)}, dims), false)
}
