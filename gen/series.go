// Package gen makes the instances of Han, Leblet and Simon's "Hard Multidimensional
// Multiple Choice Knapsack Problems, an Empirical Study", and the older ones that it
// describes, as Groups; and problems of other kinds, as Shapes. A seed gives the same
// instance in every release and on every platform.
//
// Random draws are whole numbers, both ends included. Formula values are rounded half
// up to the chosen decimal places, weights are computed from the rounded profits, and
// capacities are rounded down.
package gen

import (
	"errors"
	"fmt"
	"slices"

	"github.com/mmkp/mmkp/kernel"
)

// Group is a family of instances.
type Group struct {
	name string
	// begin returns the function that fills each class, from 1, of one series.
	begin func(s *state, size Size) func(class int, profits, weights []int64)
	// capacity is nil where the group's usual instance is the middle level.
	capacity func(size Size, one, least, most int64) int64
}

// Compose returns the group with the given generating functions.
func Compose(name string, profit Profits, weight Weights) Group {
	if profit.fill == nil || weight.of == nil {
		return Group{name: name}
	}
	return Group{name: name, begin: func(s *state, size Size) func(int, []int64, []int64) {
		return func(class int, profits, weights []int64) {
			peak := profit.fill(s, class, profits)
			for at := range weights {
				weights[at] = weight.of(s, at%size.Dims+1, profits[at/size.Dims], peak)
			}
		}
	}}
}

// Name returns the group's name, as the study writes it.
func (g Group) Name() string { return g.name }

// Size is the study's P(m, n, l), and the decimal places of formula values, 0 to 6. The
// study's instances are Size{10, 5, 5, 2}.
type Size struct {
	Classes, Items, Dims int
	Decimals             int
}

// Validate returns the error that [Group.Series] would give for the size, or nil.
func (s Size) Validate() error {
	switch {
	case s.Classes < 1 || s.Items < 1 || s.Dims < 1:
		return fmt.Errorf("%d classes, %d items and %d dimensions: each must be at least 1", s.Classes, s.Items, s.Dims)
	case s.Decimals < 0 || s.Decimals > 6:
		return fmt.Errorf("%d decimal places: there can be 0 to 6", s.Decimals)
	case s.Dims > kernel.MaxDimensions:
		return fmt.Errorf("%d dimensions are more than the limit of %d", s.Dims, kernel.MaxDimensions)
	case s.Items > kernel.MaxItems/s.Classes:
		return fmt.Errorf("%d classes of %d items are more than the limit of %d items", s.Classes, s.Items,
			kernel.MaxItems)
	case s.Classes*s.Items > kernel.MaxWeights/s.Dims:
		return fmt.Errorf("%d items in %d dimensions are more than the limit of %d weights", s.Classes*s.Items, s.Dims,
			kernel.MaxWeights)
	}
	return nil
}

// Series is a set of items, which its instances share; they differ in capacity.
type Series struct {
	group  Group
	size   Size
	seed   uint64
	one    int64
	random bool
	items  *budgets
}

// Series draws the items of one series.
func (g Group) Series(size Size, seed uint64) (*Series, error) {
	if err := size.Validate(); err != nil {
		return nil, err
	}
	if g.begin == nil {
		return nil, errors.New("the group has no generating functions")
	}
	s := newState(seed, size.Decimals)
	series := &Series{group: g, size: size, seed: seed, one: s.one}
	series.items = newBudgets(size.Dims, size.Decimals, size.Decimals)
	fill := g.begin(s, size)
	profits := make([]int64, size.Items)
	weights := make([]int64, size.Items*size.Dims)
	for i := range size.Classes {
		fill(i+1, profits, weights)
		if s.err != nil {
			return nil, fmt.Errorf("%s: %w", g.name, s.err)
		}
		series.items.add(false, profits, weights)
		if slices.Max(series.items.most) > 1<<62 {
			return nil, fmt.Errorf("%s: the weights add up to too many digits; use fewer decimal places", g.name)
		}
	}
	series.random = s.drew
	return series, nil
}

// Random reports whether another seed would give other items.
func (s *Series) Random() bool { return s.random }

// Level returns the instance whose capacities lie level ÷ (levels + 1) of the way from
// the lightest total to the heaviest. Do not change its items, which are shared.
func (s *Series) Level(level, levels int) (kernel.Problem, error) {
	if level < 1 || level > levels {
		return kernel.Problem{}, fmt.Errorf("level %d is not from 1 to %d", level, levels)
	}
	return s.named(s.items.at(level, levels), fmt.Sprintf(" level %d", level)), nil
}

// Usual returns the instance with an older generator's own capacities, or else level 50
// of 100.
func (s *Series) Usual() kernel.Problem {
	if s.group.capacity == nil {
		problem, _ := s.Level(50, 100)
		return problem
	}
	return s.named(s.items.within(func(least, most int64) int64 {
		return s.group.capacity(s.size, s.one, least, most)
	}), "")
}

func (s *Series) named(p kernel.Problem, suffix string) kernel.Problem {
	if s.random {
		suffix = fmt.Sprintf(" seed %d%s", s.seed, suffix)
	}
	p.Name = fmt.Sprintf("%s P(%d,%d,%d)%s", s.group.name, s.size.Classes, s.size.Items, s.size.Dims, suffix)
	return p
}
