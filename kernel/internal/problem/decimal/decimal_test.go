package decimal

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"
)

func draw(random *rand.Rand) Number {
	switch random.IntN(8) {
	case 0:
		return Int([]int64{math.MinInt64, math.MaxInt64, 0}[random.IntN(3)])
	case 1:
		return FromBig(new(big.Int).Lsh(big.NewInt(random.Int64()-1<<62), 40), random.IntN(60)-30)
	}
	return New(int64(random.Uint64())>>random.IntN(64), random.IntN(2)*(random.IntN(26)-21))
}

func rat(n Number) *big.Rat {
	r, _ := new(big.Rat).SetString(n.String())
	return r
}

func TestArithmeticAgreesWithRationals(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 3000 {
		var sum Sum
		want := new(big.Rat)
		for range random.IntN(6) {
			a := draw(random)
			b := draw(random)
			exponent := random.IntN(30) - 25
			sum.Add(a)
			want.Add(want, rat(a))
			if rat(a.Mul(b)).Cmp(new(big.Rat).Mul(rat(a), rat(b))) != 0 || a.Cmp(b) != rat(a).Cmp(rat(b)) {
				t.Fatalf("%s × %s is %s, and their order %d", a, b, a.Mul(b), a.Cmp(b))
			}
			if nearest, _ := rat(a).Float64(); a.Float64() != nearest {
				t.Fatalf("%s is nearest %v, not %v", a, nearest, a.Float64())
			}
			floor := a.FloorInUnits(exponent, 40)
			if below, above := New(floor, exponent).Cmp(a) <= 0, New(floor+1, exponent).Cmp(a) > 0; !below &&
				floor != -1<<40 || !above && floor != 1<<40 {
				t.Fatalf("%s has the floor %de%d", a, floor, exponent)
			}
		}
		if rat(sum.Total()).Cmp(want) != 0 {
			t.Fatalf("the sum is %s, want %s", sum.Total(), want.FloatString(30))
		}
	}
}

func TestAFloatIsItsShortestDecimal(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 20_000 {
		v := New(int64(random.Uint64())>>(8+random.IntN(56)), -random.IntN(9)).Float64()
		v = []float64{v, math.Nextafter(v, 0)}[random.IntN(2)]
		want, _ := Parse(strconv.FormatFloat(v, 'e', -1, 64))
		if got := Float(v); got.Cmp(want) != 0 || string(got.Append([]byte("="))) != "="+want.String() {
			t.Fatalf("%v becomes %s, want %s", v, got, want)
		}
	}
}

func TestQuoRoundsDown(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 5000 {
		n := New(random.Int64()>>random.IntN(63)-random.Int64N(100), random.IntN(40)-20)
		n = n.Mul(Int(1 - 2*random.Int64N(2)))
		divisor, exponent := New(1+random.Int64N(1<<(20*random.IntN(3))), random.IntN(50)-25), random.IntN(10)-5
		quotient := n.Quo(divisor, exponent)
		rest := n.Sub(quotient.Mul(divisor))
		if rest.Sign() < 0 || rest.Cmp(divisor.Mul(New(1, exponent))) >= 0 ||
			FromBig(quotient.FloorInBigUnits(exponent), exponent).Cmp(quotient) != 0 {
			t.Fatalf("%v ÷ %v in units of 1e%d is not %v", n, divisor, exponent, quotient)
		}
	}
}
