package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// stripColumns is simd.Strip.
const stripColumns = 64

// scoreStrips sums each strip's rows into its scores, and marks those below the limit. The
// row at hand is at the given index; addRow returns what adds one vector of it to a sum.
func (t tier) scoreStrips(addRow func(row reg.Register) func(values Mem, sum reg.VecVirtual)) {
	marks, scores, matrix, rows := load("marks"), load("scores"), load("matrix"), load("rows")
	limit, sums := t.single(address("limit")), make([]reg.VecVirtual, stripColumns/(2*t.lanes))
	t.repeat("strip", load("strips"), 1, func() {
		for v := range sums {
			sums[v] = t.vector()
			VMOVUPS(t.at(matrix, v), sums[v])
		}
		row := GP64()
		XORQ(row, row)
		Label(t.name + "row")
		advance(4*stripColumns, matrix)
		add := addRow(row)
		for v, sum := range sums {
			add(t.at(matrix, v), sum)
		}
		INCQ(row)
		CMPQ(row, rows)
		JL(LabelRef(t.name + "row"))

		word := GP64()
		XORQ(word, word)
		for v := len(sums) - 1; v >= 0; v-- {
			VMOVUPS(sums[v], t.at(scores, v))
			bits := GP64()
			if t.wide() {
				below := K()
				VCMPPS(greater, sums[v], limit, below)
				KMOVW(below, bits.As32())
			} else {
				VCMPPS(greater, sums[v], limit, sums[v])
				VMOVMSKPS(sums[v], bits.As32())
			}
			SHLQ(U8(2*t.lanes), word)
			ORQ(bits, word)
		}
		MOVQ(word, Mem{Base: marks})
		advance(8, marks)
		advance(4*stripColumns, scores, matrix)
	})
	end()
}

func (t tier) single(from Op) reg.VecVirtual {
	v := t.vector()
	VBROADCASTSS(from, v)
	return v
}

func (t tier) scoreProducts() {
	t.begin("scoreProducts",
		"func(marks *uint64, scores, matrix *float32, strips int, factors *float32, rows int, limit float32)")
	factors := load("factors")
	t.scoreStrips(func(row reg.Register) func(Mem, reg.VecVirtual) {
		factor := t.single(Mem{Base: factors, Index: row, Scale: 4})
		return func(values Mem, sum reg.VecVirtual) { VFMADD231PS(values, factor, sum) }
	})
}

func (t tier) scorePeaks() {
	t.begin("scorePeaks", "func(marks *uint64, scores, matrix *float32, strips int, factors, floors *float32, "+
		"rows int, limit float32)")
	factors, floors := load("factors"), load("floors")
	t.scoreStrips(func(row reg.Register) func(Mem, reg.VecVirtual) {
		factor, floor := t.single(Mem{Base: factors, Index: row, Scale: 4}),
			t.single(Mem{Base: floors, Index: row, Scale: 4})
		return func(values Mem, sum reg.VecVirtual) {
			peak := t.vector()
			VMAXPS(values, floor, peak)
			VFMADD231PS(peak, factor, sum)
		}
	})
}
