package lp

import "math/bits"

// ratioTest is the long-step ratio test. As λ moves, the bound falls at the rate
// slope, and a column's reduced cost reaches 0 after a step of reduced ÷ gain.
// If its class has no basic column, it can simply become the key: the slope drops
// by its gain, and the move goes on while some slope is left. So one pivot can
// change the keys of many classes.
//
// It returns the column at which the move ends, or −1 if none stops it, and the
// length of the step.
func (s *Simplex) ratioTest(slope float64) (entering int32, step float64) {
	// A vector scan for each breakpoint is fastest while they are few, or the
	// table is small. Past that, a heap keeps the test near-linear.
	const scannedColumns = 8192
	scans := 3 + scannedColumns>>bits.Len(uint(len(s.gain)))
	for passed := 0; ; passed++ {
		var c int32
		if passed < scans {
			c = int32(s.work.tier.Steepest(s.gain, s.reduced, pivotTolerance))
		} else {
			if passed == scans {
				s.heapBreakpoints()
			}
			c = s.work.breakpoints.pop()
		}
		if c < 0 {
			return -1, step
		}
		index, gain := s.columns[c].group, s.gain[c]
		blocks := index < 0 || s.groups[index].basics > 0
		if blocks && s.position(c) >= 0 {
			s.gain[c] = 0 // a basic column's gain is only rounding error
		} else {
			if reduced := s.reduced[c]; reduced > step*gain {
				step = reduced / gain
			}
			if blocks || gain >= slope-primalTolerance {
				return c, step
			}
			slope -= gain
			s.rekey(&s.groups[index], c, gainRows)
		}
		if passed >= scans && index >= 0 {
			if next, ok := s.firstBreakpoint(s.groups[index].first, s.groups[index].end); ok {
				s.work.breakpoints.push(next)
			}
		}
	}
}

type breakpoint struct {
	step   float64
	column int32
}

// firstBreakpoint returns the first of the given columns to reach reduced cost 0.
func (s *Simplex) firstBreakpoint(first, end int32) (breakpoint, bool) {
	best := breakpoint{step: removed}
	reduced := s.reduced[first:end]
	for c, gain := range s.gain[first:end] {
		if gain > pivotTolerance && reduced[c] < best.step*gain {
			best = breakpoint{reduced[c] / gain, first + int32(c)}
		}
	}
	return best, best.step < removed
}

// heapBreakpoints fills the heap with the next breakpoint of each slack and class.
func (s *Simplex) heapBreakpoints() {
	heap := s.work.breakpoints[:0]
	for k := range int32(s.work.dims) {
		if next, ok := s.firstBreakpoint(k, k+1); ok {
			heap = append(heap, next)
		}
	}
	for _, g := range s.groups {
		if next, ok := s.firstBreakpoint(g.first, g.end); ok {
			heap = append(heap, next)
		}
	}
	for at := len(heap)/2 - 1; at >= 0; at-- {
		heap.sink(at)
	}
	s.work.breakpoints = heap
}

// breakpointHeap has the shortest step on top. container/heap would allocate
// for each push.
type breakpointHeap []breakpoint

func (h breakpointHeap) sink(at int) {
	moving := h[at]
	for child := 2*at + 1; child < len(h); child = 2*at + 1 {
		if child+1 < len(h) && h[child+1].step < h[child].step {
			child++
		}
		if h[child].step >= moving.step {
			break
		}
		h[at], at = h[child], child
	}
	h[at] = moving
}

func (h *breakpointHeap) push(next breakpoint) {
	*h = append(*h, next)
	heap := *h
	at := len(heap) - 1
	for ; at > 0 && heap[(at-1)/2].step > next.step; at = (at - 1) / 2 {
		heap[at] = heap[(at-1)/2]
	}
	heap[at] = next
}

// pop returns the column of the shortest step, or −1.
func (h *breakpointHeap) pop() int32 {
	heap := *h
	if len(heap) == 0 {
		return -1
	}
	column := heap[0].column
	heap[0] = heap[len(heap)-1]
	if *h = heap[:len(heap)-1]; len(*h) > 0 {
		h.sink(0)
	}
	return column
}
