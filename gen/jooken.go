package gen

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/mmkp/mmkp/kernel"
)

const (
	jookenName = "jooken"
	// jookenDefaults has the spelling of the names of the published instances.
	jookenDefaults = "n_400_c_1e8_g_10_f_0.3_eps_0.01_s_300"
)

// jooken holds the parameters of the hard 0-1 knapsacks of Jooken, Leyman and De Causmaecker (2022), by their letters.
type jooken map[string]*big.Rat

// jookenLimits are the least and greatest value of each parameter. Those whose least is 0 may be fractions.
var jookenLimits = map[string][2]int64{
	"n": {1, kernel.MaxItems}, "c": {1, 1e18}, "g": {2, 64}, "f": {0, 1}, "eps": {0, 1}, "s": {1, maxRange},
}

// jookenShape returns the shape with the given parameters, such as "_g_6_eps_0.1", and the defaults for the others.
func jookenShape(parameters string) (Shape, error) {
	j, words := jooken{}, strings.Split(jookenDefaults+parameters, "_")
	for ; len(words) > 0; words = words[2:] {
		limits, known := jookenLimits[words[0]]
		if !known || len(words) == 1 {
			return Shape{}, fmt.Errorf("%q is not a parameter with a value, as in %s_%s", words[0], jookenName,
				jookenDefaults)
		}
		value, ok := new(big.Rat).SetString(words[1])
		if !ok || value.Cmp(big.NewRat(limits[0], 1)) < 0 || value.Cmp(big.NewRat(limits[1], 1)) > 0 {
			return Shape{}, fmt.Errorf("%s is %q; it must be from %d to %d", words[0], words[1], limits[0], limits[1])
		}
		if limits[0] > 0 && !value.IsInt() {
			return Shape{}, fmt.Errorf("%s is %q; it must be a whole number", words[0], words[1])
		}
		j[words[0]] = value
	}
	return Shape{
		name:  jookenName + parameters,
		about: "yes-or-no items in groups of nearly equal size; in full, " + jookenName + "_" + jookenDefaults,
		usual: Recipe{Classes: int(floor(j["n"])), Range: floor(j["s"])},
		draw:  j.draw,
	}, nil
}

// draw makes g − 1 equal groups of large items. The share f of the items, and any that are left over, are small.
func (j jooken) draw(s *state, r Recipe) (kernel.Problem, error) {
	groups := floor(j["g"]) - 1
	large := int64(r.Classes) - floor(new(big.Rat).Mul(j["f"], big.NewRat(int64(r.Classes), 1)))
	b := newBudgets(1, 0, 0)
	add := func(size int64) { b.add(true, []int64{size + s.draw(1, r.Range)}, []int64{size + s.draw(1, r.Range)}) }
	power := big.NewRat(1, 1)
	for range groups {
		power.Mul(power, big.NewRat(1, 2))
		share := new(big.Rat).Add(power, j["eps"])
		size := floor(share.Mul(share, j["c"]))
		for range large / groups {
			add(size)
		}
	}
	for len(b.problem.Classes) < r.Classes {
		add(0)
	}
	return b.within(func(_, _ int64) int64 { return floor(j["c"]) }), nil
}

// floor rounds down a number that is not negative.
func floor(x *big.Rat) int64 { return new(big.Int).Quo(x.Num(), x.Denom()).Int64() }
