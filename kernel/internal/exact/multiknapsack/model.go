package multiknapsack

import (
	"cmp"
	"slices"

	"github.com/mmkp/mmkp/kernel/internal/problem/flat"
	"github.com/mmkp/mmkp/kernel/internal/problem/symmetry"
)

const none = -1

// model is an instance as objects and bins. Once set it is only read.
type model struct {
	in          *flat.Instance
	capacity    [][]int64 // by bin and resource
	total       []int64   // by resource, of all bins
	equalBefore []int     // by bin: the equal bin before it, or none
	kinds       []kind    // the largest first
	main        int       // the resource that subset sums are taken in

	unpacked []int32 // by class: its best item in no bin, or none
	base     int64   // the profit of the objects that must be packed, and of leaving the others
	// anywhere says that each object may go in every bin that it fits.
	anywhere bool
}

// object is a class with the same profit and size in each bin that it may go in.
type object struct {
	class int32
	items []int32 // by bin, or none
	size  []int64 // by resource
	gain  int64   // of packing it, if it may be left
}

// kind is the objects of one size that may go in the same bins. Some best choice packs a
// prefix of them, since any can stand in for another.
type kind struct {
	objects      []object // those that must be packed, and then by falling gain
	required     int      // how many must be packed
	size         []int64
	relativeSize float64 // its share of all the capacity, summed over the resources
}

func (k *kind) allows(bin int) bool { return k.objects[0].items[bin] != none }

// set reports whether the instance has this form, cuts aside.
func (m *model) set(in *flat.Instance, equal [][]symmetry.Bin) bool {
	bins, binOf := symmetry.SplitIntoBins(in, func(int32) bool { return true })
	bins = slices.DeleteFunc(bins, func(b symmetry.Bin) bool { return len(b.Items) == 0 })
	if len(bins) < 2 || len(bins[0].Dims) > maxResources || len(bins)*in.Classes() > 4*in.Items() {
		return false
	}
	*m = model{in: in, total: make([]int64, len(bins[0].Dims)), equalBefore: slices.Repeat([]int{none}, len(bins))}
	for b, bin := range bins {
		if len(bin.Dims) != len(m.total) {
			return false
		}
		m.capacity = append(m.capacity, make([]int64, len(bin.Dims)))
		for r, k := range bin.Dims {
			m.capacity[b][r] = in.Capacity[k]
			binOf[k] = int32(b)
			m.total[r] += in.Capacity[k]
			if in.Capacity[k] < 0 || in.Capacity[k] >= 1<<flat.SumBits || m.total[r] >= 1<<flat.SumBits {
				return false
			}
		}
	}
	for _, orbit := range equal {
		for at, bin := range orbit[1:] {
			// Equal bins that share a dimension count as one bin here.
			b, before := binOf[bin.Dims[0]], binOf[orbit[at].Dims[0]]
			if slices.Equal(bin.Dims, bins[b].Dims) && slices.Equal(orbit[at].Dims, bins[before].Dims) {
				m.equalBefore[b] = int(before)
			}
		}
	}
	objects, ok := m.readObjects(bins)
	if ok {
		m.sortIntoKinds(objects)
	}
	return ok && len(m.kinds) > 0
}

// readObjects returns the objects worth packing, or false if a class differs from bin to bin.
func (m *model) readObjects(bins []symmetry.Bin) (objects []object, ok bool) {
	in := m.in
	binOf := slices.Repeat([]int{none}, in.Items())
	for b, bin := range bins {
		for _, j := range bin.Items {
			binOf[j] = b
		}
	}
	m.unpacked = slices.Repeat([]int32{none}, in.Classes())
	var size []int64
	var sum int64 // of all sizes, which must not overflow
	for i := range in.Classes() {
		o := object{class: int32(i), items: slices.Repeat([]int32{none}, len(bins))}
		left := &m.unpacked[i]
		for j := in.Start[i]; j < in.Start[i+1]; j++ {
			b := binOf[j]
			if b == none {
				if *left == none || in.Profit[j] > in.Profit[*left] {
					*left = j
				}
				continue
			}
			size = size[:0]
			for _, k := range bins[b].Dims {
				size = append(size, in.At(j, int(k)))
			}
			if o.size == nil {
				o.size, o.gain = slices.Clone(size), in.Profit[j]
			}
			if o.items[b] != none || o.gain != in.Profit[j] || !slices.Equal(o.size, size) {
				return nil, false
			}
			o.items[b] = j
		}
		if *left == none {
			m.base += o.gain
		} else {
			m.base += in.Profit[*left]
			o.gain -= in.Profit[*left]
			if o.gain <= 0 {
				continue
			}
		}
		sum += slices.Max(o.size)
		if sum >= 1<<flat.SumBits {
			return nil, false
		}
		objects = append(objects, o)
	}
	return objects, true
}

func (m *model) sortIntoKinds(objects []object) {
	optional := func(o object) int { return min(int(m.unpacked[o.class])+1, 1) }
	byKind := func(a, b object) int {
		if order := slices.Compare(a.size, b.size); order != 0 {
			return order
		}
		return slices.CompareFunc(a.items, b.items, func(x, y int32) int { return cmp.Compare(min(x, 0), min(y, 0)) })
	}
	slices.SortStableFunc(objects, func(a, b object) int {
		return cmp.Or(byKind(a, b), cmp.Compare(optional(a), optional(b)), cmp.Compare(b.gain, a.gain))
	})
	m.anywhere = true
	for at, o := range objects {
		if at == 0 || byKind(objects[at-1], o) != 0 {
			m.kinds = append(m.kinds, m.newKind(o))
		}
		k := &m.kinds[len(m.kinds)-1]
		k.objects = append(k.objects, o)
		k.required += 1 - optional(o)
	}
	slices.SortStableFunc(m.kinds, func(a, b kind) int { return cmp.Compare(b.relativeSize, a.relativeSize) })
}

func (m *model) newKind(o object) kind {
	k := kind{size: o.size}
	for r, size := range o.size {
		k.relativeSize += float64(size) / float64(m.total[r]+1)
	}
	for b, item := range o.items {
		m.anywhere = m.anywhere && (item != none || !flat.Within(o.size, m.capacity[b]))
	}
	return k
}

// subset says how many objects of each kind are packed.
type subset struct {
	counts []int32
	profit int64
}

// placement is an object of some kind in a bin.
type placement struct{ kind, bin int32 }

// choice returns the choice that a packing stands for.
func (m *model) choice(packing []placement) []int32 {
	choice, used := slices.Clone(m.unpacked), make([]int, len(m.kinds))
	for _, at := range packing {
		o := m.kinds[at.kind].objects[used[at.kind]]
		choice[o.class] = o.items[at.bin]
		used[at.kind]++
	}
	return choice
}
