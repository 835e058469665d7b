package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// strips walks a vector and a matrix in column strips of four, two and one
// vectors. Wide strips hide the latency of each chain of multiply-adds.
func (t tier) strips(vector, matrix reg.Register, body func(label string, vectors int)) {
	left := load("n")
	for vectors := 4; vectors*t.lanes >= 8; vectors /= 2 {
		label := fmt.Sprintf("strip%d", vectors)
		Label(t.name + label)
		CMPQ(left, U8(vectors*t.lanes))
		JL(LabelRef(t.name + label + "done"))
		body(label+"row", vectors)
		advance(vectors*t.bytes(), vector, matrix)
		SUBQ(U8(vectors*t.lanes), left)
		JMP(LabelRef(t.name + label))
		Label(t.name + label + "done")
	}
	end()
}

func (t tier) at(base reg.Register, vector int) Mem {
	return Mem{Base: base, Disp: vector * t.bytes()}
}

// columnSums stores in dst the sums that addRow builds up, row by row.
func (t tier) columnSums(newStrip func(), addRow func(row reg.Register, sums []reg.VecVirtual)) {
	dst, matrix, stride := load("dst"), load("matrix"), loadBytes("stride")
	t.strips(dst, matrix, func(label string, vectors int) {
		sums := make([]reg.VecVirtual, vectors)
		for v := range sums {
			sums[v] = t.zero()
		}
		row := copyOf(matrix)
		newStrip()
		t.repeat(label, load("rows"), 1, func() {
			addRow(row, sums)
			ADDQ(stride, row)
		})
		for v, sum := range sums {
			VMOVUPD(sum, t.at(dst, v))
		}
	})
}

func (t tier) combine() {
	t.begin("combine", "func(dst *float64, n int, factors *float64, rows int, matrix *float64, stride int)")
	var next reg.Register
	t.columnSums(func() { next = load("factors") }, func(row reg.Register, sums []reg.VecVirtual) {
		factor := t.broadcast(Mem{Base: next})
		for v, sum := range sums {
			VFMADD231PD(t.at(row, v), factor, sum)
		}
		advance(8, next)
	})
}

func (t tier) sumSquares() {
	t.begin("sumSquares", "func(dst *float64, n int, rows int, matrix *float64, stride int)")
	t.columnSums(func() {}, func(row reg.Register, sums []reg.VecVirtual) {
		for v, sum := range sums {
			value := t.vector()
			VMOVUPD(t.at(row, v), value)
			VFMADD231PD(value, value, sum)
		}
	})
}

func (t tier) subtractOuter() {
	t.begin("subtractOuter", "func(vector *float64, n int, factors *float64, rows int, matrix *float64, stride int)")
	vector, matrix, stride := load("vector"), load("matrix"), loadBytes("stride")
	t.strips(vector, matrix, func(label string, vectors int) {
		values := make([]reg.VecVirtual, vectors)
		for v := range values {
			values[v] = t.vector()
			VMOVUPD(t.at(vector, v), values[v])
		}
		row, next := copyOf(matrix), load("factors")
		t.repeat(label, load("rows"), 1, func() {
			factor := t.broadcast(Mem{Base: next})
			for v, value := range values {
				entry := t.vector()
				VMOVUPD(t.at(row, v), entry)
				VFNMADD231PD(value, factor, entry)
				VMOVUPD(entry, t.at(row, v))
			}
			advance(8, next)
			ADDQ(stride, row)
		})
	})
}

// shuffles lists, for each mask of four float64 lanes, the 32-bit lanes that
// move the marked ones to the front: AVX2 has no compress instruction.
func shuffles() Mem {
	table := GLOBL("compressShuffles", RODATA|NOPTR)
	for mask := range 16 {
		var lanes [4]uint64
		count := 0
		for lane := range uint64(4) {
			if mask>>lane&1 == 1 {
				lanes[count] = (2*lane+1)<<32 | 2*lane
				count++
			}
		}
		for i, pair := range lanes {
			DATA(32*mask+8*i, U64(pair))
		}
	}
	return table
}

func (t tier) compress() {
	var table Mem
	if !t.wide() {
		table = shuffles()
	}
	t.begin("compress", "func(dst *float64, dstStride int, src *float64, srcStride, rows int, kept *uint8, blocks int)")
	dst, dstStride, src, srcStride := load("dst"), loadBytes("dstStride"), load("src"), loadBytes("srcStride")
	kept := load("kept")
	// copyLanes moves one vector of every row, and steps past what it kept.
	copyLanes := func(label string, mask reg.GPVirtual, pack func(from Mem, to reg.VecVirtual)) {
		from, to := copyOf(src), copyOf(dst)
		t.repeat(label, load("rows"), 1, func() {
			packed := t.vector()
			pack(Mem{Base: from}, packed)
			VMOVUPD(packed, Mem{Base: to})
			ADDQ(srcStride, from)
			ADDQ(dstStride, to)
		})
		POPCNTQ(mask, mask)
		LEAQ(Mem{Base: dst, Index: mask, Scale: 8}, dst)
		advance(t.bytes(), src)
	}
	t.repeat("block", load("blocks"), 1, func() {
		for half := range 8 / t.lanes {
			mask := GP64()
			MOVBQZX(Mem{Base: kept}, mask)
			if t.wide() {
				lanes := K()
				KMOVB(mask.As32(), lanes)
				copyLanes("row", mask, func(from Mem, to reg.VecVirtual) {
					VMOVUPD(from, to)
					VCOMPRESSPD(to, lanes, to)
				})
				continue
			}
			SHRQ(U8(4*half), mask)
			ANDQ(U8(15), mask)
			offset, base, shuffle := copyOf(mask), GP64(), YMM()
			SHLQ(U8(5), offset)
			LEAQ(table, base)
			VMOVDQU(Mem{Base: base, Index: offset, Scale: 1}, shuffle)
			copyLanes(fmt.Sprintf("row%d", half), mask, func(from Mem, to reg.VecVirtual) { VPERMD(from, shuffle, to) })
		}
		advance(1, kept)
	})
	end()
}
