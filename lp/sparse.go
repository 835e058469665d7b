package lp

import (
	"github.com/mmkp/mmkp/internal/buffer"
	"github.com/mmkp/mmkp/internal/simd"
	"github.com/mmkp/mmkp/lp/internal/lu"
)

// The sparse form of a Simplex. It has the same columns, groups and keys as the dense one, but no table and no inverse:
// the weights stay as they are in the problem, the key's are taken off as they are used, and the basis is factorised. A
// pivot then costs by the entries of the tight rows that it meets.
//
// Here a column's loss only says whether it is live (0) or removed, and a position in the basis is a slot of the
// factor.

// sparseState is the part of a Simplex that only the sparse form uses. A fork reads its parent's matrix, and adds its
// pivots to its parent's factor, until it makes its own.
type sparseState struct {
	matrix     *matrix
	factor     *lu.Factor
	updates    int   // of the factor, that are part of this basis
	updateWork int64 // spent on them so far

	positions []int32   // by column: its place in the basis, or −1
	norms     []float32 // by position: about the squared length of that row of the inverse
	counted   []int32   // by group: its live columns when FixByCapacity last looked

	ownMatrix matrix
	ownFactor lu.Factor
}

// sparseScratch is the part of a Workspace that only the sparse form uses.
type sparseScratch struct {
	rowMap
	builder              lu.Builder
	row, entering, other lu.Vector
	rowList, list        []lu.Entry // the entries of row, by dimension; and of another vector
	gains                []float64  // by column: the pivot row; 0 between pivots
	sums                 []float64  // by dimension; 0 between uses
	touched              []int32    // groups with a gain
	marked               []bool     // by group; false between uses
	newKeys              []int32    // by group: where the ratio test has moved its key, or 0
	slots, rows          []int32
	rowMarked            []bool
	infeasible           []int32 // positions whose value, or whose key's, may be negative
	listed               []bool  // by position
	snapshot, present    Snapshot
}

func (w *Workspace) setSparse() {
	problem := w.model.problem
	w.gains = buffer.Zeroed(w.gains, simd.Padded(w.dims+problem.Items()))
	w.sums = buffer.Zeroed(w.sums, w.dims)
	w.marked = buffer.Zeroed(w.marked, problem.Classes())
	w.newKeys = buffer.Zeroed(w.newKeys, problem.Classes())
	w.setRows(func(int32) bool { return true })
}

// matrix holds the scaled weights of a simplex's items, both ways.
type matrix struct {
	byColumn, byRow lists
	profit          []int64   // by column
	heaviest        []float64 // by dimension: the most that one class weighs
}

type lists struct {
	start   []int32
	entries []lu.Entry
}

func (l *lists) of(index int32) []lu.Entry { return l.entries[l.start[index]:l.start[index+1]] }

// build fills the matrix for some columns, of which the first are the slacks. Those have no entry in byRow.
func (m *matrix) build(work *Workspace, columns []columnInfo, groups []group) {
	problem, dims := work.model.problem, work.dims
	m.profit, m.heaviest = buffer.Sized(m.profit, len(columns)), buffer.Zeroed(m.heaviest, dims)
	start := buffer.Sized(m.byColumn.start, len(columns)+1)
	rowStart := buffer.Zeroed(m.byRow.start, dims+2)
	size := dims
	for _, info := range columns[dims:] {
		size += int(problem.First[info.item+1] - problem.First[info.item])
	}
	entries := buffer.Sized(m.byColumn.entries, size)[:0]
	for c, info := range columns {
		start[c] = int32(len(entries))
		if c < dims {
			entries = append(entries, lu.Entry{At: int32(c), Value: 1})
			continue
		}
		m.profit[c] = problem.Profit[info.item]
		for at := problem.First[info.item]; at < problem.First[info.item+1]; at++ {
			k := work.rowOf[problem.Dim[at]]
			if k < 0 {
				continue
			}
			weight := work.model.rows[problem.Dim[at]].down(problem.Weight[at])
			entries = append(entries, lu.Entry{At: k, Value: weight})
			rowStart[k+2]++
			if all := weight * float64(groups[info.group].copies); all > m.heaviest[k] {
				m.heaviest[k] = all
			}
		}
	}
	start[len(columns)] = int32(len(entries))
	m.byColumn = lists{start, entries}
	for k := range dims {
		rowStart[k+2] += rowStart[k+1]
	}
	byRow := buffer.Sized(m.byRow.entries, len(entries)-dims)
	for c := int32(dims); int(c) < len(columns); c++ {
		for _, e := range m.byColumn.of(c) {
			byRow[rowStart[e.At+1]] = lu.Entry{At: c, Value: e.Value}
			rowStart[e.At+1]++
		}
	}
	m.byRow = lists{rowStart, byRow}
}

// reserveSparse makes room for the given numbers of columns and groups.
func (s *Simplex) reserveSparse(work *Workspace, columns, groups int) {
	s.work = work
	s.staleValues = false
	if s.sparseState == nil {
		s.sparseState = new(sparseState)
	}
	s.columns, s.groups = buffer.Sized(s.columns, columns), buffer.Sized(s.groups, groups)
	s.positions, s.counted = buffer.Sized(s.positions, columns), buffer.Sized(s.counted, groups)
	width := simd.Padded(columns)
	s.table = buffer.Sized(s.table, 2*width)
	s.loss, s.reduced = s.table[:width], s.table[width:]
	s.basis, s.norms = buffer.Sized(s.basis, work.dims), buffer.Sized(s.norms, work.dims)
	s.values = buffer.Sized(s.values, work.dims)
	s.residual, s.leaving = buffer.Sized(s.residual, work.dims), buffer.Sized(s.leaving, 1)[:0]
}

func (s *Simplex) forkSparse(parent *Simplex) {
	s.reserveSparse(parent.work, len(parent.columns), len(parent.groups))
	copy(s.columns, parent.columns)
	copy(s.groups, parent.groups)
	copy(s.positions, parent.positions)
	copy(s.counted, parent.counted)
	copy(s.table, parent.table)
	copy(s.basis, parent.basis)
	copy(s.norms, parent.norms)
	copy(s.values, parent.values)
	copy(s.residual, parent.residual)
	s.matrix = parent.matrix
	s.factor = parent.factor
	s.updates = parent.updates
	s.updateWork = parent.updateWork
	s.profit = parent.profit
	s.lead = parent.lead
	s.bound = parent.bound
	s.live = parent.live
	s.work.Work += int64(forkWork + len(s.columns) + s.work.dims)
}

// setKey makes a column its group's key. The basic values and reduced costs are left stale.
func (s *Simplex) setKey(g *group, key int32) {
	s.chargeDifference(key, g.key, g.copies)
	g.key = key
}

// moveKey gives a group that has no basic column a new key, and adds the change in the residual to a vector of slots.
func (s *Simplex) moveKey(g *group, key int32, change *lu.Vector) {
	s.addColumn(change, g.key, float64(g.copies))
	s.addColumn(change, key, -float64(g.copies))
	s.setKey(g, key)
	least := s.reduced[key]
	for c := g.first; c < g.end; c++ {
		s.reduced[c] -= least
	}
	s.work.Work += int64(moveKeyWork + g.end - g.first)
}

// addColumn adds a multiple of a column's own weights to a vector of slots.
func (s *Simplex) addColumn(v *lu.Vector, column int32, factor float64) {
	slots, entries := s.factor.Slot, s.matrix.byColumn.of(column)
	for _, e := range entries {
		v.Add(slots[e.At], factor*e.Value)
	}
	s.work.Work += int64(addEntryWork * len(entries))
}

// basicsOf lists the positions of a group's basic columns, but for one.
func (s *Simplex) basicsOf(g *group, except int32) []int32 {
	slots := s.work.slots[:0]
	for _, r := range s.positions[g.first:g.end] {
		if r >= 0 && r != except {
			slots = append(slots, r)
		}
	}
	s.work.slots = slots
	return slots
}
