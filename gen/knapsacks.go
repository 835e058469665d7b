package gen

import (
	"math/big"
	"slices"

	"github.com/mmkp/mmkp/kernel"
)

// classOf draws the profits and weights of a class of n items, with the range top.
type classOf func(s *state, n int, top int64) (profits, weights []int64)

// oneDimension returns a shape with one capacity. If a class has no usual number of items, it is one item that
// is taken or left.
func oneDimension(name, about string, usual Recipe, class classOf) Shape {
	return Shape{name, about, usual, func(s *state, r Recipe) (kernel.Problem, error) {
		b := newBudgets(1, 0, 0)
		for range r.Classes {
			profits, weights := class(s, max(1, r.Items), r.Range)
			b.add(r.Items == 0, profits, weights)
		}
		return b.at(r.Level, r.Levels), nil
	}}
}

// byWeight draws a class's weights in ascending order, and then the profit that goes with each.
func byWeight(profit func(s *state, w, top int64) int64) classOf {
	return func(s *state, n int, top int64) (profits, weights []int64) {
		weights = s.ascending(n, top)
		for _, w := range weights {
			profits = append(profits, profit(s, w, top))
		}
		return profits, weights
	}
}

func uncorrelatedProfit(s *state, _, top int64) int64 { return s.draw(1, top) }
func weakProfit(s *state, w, top int64) int64         { return max(1, w+s.draw(-top/10, top/10)) }
func almostProfit(s *state, w, top int64) int64       { return w + top/10 + s.draw(-top/500, top/500) }
func sumProfit(_ *state, w, _ int64) int64            { return w }
func ceilingProfit(_ *state, w, _ int64) int64        { return (w + 2) / 3 * 3 }

func multipleProfit(_ *state, w, top int64) int64 {
	if w%6 == 0 {
		return w + 3*top/10
	}
	return w + 2*top/10
}

func circleProfit(_ *state, w, top int64) int64 {
	return 2 * new(big.Int).Sqrt(big.NewInt(w*(4*top-w))).Int64() / 3
}

func strong(s *state, n int, top int64) (profits, weights []int64) {
	weights = s.ascending(n, top)
	for j, w := range weights {
		profits = append(profits, w+int64(j+1)*top/int64(10*n))
	}
	return profits, weights
}

func inverse(s *state, n int, top int64) (profits, weights []int64) {
	weights, profits = strong(s, n, top)
	return profits, weights
}

func similar(s *state, _ int, top int64) (profits, weights []int64) {
	return []int64{s.draw(1, 1000)}, []int64{s.draw(top, top+100)}
}

func zigzag(s *state, n int, top int64) (profits, weights []int64) {
	weights = s.ascending(n, top)
	return s.ascending(n, top), weights
}

// knapsackShapes are Pisinger's types of 0-1 knapsack, at sizes that test a solver.
func knapsackShapes() []Shape {
	shape := func(name, about string, classes int, top int64, class classOf) Shape {
		usual := Recipe{Classes: classes, Range: top, Level: 37, Levels: 100}
		return oneDimension("knapsack-"+name, "yes-or-no items: "+about, usual, class)
	}
	return []Shape{
		shape("uncorrelated", "p is drawn as w is", 10000, 1e6, byWeight(uncorrelatedProfit)),
		shape("weak", "p is within R/10 of w", 10000, 1e6, byWeight(weakProfit)),
		shape("strong", "p = w + R/10", 1000, 1e6, strong),
		shape("inverse", "w = p + R/10", 2000, 1e5, inverse),
		shape("almost", "p is within R/500 of w + R/10", 2000, 1e5, byWeight(almostProfit)),
		shape("sum", "p = w", 1000, 1e7, byWeight(sumProfit)),
		shape("similar", "w is from R to R + 100, and p up to 1,000", 10000, 1e5, similar),
		shape("ceiling", "p is w rounded up to a multiple of 3", 5000, 1e5, byWeight(ceilingProfit)),
		shape("multiple", "p = w + 3R/10 if 6 divides w, or else w + 2R/10", 2000, 1000, byWeight(multipleProfit)),
		shape("circle", "p = 2/3 of the root of w(4R − w)", 2000, 1000, byWeight(circleProfit)),
	}
}

// choiceShapes are Pisinger's types of multiple-choice knapsack.
func choiceShapes() []Shape {
	shape := func(name, about string, classes, items int, top int64, class classOf) Shape {
		usual := Recipe{Classes: classes, Items: items, Range: top, Level: 50, Levels: 100}
		return oneDimension("choices-"+name, "one item of each class: "+about, usual, class)
	}
	return []Shape{
		shape("uncorrelated", "p is drawn as w is", 1000, 100, 1e5, byWeight(uncorrelatedProfit)),
		shape("weak", "p is within R/10 of w", 1000, 100, 1e5, byWeight(weakProfit)),
		shape("strong", "item j of n has p = w + jR/10n", 1000, 10, 1e5, strong),
		shape("sum", "p = w", 200, 10, 1e7, byWeight(sumProfit)),
		shape("zigzag", "p and w are drawn apart, and both sorted", 1000, 100, 1e5, zigzag),
	}
}

// ascending draws numbers from 1 to top, and sorts them.
func (s *state) ascending(count int, top int64) []int64 {
	numbers := make([]int64, count)
	for j := range numbers {
		numbers[j] = s.draw(1, top)
	}
	slices.Sort(numbers)
	return numbers
}
