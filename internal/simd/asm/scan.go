package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

func (t tier) steepest(laneIndices Mem) {
	t.begin("steepest", "func(gain, cost *float64, n int, least, bias float64, mask uint64) float64")
	gain, cost := load("gain"), load("cost")
	least, bias, mask := t.broadcast(address("least")), t.broadcast(address("bias")), t.broadcast(address("mask"))
	zero, top, step, index := t.zero(), t.zero(), t.constant(uint64(t.lanes)), t.vector()
	VMOVUPD(laneIndices, index)
	t.repeat("next", load("n"), t.lanes, func() {
		g, ratio := t.vector(), t.vector()
		VMOVUPD(Mem{Base: gain}, g)
		VMAXPD(Mem{Base: cost}, zero, ratio)
		VADDPD(bias, ratio, ratio)
		VDIVPD(ratio, g, ratio)
		VANDNPD(ratio, mask, ratio)
		VORPD(index, ratio, ratio)
		if t.wide() {
			eligible := K()
			VCMPPD(greater, least, g, eligible)
			VMAXPD(ratio, top, eligible, top)
		} else {
			VCMPPD(greater, least, g, g)
			VANDPD(g, ratio, ratio)
			VMAXPD(ratio, top, top)
		}
		VPADDQ(step, index, index)
		advance(t.bytes(), gain, cost)
	})
	t.reduce(top, VMAXPD)
}

func (t tier) deficit() {
	t.begin("deficit", "func(values *float64, n int) float64")
	values, zero, sum := load("values"), t.zero(), t.zero()
	t.repeat("next", load("n"), t.lanes, func() {
		negative := t.vector()
		VMINPD(Mem{Base: values}, zero, negative)
		VSUBPD(negative, sum, sum)
		advance(t.bytes(), values)
	})
	t.reduce(sum, VADDPD)
}

func (t tier) cull() {
	t.begin("cull", "func(kept *uint8, values, twin *float64, n int, limit float64) int")
	kept, values, twin, count := load("kept"), load("values"), load("twin"), GP64()
	limit, infinity := t.broadcast(address("limit")), t.constant(math.Float64bits(math.Inf(1)))
	XORQ(count, count)
	t.repeat("block", load("n"), 8, func() {
		mask := GP64()
		for half := range 8 / t.lanes {
			value, other := t.vector(), t.vector()
			VMOVUPD(t.at(values, half), value)
			if t.wide() {
				within := K()
				VCMPPD(lessOrEqual, limit, value, within)
				VBLENDMPD(value, infinity, within, value)
				VBLENDMPD(t.at(twin, half), infinity, within, other)
				KMOVB(within, mask.As32())
			} else {
				within, bits := YMM(), GP64()
				VCMPPD(lessOrEqual, limit, value, within)
				VBLENDVPD(within, value, infinity, value)
				VBLENDVPD(within, t.at(twin, half), infinity, other)
				VMOVMSKPD(within, bits.As32())
				if half == 0 {
					MOVQ(bits, mask)
				} else {
					SHLQ(U8(4), bits)
					ORQ(bits, mask)
				}
			}
			VMOVUPD(value, t.at(values, half))
			VMOVUPD(other, t.at(twin, half))
		}
		MOVB(mask.As8(), Mem{Base: kept})
		POPCNTL(mask.As32(), mask.As32())
		ADDQ(mask, count)
		advance(1, kept)
		advance(64, values, twin)
	})
	Store(count, ReturnIndex(0))
	end()
}

func (t tier) addOrdered() {
	t.begin("addOrdered", "func(dst, values *uint32, keys *int32, addend uint32, limit int32) int")
	dst, values, keys, done, over := load("dst"), load("values"), load("keys"), GP64(), GP64()
	addend, limit := t.vector(), t.vector()
	VBROADCASTSS(address("addend"), addend)
	VBROADCASTSS(address("limit"), limit)
	MOVQ(I32(-2*t.lanes), done)
	Label(t.name + "next")
	ADDQ(U8(2*t.lanes), done)
	sum, key := t.vector(), t.vector()
	VPADDD(Mem{Base: values, Index: done, Scale: 4}, addend, sum)
	VMOVUPS(sum, Mem{Base: dst, Index: done, Scale: 4})
	VMOVUPS(Mem{Base: keys, Index: done, Scale: 4}, key)
	if t.wide() {
		above := K()
		VPCMPGTD(limit, key, above)
		KMOVW(above, over.As32())
	} else {
		VPCMPGTD(limit, key, key)
		VMOVMSKPS(key, over.As32())
	}
	TZCNTL(over.As32(), over.As32())
	JC(LabelRef(t.name + "next"))
	ADDQ(over, done)
	Store(done, ReturnIndex(0))
	end()
}

func (t tier) prefetch() {
	declare("prefetch", "func(values *uint32, keys *int32, lines int)")
	values, keys := load("values"), load("keys")
	t.repeat("next", load("lines"), 1, func() {
		PREFETCHT0(Mem{Base: values})
		PREFETCHT0(Mem{Base: keys})
		advance(64, values, keys)
	})
	RET()
}

func (t tier) maxPlus() {
	t.begin("maxPlus", "func(dst, keep, take *int32, n int, gain int32)")
	dst, keep, take, gain := load("dst"), load("keep"), load("take"), t.single(address("gain"))
	t.repeat("next", load("n"), 2*t.lanes, func() {
		best := t.vector()
		VPADDD(Mem{Base: take}, gain, best)
		VPMAXSD(Mem{Base: keep}, best, best)
		VMOVUPS(best, Mem{Base: dst})
		advance(t.bytes(), dst, keep, take)
	})
	end()
}
