// Command asm generates the assembly of package simd. Each routine is defined by
// the Go loop of the method that calls it. It is a module of its own so that users of the
// solver do not depend on avo.
package main

import (
	"strings"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tier is an instruction set to generate for.
type tier struct {
	name  string
	lanes int // float64 values in a vector
}

// Predicates of VCMPPD; both are false for NaN.
const (
	lessOrEqual = U8(0x12)
	greater     = U8(0x1e)
)

func main() {
	ConstraintExpr("!purego")
	indices := GLOBL("laneIndices", RODATA|NOPTR)
	for lane := range 8 {
		DATA(8*lane, U64(lane))
	}
	avx2, avx512 := tier{"AVX2", 4}, tier{"AVX512", 8}
	for _, routine := range []func(tier){
		tier.combine, tier.subtractOuter, tier.sumSquares, func(t tier) { t.steepest(indices) }, tier.deficit,
		tier.cull, tier.compress, tier.addOrdered, tier.maxPlus, tier.filterTest, tier.scoreProducts, tier.scorePeaks,
	} {
		routine(avx2)
		routine(avx512)
	}
	avx2.filterAdd()
	avx2.prefetch()
	Generate()
}

func (t tier) wide() bool { return t.lanes == 8 }

func (t tier) bytes() int { return 8 * t.lanes }

// begin starts a tier's half of a routine. The routine's first parameter, wide, chooses the second half, for AVX-512.
func (t tier) begin(name, signature string) {
	if t.wide() {
		Label(t.name)
		return
	}
	declare(name, strings.Replace(signature, "(", "(wide bool, ", 1))
	CMPB(address("wide"), U8(0))
	JNE(LabelRef("AVX512"))
}

func declare(name, signature string) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
}

func end() {
	VZEROUPPER()
	RET()
}

func (t tier) vector() reg.VecVirtual {
	if t.wide() {
		return ZMM()
	}
	return YMM()
}

func (t tier) zero() reg.VecVirtual {
	v := t.vector()
	VXORPD(v, v, v)
	return v
}

func load(name string) reg.Register { return Load(Param(name), GP64()) }

// loadBytes loads a count of float64 values as a count of bytes.
func loadBytes(name string) reg.Register {
	r := load(name)
	SHLQ(U8(3), r)
	return r
}

func copyOf(r reg.Register) reg.Register {
	c := GP64()
	MOVQ(r, c)
	return c
}

func address(name string) Mem {
	parameter, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return parameter.Addr
}

func (t tier) broadcast(from Op) reg.VecVirtual {
	v := t.vector()
	VBROADCASTSD(from, v)
	return v
}

func (t tier) constant(bits uint64) reg.VecVirtual {
	r, x := GP64(), XMM()
	MOVQ(U64(bits), r)
	VMOVQ(r, x)
	return t.broadcast(x)
}

// repeat runs body until counter, lowered by step each time, reaches zero.
func (t tier) repeat(label string, counter reg.Register, step int, body func()) {
	Label(t.name + label)
	body()
	SUBQ(U8(step), counter)
	JG(LabelRef(t.name + label))
}

func advance(bytes int, pointers ...reg.Register) {
	for _, pointer := range pointers {
		ADDQ(U32(bytes), pointer)
	}
}

// reduce folds the lanes of v with op, and returns the result.
func (t tier) reduce(v reg.VecVirtual, op func(...Op)) {
	if t.wide() {
		upper := YMM()
		VEXTRACTF64X4(U8(1), v, upper)
		op(upper, v.AsY(), v.AsY())
	}
	upper := XMM()
	VEXTRACTF128(U8(1), v.AsY(), upper)
	op(upper, v.AsX(), v.AsX())
	VPERMILPD(U8(1), v.AsX(), upper)
	op(upper, v.AsX(), v.AsX())
	VZEROUPPER()
	Store(v.AsX(), ReturnIndex(0))
	RET()
}
