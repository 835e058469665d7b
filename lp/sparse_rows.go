package lp

import "github.com/mmkp/mmkp/internal/buffer"

// rowMap says which of the model's dimensions are the rows of a family in the sparse form.
type rowMap struct {
	rowOf []int32   // by dimension: its row, or −1
	dimOf []int32   // by row; then the dimensions that have none
	reach []float64 // by row
	spare []int64   // scratch, by dimension
}

// Narrow leaves out of the next family the dimensions that no choice in a snapshot's box can overflow. Deep in a tree
// those are most of them, and a pivot costs by the dimensions. Leaving one out only relaxes the problem, so every bound
// still holds. It stays if its slack is not basic, as the basis would otherwise lose its dual feasibility.
//
// Until the next Set, load only parts of that box, and do not use Price, Binds or Multipliers. The dense form is left
// as it is.
func (w *Workspace) Narrow(box Snapshot) {
	if !w.sparse {
		return
	}
	problem := w.model.problem
	w.spare = buffer.Sized(w.spare, problem.Dims())
	for k := range w.spare {
		w.spare[k] = -1
	}
	_, _, basis := w.model.split(box)
	for _, word := range basis[:problem.Dims()] {
		if k := int(word>>32) - 1 - problem.Items(); k > 0 { // the first stays, as a family needs a row
			w.spare[k] = problem.Capacity[k]
		}
	}
	entries := 0
	for class := range problem.Classes() {
		copies := int64(w.model.rangeOf(class, nil).copies)
		for j := problem.Start[class]; j < problem.Start[class+1]; j++ {
			if copies == 1 && !box.Has(j) {
				continue
			}
			for at := problem.First[j]; at < problem.First[j+1]; at++ {
				k := problem.Dim[at]
				w.spare[k] = max(-1, w.spare[k]-copies*problem.Weight[at])
			}
			entries += int(problem.First[j+1] - problem.First[j])
		}
	}
	w.setRows(func(k int32) bool { return w.spare[k] < 0 })
	w.Work += int64(packItemWork*problem.Items() + narrowEntryWork*entries + narrowDimWork*problem.Dims())
}

// setRows makes some dimensions the rows, in their order, and sizes the workspace for them.
func (w *Workspace) setRows(isRow func(k int32) bool) {
	all := w.model.problem.Dims()
	w.rowOf, w.dimOf = buffer.Sized(w.rowOf, all), buffer.Sized(w.dimOf, all)
	w.reach = w.reach[:0]
	for k := range int32(all) {
		if !isRow(k) {
			all--
			w.rowOf[k], w.dimOf[all] = -1, k
			continue
		}
		row := int32(len(w.reach))
		w.rowOf[k], w.dimOf[row] = row, k
		w.reach = append(w.reach, w.model.rows[k].reach)
	}
	w.dims = len(w.reach)
	w.owners = w.owners[:w.dims]
	w.row.Reset(w.dims)
	w.entering.Reset(w.dims)
	w.other.Reset(w.dims)
	w.rowMarked, w.listed = buffer.Zeroed(w.rowMarked, w.dims), buffer.Zeroed(w.listed, w.dims)
	w.infeasible = w.infeasible[:0]
	w.rows = w.rows[:0]
	w.rowList = w.rowList[:0]
	w.list = w.list[:0]
}
