package jsondoc

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/notation"
	"github.com/mmkp/mmkp/kernel"
)

func (r *reader) readItems() []kernel.Item {
	first, more := len(r.items), r.open('[')
	var item *kernel.Item
	defer r.within(func() string { return place("items", len(r.items)-1-first, item.Name) + ": " })
	for ; more; more = r.more(']') {
		r.items = append(r.items, kernel.Item{})
		item = &r.items[len(r.items)-1]
		start := r.at
		if !r.readPlainItem(item) {
			r.at, r.field = start, itemsField
			r.readItem(item)
		}
		r.stored += int64(cap(item.Weights))
		if len(r.items)%1024 == 0 {
			r.requireFit(0, len(r.items), r.stored)
		}
	}
	return slices.Clip(r.items[first:])
}

var itemsField, weightsField = []byte("items"), []byte("weights")

// readPlainItem is a short cut for an item just as [Write] spells it, with no name and with dense weights.
func (r *reader) readPlainItem(item *kernel.Item) bool {
	if !r.accept(`{"value":`) {
		return false
	}
	item.Value, r.at = notation.Leading(r.text, r.at)
	if r.at == 0 || !r.accept(`,"weights":[`) || r.peek() == ']' {
		return false
	}
	r.field = weightsField
	r.readDense(item, true)
	return r.accept("}")
}

func (r *reader) readItem(item *kernel.Item) {
	valued := false
	r.object(
		member{"value", func() {
			defer r.within(func() string { return "value: " })
			item.Value, valued = r.number(), true
		}},
		member{"weights", func() {
			if r.peek() == '{' {
				r.readSparse(item)
			} else {
				r.readDense(item, r.open('['))
			}
		}},
		member{"name", func() { item.Name = r.readName() }},
		member{"copies", func() {
			item.Copies = kernel.Unlimited
			if !r.acceptInfinity(1) {
				item.Copies = r.count(1)
			}
		}})
	if !valued {
		r.failf(`it has no "value"`)
	}
	if item.Weights == nil && item.Sparse == nil {
		item.Weights = []kernel.Number{}
	}
}

// readDense reads an array that is open, if there is more of it. It uses any room that the short cut has taken.
func (r *reader) readDense(item *kernel.Item, more bool) {
	if item.Weights == nil {
		item.Weights = r.weights.Take(min(len(r.dimensions), kernel.MaxDimensions))
	}
	row := item.Weights[:0]
	// Most of a file's bytes pass through this loop, as short numbers before a comma or the end.
	for text, at := r.text, r.at; more && len(row) < cap(row); r.at = at {
		n, end := notation.Leading(text, at)
		if end == 0 || end+1 >= len(text) || text[end] != ',' && text[end] != ']' {
			break
		}
		row, at = append(row, n), end+1
		more = text[end] == ','
		if more && text[at] == ' ' {
			at++
		}
	}
	for ; more; more = r.more(']') {
		if len(row) > kernel.MaxSparseDimensions {
			r.failf("there are more weights than the limit of %d dimensions", kernel.MaxDimensions)
		}
		row = append(row, r.readWeight(func() any { return len(row) }))
	}
	item.Weights = row
}

func (r *reader) readWeight(key func() any) kernel.Number {
	defer r.within(func() string { return fmt.Sprintf("weights[%v]: ", key()) })
	return r.number()
}

type entry struct {
	dimension int32
	weight    kernel.Number
}

func (r *reader) readSparse(item *kernel.Item) {
	entries := r.entries[:0]
	for more := r.open('{'); more && len(entries) <= len(r.dimensions); more = r.more('}') {
		name := r.key()
		k := r.findDimension(name)
		entries = append(entries, entry{k, r.readWeight(func() any { return strconv.Quote(string(name)) })})
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.dimension, b.dimension) })
	sparse := &r.sparse.Take(1)[0]
	sparse.Dimensions, sparse.Weights = r.indices.Take(len(entries)), r.weights.Take(len(entries))
	for at, e := range entries {
		if at > 0 && e.dimension == entries[at-1].dimension {
			r.failf("the weight of %q is given twice", names.Dimension(r.problem, int(e.dimension)))
		}
		sparse.Dimensions[at], sparse.Weights[at] = e.dimension, e.weight
	}
	r.stored += int64(len(entries))
	r.entries, item.Sparse = entries, sparse
}

// findDimension looks a name up as it is spelt, and only then as a person would.
func (r *reader) findDimension(name []byte) int32 {
	if r.byName == nil {
		r.byName, _ = uniqueNames(r.problem)
	}
	if k, known := r.byName[string(name)]; known {
		return k
	}
	k, err := names.Find("dimension", string(name), len(r.dimensions), func(k int) string {
		return names.Dimension(r.problem, k)
	})
	if err != nil {
		r.failf("weights: %w", err)
	}
	r.byName[string(name)] = int32(k)
	return int32(k)
}

// uniqueNames returns the dimensions by name, without those that share one, and such a name.
func uniqueNames(p kernel.Problem) (byName map[string]int32, shared string) {
	byName = make(map[string]int32, len(p.Dimensions))
	var repeats []string
	for k := range p.Dimensions {
		name := names.Dimension(p, k)
		if _, taken := byName[name]; taken {
			repeats = append(repeats, name)
		}
		byName[name] = int32(k)
	}
	for _, shared = range repeats {
		delete(byName, shared)
	}
	return byName, shared
}
