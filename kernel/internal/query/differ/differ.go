// Package differ states, as more dimensions of a problem, that a choice must differ from earlier ones.
//
// It counts rows. A row is one item, or several that stand for the same thing, such as one player in
// each position that he can fill.
package differ

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
)

// maxWeights keeps the levels of counts from exhausting the memory.
const maxWeights = 1 << 24

// builder adds rules to a copy of a user's problem, whose classes and dimensions stay first.
type builder struct {
	model.Problem
	items   map[int][]*model.Item // by row
	most    map[int]int           // how often each row can be taken
	earlier []map[int]int         // how often each earlier choice takes each row
}

// Problem returns a valid problem with a rule against each earlier choice. If least is 0, a choice must take
// other rows than each. Otherwise it must take at least so many items beyond those of each, every copy counted.
//
// If rowOf is nil, each item is a row of its own. Otherwise the problem must not allow a row more often than
// it allows one of the row's items.
func Problem(
	user *model.Problem, rowOf func(class, item int) int, earlier [][]model.Taken, least int,
) (*model.Problem, error) {
	b := &builder{Problem: *user, items: map[int][]*model.Item{}, most: map[int]int{}}
	b.Dimensions = slices.Clone(user.Dimensions)
	b.Classes = slices.Clone(user.Classes)
	rows := make([][]int, len(user.Classes))
	for i := range b.Classes {
		class := &b.Classes[i]
		class.Items = slices.Clone(class.Items)
		for j := range class.Items {
			class.Items[j] = class.Items[j].SparseCopy()
			row := len(b.items)
			if rowOf != nil {
				row = rowOf(i, j)
			}
			rows[i] = append(rows[i], row)
			b.items[row] = append(b.items[row], &class.Items[j])
			b.most[row] = max(b.most[row], min(max(1, class.Items[j].Copies), class.Range().Max))
		}
	}
	for _, taken := range earlier {
		counts := map[int]int{}
		for _, t := range taken {
			counts[rows[t.Class][t.Item]] += t.Count
		}
		b.earlier = append(b.earlier, counts)
	}
	if least == 0 {
		return &b.Problem, b.exclude()
	}
	return &b.Problem, b.requireMore(least)
}

// exclude adds a no-good cut for each earlier choice: a row must be added or dropped.
func (b *builder) exclude() error {
	for _, most := range b.most {
		if most > 1 {
			return errors.New("the best choices of a problem whose rows have copies, and stand in several classes, " +
				"can be listed only with Options.Differ")
		}
	}
	for _, counts := range b.earlier {
		dimension := b.addDimension(1 - len(counts))
		for row := range b.items {
			b.addWeight(row, dimension, 1-2*counts[row])
		}
	}
	return nil
}

// requireMore adds Σ max(0, count − earlier count) ≥ least for each earlier choice, where the sum is over the rows.
//
// A term is linear if the earlier count is 0, and vanishes if it is the most possible. For the others, the row gets a
// class that picks a level which its count must reach, and the level has the terms as its weights.
func (b *builder) requireMore(least int) error {
	first := len(b.Dimensions)
	levels, weights := map[int][]int{}, 0
	for _, counts := range b.earlier {
		dimension := b.addDimension(least)
		for row := range b.items {
			if counts[row] == 0 {
				b.addWeight(row, dimension, 1)
			}
		}
		for row, count := range counts {
			for more := range min(least, b.most[row]-count) { // a greater term does no more for the sum
				levels[row] = append(levels[row], count+more+1)
				weights += len(b.earlier)
				if weights > maxWeights {
					return fmt.Errorf("Options.Differ is %d, which is too many copies to keep track of", least)
				}
			}
		}
	}
	for _, row := range slices.Sorted(maps.Keys(levels)) {
		reached := b.addDimension(0)
		b.addWeight(row, reached, 1)
		class := model.Class{Optional: true}
		slices.Sort(levels[row])
		for _, level := range slices.Compact(levels[row]) {
			item := model.Item{Sparse: new(model.Sparse)}
			for at, counts := range b.earlier {
				if count := counts[row]; count > 0 && count < level {
					item.Sparse.Add(first+at, decimal.Int(int64(min(level-count, least))))
				}
			}
			item.Sparse.Add(reached, decimal.Int(int64(-level)))
			class.Items = append(class.Items, item)
		}
		b.Classes = append(b.Classes, class)
	}
	return nil
}

// addDimension adds a dimension with a lower limit, and returns its index.
func (b *builder) addDimension(least int) int {
	b.Dimensions = append(b.Dimensions, model.Dimension{Min: new(decimal.Int(int64(least)))})
	return len(b.Dimensions) - 1
}

// addWeight gives a row's items a weight in the newest dimension.
func (b *builder) addWeight(row, dimension, weight int) {
	for _, item := range b.items[row] {
		item.Sparse.Add(dimension, decimal.Int(int64(weight)))
	}
}
