package serve

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/kernel"
)

// arrays is a problem that needs none of a table's rules: values, weights and limits.
type arrays struct {
	// sizes has the number of items in each class. If it is empty, each item is a class that
	// may be left empty.
	sizes           *cells
	values, weights *cells // an item's weights are adjacent
	upper, lower    *cells // one for each dimension; a blank or an infinity on that side is no limit
}

// decodeArrays reads the fields name, sense, sizes, values, weights, upper and lower.
func decodeArrays(fields message) (p kernel.Problem, err error) {
	if len(fields) != 7 {
		return p, errMalformed
	}
	a := arrays{
		sizes: decodeCells(fields[2]), values: decodeCells(fields[3]), weights: decodeCells(fields[4]),
		upper: decodeCells(fields[5]), lower: decodeCells(fields[6]),
	}
	if !a.consistent() {
		return p, errMalformed
	}
	p.Dimensions = make([]kernel.Dimension, a.upper.count)
	for k := range p.Dimensions {
		upper, upperErr := limit(a.upper, "max", k, +1)
		lower, lowerErr := limit(a.lower, "min", k, -1)
		if err := cmp.Or(upperErr, lowerErr); err != nil {
			return p, err
		}
		p.Dimensions[k] = kernel.Dimension{Name: "w" + strconv.Itoa(k+1), Min: lower, Max: upper}
	}
	p.Classes, err = a.classes()
	if err == nil {
		p.Name, p.Minimize = string(fields[0]), string(fields[1]) == "min"
	}
	return p, err
}

func (a *arrays) consistent() bool {
	if slices.Contains([]*cells{a.sizes, a.values, a.weights, a.upper, a.lower}, nil) || a.sizes.kind != int64Cells {
		return false
	}
	left := int64(a.values.count)
	for i := range a.sizes.count {
		size := a.sizes.integer(i)
		if size < 0 || size > left {
			return false
		}
		left -= size
	}
	width := a.upper.count
	return (left == 0 || a.sizes.count == 0) && a.lower.count == width && a.weights.count == a.values.count*width
}

func limit(limits *cells, keyword string, k, sign int) (*kernel.Number, error) {
	if value, _ := limits.float(k); math.IsInf(value, sign) || limits.kind == textCells && limits.texts[k] == "" {
		return nil, nil
	}
	n, err := limits.number(k)
	if err != nil {
		return nil, fmt.Errorf("%s[%d]: %w", keyword, k, err)
	}
	return &n, nil
}

// classes names each class and item by its index.
func (a *arrays) classes() (classes []kernel.Class, err error) {
	flat, width := a.sizes.count == 0, a.upper.count
	classes = buffer.Zeroed[kernel.Class](nil, cmp.Or(a.sizes.count, a.values.count))
	items := buffer.Zeroed[kernel.Item](nil, a.values.count)
	weights := buffer.Zeroed[kernel.Number](nil, a.weights.count)
	row := 0
	for i := range classes {
		size := 1
		if !flat {
			size = int(a.sizes.integer(i))
		}
		classes[i] = kernel.Class{Name: strconv.Itoa(i), Optional: flat, Items: items[row:][:size:size]}
		for j := range size {
			item := &items[row]
			item.Name, item.Weights = classes[i].Name, weights[row*width:][:width:width]
			if !flat {
				item.Name = strconv.Itoa(j)
			}
			item.Value, err = a.values.number(row)
			if err != nil {
				return nil, fmt.Errorf("classes[%d], items[%d]: value: %w", i, j, err)
			}
			for k := range width {
				item.Weights[k], err = a.weights.number(row*width + k)
				if err != nil {
					return nil, fmt.Errorf("classes[%d], items[%d]: weights[%d]: %w", i, j, k, err)
				}
			}
			row++
		}
	}
	return classes, nil
}
