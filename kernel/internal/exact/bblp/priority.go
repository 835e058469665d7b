package bblp

// weighCounts sets the counts' priorities. One whose copies are far lighter than other items, as those of a slack or a
// deviation are, is as good as continuous, and a branch on it gains next to nothing.
func (t *Tree) weighCounts() {
	const lightShare = 0.25 // of a dimension's mean weight, below which the priority falls; set by hand
	in := t.Instance
	t.priorities = t.priorities[:0]
	if len(in.Copies) == 0 {
		return
	}
	sums, users := make([]float64, in.Dims()), make([]float64, in.Dims())
	for item := range int32(in.Items()) {
		dims, weights := in.Column(item)
		for at, k := range dims {
			sums[k] += float64(weights[at])
			users[k] += float64(min(weights[at], 1))
		}
	}
	for count := range int32(len(in.Copies)) {
		share := 0.0
		for item := 2 * count; item < 2*count+2; item++ {
			dims, weights := in.Column(item)
			for at, k := range dims {
				share = max(share, float64(weights[at])*users[k]/max(1, sums[k]))
			}
		}
		size := min(1, share/lightShare)
		t.priorities = append(t.priorities, size*size)
	}
}

// priority returns a factor for the score of a branch on an item.
func (t *Tree) priority(item int32) float64 {
	if count := int(item / 2); count < len(t.priorities) {
		return t.priorities[count]
	}
	return 1
}
