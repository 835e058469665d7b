package gen

import "github.com/mmkp/mmkp/kernel"

// layerShapes choose a number of bits for each layer of a neural network.
func layerShapes() []Shape {
	return []Shape{
		{"layers", "4 or 8 bits a layer, with a few distinct sizes",
			Recipe{Classes: 400, Dims: 1, Level: 3, Levels: 7}, layers},
		{"forbidden", `small errors to add up, with 1e20 for "never"`,
			Recipe{Classes: 60, Level: 1, Levels: 3}, forbidden},
	}
}

// layerSizes are parameter counts, each with its share of the layers in per cent.
var layerSizes = [...]struct{ size, share int64 }{
	{1638400, 70}, {409600, 15}, {14745600, 3}, {921600, 3}, {3686400, 3}, {819200, 2}, {1843200, 2}, {204800, 2},
}

// layers weighs a layer's bits in units that are rounded to two places. In each dimension after
// the first, every size has a factor of its own, from 0.5 to 1.5.
func layers(s *state, r Recipe) (kernel.Problem, error) {
	const bitsInUnit, even = 523636, 1000 // 5,236.36, and a factor of 1
	var weights [len(layerSizes)][]int64
	for kind, layer := range layerSizes {
		weights[kind] = make([]int64, 2*r.Dims)
		for k := range r.Dims {
			factor := int64(even)
			if k > 0 {
				factor = s.draw(even/2, 3*even/2)
			}
			for j, bits := range [...]int64{4, 8} {
				weights[kind][j*r.Dims+k] = roundDiv(100*100*layer.size*bits*factor, bitsInUnit*even)
			}
		}
	}
	b := newBudgets(r.Dims, 3, 2)
	for range r.Classes {
		kind := 0
		for draw := s.draw(1, 100); draw > layerSizes[kind].share; kind++ {
			draw -= layerSizes[kind].share
		}
		score := s.draw(30_000, 60_000)
		b.add(false, []int64{score, score + s.draw(20_000, 28_000)}, weights[kind])
	}
	return b.at(r.Level, r.Levels), nil
}

// forbidden offers each layer whole, halved or quartered. A tenth of them must not be quartered.
func forbidden(s *state, r Recipe) (kernel.Problem, error) {
	b := newBudgets(1, 7, 0)
	b.problem.Minimize = true
	for i := range r.Classes {
		size, loss := s.draw(3, 40), s.draw(500, 1000)<<s.draw(0, 4)
		b.add(false, []int64{0, loss, 16 * loss}, []int64{4 * size, 2 * size, size})
		if s.draw(1, 10) == 1 {
			b.problem.Classes[i].Items[2].Value = kernel.Decimal(1, 20)
		}
	}
	return b.at(r.Level, r.Levels), nil
}
