package gen

import (
	"fmt"
	"strings"
)

// paperProfits and paperWeights have the study's generating functions, by their names without brackets.
func paperProfits() map[string]Profits {
	return map[string]Profits{
		"U":  Uniform(1, 50),
		"L":  Linear(1, 50),
		"R":  Repeated(Uniform(1, 50)),
		"CU": ByClass(func(i int64) Profits { return Uniform(10*(i-1), 10*i) }),
		"CL": ByClass(func(i int64) Profits { return Linear(10*(i-1), 10*i) }),
	}
}

func paperWeights() map[string]Weights {
	u := Uncorrelated(1, 10)
	s := Strong(10)
	i := Inverse(10)
	return map[string]Weights{
		"U": u, "W": Weak(10), "S": s, "I": i,
		"DU":  ByDimension(func(k int64) Weights { return Uncorrelated(1, 10*k) }),
		"DW":  ByDimension(func(k int64) Weights { return Weak(k + 5) }),
		"DS":  ByDimension(func(k int64) Weights { return Strong(k + 5) }),
		"DI":  ByDimension(func(k int64) Weights { return Inverse(k + 5) }),
		"DSU": Mixed(s, u), "DSI": Mixed(s, s, i), "DSUI": Mixed(s, s, u, i),
	}
}

// Groups returns the study's 32 groups, in the order of its Table 3.
func Groups() []Group {
	const table3 = `U-U U-DU CU-U CL-U CU-DU CL-DU R-U L-U L-DU
		U-W U-DW CU-W CU-DW CL-W CL-DW R-W L-W L-DW
		U-S U-DS CU-S CU-DS R-S R-DSU R-DSI L-S L-DS L-DSU L-DSI L-DSUI CL-S CL-DS`
	var groups []Group
	for name := range strings.FieldsSeq(table3) {
		group, _ := Parse("G-" + name)
		groups = append(groups, group)
	}
	return groups
}

// Parse returns a group by name, in any letter case and with or without brackets.
//
// A name is G-x-y, with the profits x one of U, L, R, C(U), C(L), and the weights y one
// of U, W, S, I, D(U), D(W), D(S), D(I), D(SU), D(SI), D(SUI); or one of the older
// generators Khan-U (uncorrelated), Khan-C (correlated) and Sbihi.
func Parse(name string) (Group, error) {
	plain := strings.ToUpper(strings.NewReplacer("(", "", ")", "").Replace(name))
	if words := strings.Split(plain, "-"); len(words) == 3 && words[0] == "G" {
		x, y := words[1], words[2]
		if profits, weights := paperProfits()[x], paperWeights()[y]; profits.fill != nil && weights.of != nil {
			return Compose("G-"+bracketed(x)+"-"+bracketed(y), profits, weights), nil
		}
	}
	for _, group := range olderGroups() {
		if strings.EqualFold(plain, group.name) {
			return group, nil
		}
	}
	return Group{}, fmt.Errorf("there is no group %q: use G-x-y, with x one of U L R CU CL and y one of U W S I "+
		"DU DW DS DI DSU DSI DSUI; or Khan-U, Khan-C or Sbihi", name)
}

// bracketed spells a generating function as the study does: DSU is D(SU).
func bracketed(name string) string { return strings.TrimSuffix(name[:1]+"("+name[1:]+")", "()") }

// Khan's R and P, as in the OR-Library set.
const (
	khanWeight = 10 // the most that an item uses of a resource
	khanPrice  = 10 // the most that a unit of a resource is worth
)

// olderGroups are those of the study's section 3.2.
func olderGroups() []Group {
	sbihi := Compose("Sbihi", Uniform(0, 150), Uncorrelated(0, 50))
	sbihi.capacity = func(_ Size, _, least, most int64) int64 { return least + (most-least)/2 }
	half := func(size Size, one, _, _ int64) int64 { return one * int64(size.Classes) * khanWeight / 2 }
	return []Group{{"Khan-U", khanUncorrelated, half}, {"Khan-C", khanCorrelated, half}, sbihi}
}

// khanUncorrelated gives item j of n the share j/n of a draw up to l × R/2 × P/2.
func khanUncorrelated(s *state, size Size) func(int, []int64, []int64) {
	return func(_ int, profits, weights []int64) {
		for j := range profits {
			drawn := s.one * s.draw(0, int64(size.Dims)*khanWeight*khanPrice/4)
			profits[j] = roundDiv(drawn*int64(j+1), int64(size.Items))
		}
		for at := range weights {
			weights[at] = s.one * s.draw(0, khanWeight)
		}
	}
}

// khanCorrelated prices each resource once, and adds to an item's worth a draw up to
// l × 3 × R/10 × P/10. The study's formula shows a product there, but its text calls
// the profit linear in the weights, which takes a sum.
func khanCorrelated(s *state, size Size) func(int, []int64, []int64) {
	prices := make([]int64, size.Dims)
	for k := range prices {
		prices[k] = s.draw(0, khanPrice)
	}
	return func(_ int, profits, weights []int64) {
		for j := range profits {
			profits[j] = s.one * s.draw(0, int64(size.Dims)*3*khanWeight*khanPrice/100)
			for k, price := range prices {
				weights[j*size.Dims+k] = s.one * s.draw(0, khanWeight)
				profits[j] += price * weights[j*size.Dims+k]
			}
		}
	}
}
