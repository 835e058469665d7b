package flat

// KeepItems removes the items not marked, and then the classes left with one. Each
// class must keep an item. Choices made before the call are void after it.
func (in *Instance) KeepItems(keep []bool) {
	classes, items, first := 0, int32(0), int32(0)
	for i := range in.Classes() {
		end, start := in.Start[i+1], items
		for j := first; j < end; j++ {
			if keep[j] {
				if j != items {
					in.Profit[items], in.label[items] = in.Profit[j], in.label[j]
					copy(in.Weights(items), in.Weights(j))
				}
				items++
			}
		}
		in.Start[classes+1], in.origin[classes] = items, in.origin[i]
		if items-start < end-first {
			in.shift(classes)
		}
		if first = end; items == start+1 {
			in.fixed[in.origin[classes]], items = in.label[start], start
		} else {
			classes++
		}
	}
	in.Start, in.origin = in.Start[:classes+1], in.origin[:classes]
	in.Profit, in.label, in.Weight = in.Profit[:items], in.label[:items], in.Weight[:int(items)*in.Dims()]
}

// KeepDims removes the dimensions not listed. The list must be ascending.
func (in *Instance) KeepDims(dims []int) {
	at := 0
	for j := range int32(in.Items()) {
		weights := in.Weights(j)
		for _, k := range dims {
			in.Weight[at] = weights[k]
			at++
		}
	}
	for to, k := range dims {
		in.Capacity[to] = in.Capacity[k]
	}
	in.Weight, in.Capacity = in.Weight[:at], in.Capacity[:len(dims)]
}

// AddDim appends a dimension with the given weight for each item.
func (in *Instance) AddDim(weights []int64, capacity int64) {
	dims := in.Dims()
	in.Weight = append(in.Weight, weights...)
	for j := len(weights) - 1; j >= 0; j-- {
		copy(in.Weight[j*(dims+1):], in.Weight[j*dims:(j+1)*dims])
		in.Weight[j*(dims+1)+dims] = weights[j]
	}
	in.Capacity = append(in.Capacity, capacity)
}

// DivideProfits divides every profit by a common divisor.
func (in *Instance) DivideProfits(divisor int64) {
	for j := range in.Profit {
		in.Profit[j] /= divisor
	}
	in.Step *= divisor
}

// DivideDim divides a dimension by a common divisor of its weights. The capacity,
// which must not be negative, is rounded down.
func (in *Instance) DivideDim(k int, divisor int64) {
	for at := k; at < len(in.Weight); at += in.Dims() {
		in.Weight[at] /= divisor
	}
	in.Capacity[k] /= divisor
}
