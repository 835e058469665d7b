package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// hasher returns a function that gives the word index and the bits of a vector of hashes.
func (t tier) hasher() func(hashes Mem) (index, bits reg.VecVirtual) {
	one, low, shift := t.constant(1<<32|1), t.constant(31<<32|31), t.vector()
	VBROADCASTSS(address("shift"), shift)
	return func(hashes Mem) (index, bits reg.VecVirtual) {
		hash := t.vector()
		index, bits = t.vector(), t.zero()
		VMOVUPS(hashes, hash)
		VPSRLVD(shift, hash, index)
		for field := range 3 {
			bit := t.vector()
			VANDPS(low, hash, bit)
			VPSLLVD(bit, one, bit)
			VORPS(bit, bits, bits)
			if field < 2 {
				VPSRLD(U8(5), hash, hash)
			}
		}
		return index, bits
	}
}

// filterAdd finds indices and bits in vectors, and stores them one by one, since two
// lanes may share a word. So wider vectors gain nothing.
func (t tier) filterAdd() {
	declare("filterAdd", "func(words *uint32, shift uint32, hashes *uint32, n int)")
	words, hashes, hash, scratch := load("words"), load("hashes"), t.hasher(), AllocLocal(2*t.bytes())
	t.repeat("next", load("n"), 2*t.lanes, func() {
		index, bits := hash(Mem{Base: hashes})
		VMOVUPS(index, scratch)
		VMOVUPS(bits, scratch.Offset(t.bytes()))
		for lane := range 2 * t.lanes {
			at, set := GP64(), GP32()
			MOVL(scratch.Offset(4*lane), at.As32())
			MOVL(scratch.Offset(t.bytes()+4*lane), set)
			ORL(set, Mem{Base: words, Index: at, Scale: 4})
		}
		advance(t.bytes(), hashes)
	})
	end()
}

func (t tier) filterTest() {
	t.begin("filterTest", "func(marks *uint64, words *uint32, shift uint32, hashes *uint32, n int)")
	marks, words, hashes, hash := load("marks"), load("words"), load("hashes"), t.hasher()
	t.repeat("next", load("n"), 2*t.lanes, func() {
		index, bits := hash(Mem{Base: hashes})
		found := t.zero()
		if t.wide() {
			all, passed := K(), K()
			KXNORW(all, all, all)
			VPGATHERDD(Mem{Base: words, Index: index, Scale: 4}, all, found)
			VPANDD(bits, found, found)
			VPCMPEQD(bits, found, passed)
			KMOVW(passed, Mem{Base: marks})
		} else {
			all, passed := YMM(), GP32()
			VPCMPEQD(bits, bits, all)
			VPGATHERDD(all, Mem{Base: words, Index: index, Scale: 4}, found)
			VPAND(bits, found, found)
			VPCMPEQD(bits, found, found)
			VMOVMSKPS(found, passed)
			MOVB(passed.As8(), Mem{Base: marks})
		}
		advance(t.lanes/4, marks)
		advance(t.bytes(), hashes)
	})
	end()
}
