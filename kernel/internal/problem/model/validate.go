package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
)

// The largest problem.
const (
	MaxItems            = 1 << 25
	MaxDimensions       = 1 << 10
	MaxSparseDimensions = 100_000
	MaxWeights          = 1 << 29
)

// Validate says what is wrong with a user's problem, and where.
func (p *Problem) Validate() error {
	items, dimensions := 0, len(p.Dimensions)
	for i := range p.Classes {
		items += len(p.Classes[i].Items)
	}
	switch {
	case dimensions > MaxSparseDimensions:
		return fmt.Errorf("%d dimensions are more than the limit of %d", dimensions, MaxSparseDimensions)
	case len(p.Classes) > MaxItems:
		return fmt.Errorf("%d classes are more than the limit of %d", len(p.Classes), MaxItems)
	case items > MaxItems:
		return fmt.Errorf("%d items are more than the limit of %d", items, MaxItems)
	case items == 0 && dimensions > MaxDimensions:
		return p.tooDense(items)
	}
	for k, dimension := range p.Dimensions {
		for _, limit := range [...]*decimal.Number{dimension.Min, dimension.Max} {
			if limit != nil && limit.Validate() != nil {
				return fmt.Errorf("%s: the limit %s %w", p.DimensionLabel(k), limit, limit.Validate())
			}
		}
	}
	dense := 0
	for i := range p.Classes {
		class := &p.Classes[i]
		if take := class.Take; take != nil && (take.Min < 0 || take.Min > take.Max) {
			return fmt.Errorf("%s: cannot take from %d to %d items", p.ClassLabel(i), take.Min, take.Max)
		}
		for j := range class.Items {
			item := &class.Items[j]
			if item.Sparse == nil {
				dense++
				if dimensions > MaxDimensions || int64(dense)*int64(dimensions) > MaxWeights {
					return p.tooDense(items)
				}
				if len(item.Weights) == dimensions && item.Copies >= 0 && decimal.AllWhole(item.Value, item.Weights) {
					continue // the usual case, and quick to see
				}
			}
			if err := p.validateItem(item); err != nil {
				return fmt.Errorf("%s: %w", p.ItemLabel(i, j), err)
			}
		}
	}
	if dense < items {
		return p.ValidateSpread()
	}
	return nil
}

func (p *Problem) tooDense(items int) error {
	if len(p.Dimensions) > MaxDimensions {
		return fmt.Errorf("%d dimensions are more than the limit of %d; with sparse weights it is %d",
			len(p.Dimensions), MaxDimensions, MaxSparseDimensions)
	}
	return fmt.Errorf("%d items in %d dimensions are more than the limit of %d weights", items, len(p.Dimensions),
		MaxWeights)
}

// ValidateSpread counts the weights that the search will hold. It makes them all positive, so a
// weight that helps to meet a limit gives each other item of its class one in that dimension.
func (p *Problem) ValidateSpread() error {
	var weights int64
	lastClass := make([]int32, len(p.Dimensions)) // from 1: the last to be given weights there
	for i := range p.Classes {
		items := p.Classes[i].Items
		for j := range items {
			for k, weight := range items[j].NonZeros {
				weights++
				if d := &p.Dimensions[k]; lastClass[k] != int32(i+1) &&
					(d.Min != nil && weight.Sign() > 0 || d.Max != nil && weight.Sign() < 0) {
					lastClass[k] = int32(i + 1)
					weights += int64(len(items) - 1)
				}
			}
		}
	}
	if weights > MaxWeights {
		return fmt.Errorf("the problem needs %d weights, more than the limit of %d; a lower limit counts for "+
			"every item of a class that uses it", weights, MaxWeights)
	}
	return nil
}

func (p *Problem) validateItem(item *Item) error {
	if item.Sparse != nil {
		if err := p.validateSparse(item); err != nil {
			return err
		}
	} else if len(item.Weights) != len(p.Dimensions) {
		return fmt.Errorf("has %d weights, but the problem has %d dimensions", len(item.Weights), len(p.Dimensions))
	}
	if item.Copies < 0 {
		return fmt.Errorf("has %d copies", item.Copies)
	}
	if err := item.Value.Validate(); err != nil {
		return fmt.Errorf("the value %s %w", item.Value, err)
	}
	for at, weight := range item.Listed() {
		if err := weight.Validate(); err != nil {
			return fmt.Errorf("%s: the weight %s %w", p.DimensionLabel(item.Dimension(at)), weight, err)
		}
	}
	return nil
}

func (p *Problem) validateSparse(item *Item) error {
	dimensions := item.Sparse.Dimensions
	switch {
	case len(item.Weights) > 0:
		return errors.New("has both dense and sparse weights")
	case len(dimensions) != len(item.Sparse.Weights):
		return fmt.Errorf("has %d sparse weights for %d dimensions", len(item.Sparse.Weights), len(dimensions))
	}
	for at, k := range dimensions {
		if k < 0 || int(k) >= len(p.Dimensions) {
			return fmt.Errorf("has a weight in dimension %d, but the problem has %d, counted from 0", k,
				len(p.Dimensions))
		}
		if at > 0 && k <= dimensions[at-1] {
			return fmt.Errorf("lists dimension %d after %d; they must ascend", k, dimensions[at-1])
		}
	}
	return nil
}

// ValidateChoice says why a choice does not name an item of each class, if it does not.
func (p *Problem) ValidateChoice(choice []int) error {
	if len(choice) != len(p.Classes) {
		return fmt.Errorf("the choice has %d entries, but the problem has %d classes", len(choice), len(p.Classes))
	}
	for i, j := range choice {
		switch class := &p.Classes[i]; {
		case j == -1 && !class.Optional && class.Take == nil:
			return fmt.Errorf("the choice takes nothing from %s, which is not optional", p.ClassLabel(i))
		case j < -1 || j >= len(class.Items):
			return p.noSuchItem(i, j)
		case class.Take != nil:
			if err := p.validateTotal(i, min(j+1, 1)); err != nil {
				return err
			}
		}
	}
	return nil
}

// ValidateTaken says which count of a class or an item a list breaks, if any.
func (p *Problem) ValidateTaken(taken []Taken) error {
	byItem := func(a, b Taken) int { return cmp.Or(cmp.Compare(a.Class, b.Class), cmp.Compare(a.Item, b.Item)) }
	if !slices.IsSortedFunc(taken, byItem) {
		taken = slices.SortedFunc(slices.Values(taken), byItem)
	}
	totals := make([]int, len(p.Classes))
	for at, t := range taken {
		if t.Class < 0 || t.Class >= len(p.Classes) {
			return fmt.Errorf("the choice takes from class %d, but the problem has %d, counted from 0", t.Class,
				len(p.Classes))
		}
		items := p.Classes[t.Class].Items
		switch {
		case t.Item < 0 || t.Item >= len(items):
			return p.noSuchItem(t.Class, t.Item)
		case at > 0 && byItem(t, taken[at-1]) == 0:
			return fmt.Errorf("the choice lists %s twice", p.ItemLabel(t.Class, t.Item))
		case t.Count < 0 || t.Count > max(1, items[t.Item].Copies):
			return fmt.Errorf("the choice takes %d of %s, which may be taken at most %d", t.Count,
				p.ItemLabel(t.Class, t.Item), max(1, items[t.Item].Copies))
		}
		totals[t.Class] += min(t.Count, Unlimited-totals[t.Class])
	}
	for i, total := range totals {
		if err := p.validateTotal(i, total); err != nil {
			return err
		}
	}
	return nil
}

func (p *Problem) noSuchItem(class, item int) error {
	return fmt.Errorf("the choice takes item %d of %s, which has %d items, counted from 0", item, p.ClassLabel(class),
		len(p.Classes[class].Items))
}

func (p *Problem) validateTotal(class, total int) error {
	switch take := p.Classes[class].Range(); {
	case total == 0 && p.Classes[class].Optional:
	case total < take.Min:
		return fmt.Errorf("the choice takes %d from %s, which must give at least %d", total, p.ClassLabel(class),
			take.Min)
	case total > take.Max:
		return fmt.Errorf("the choice takes %d from %s, which may give at most %d", total, p.ClassLabel(class),
			take.Max)
	}
	return nil
}
