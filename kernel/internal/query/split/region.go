// Package split cuts the search of a problem into regions that separate machines can take, and
// searches one. It calls the pipeline from above.
package split

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"

	"github.com/mmkp/mmkp/kernel/internal/exact/mitm"
	"github.com/mmkp/mmkp/kernel/internal/problem/decimal"
	"github.com/mmkp/mmkp/kernel/internal/problem/model"
)

// Region is what one part searches: some open nodes of a tree, each as a box, or a share of the meet's rounds.
type Region struct {
	Boxes  []box              `json:"boxes,omitempty"`
	Shared *mitm.SharedRounds `json:"ladder,omitempty"`
}

// box is a bitset of the items that may be taken, laid out by [model.Problem.Offsets].
type box []byte

func newBox(offsets []int) box { return make(box, (offsets[len(offsets)-1]+7)/8) }

func (b box) add(bit int) { b[bit/8] |= 1 << (bit % 8) }

func (b box) has(bit int) bool { return bit/8 < len(b) && b[bit/8]>>(bit%8)&1 == 1 }

// restrict returns the problem with only a box's items, and their indices in p.
func restrict(p *model.Problem, b box) (*model.Problem, [][]int) {
	restricted := *p
	labels := make([][]int, len(p.Classes))
	offsets := p.Offsets()
	restricted.Classes = make([]model.Class, len(p.Classes))
	for i, class := range p.Classes {
		kept := &restricted.Classes[i]
		kept.Optional = class.Optional && b.has(offsets[i]+len(class.Items))
		for j, item := range class.Items {
			if b.has(offsets[i] + j) {
				kept.Items, labels[i] = append(kept.Items, item), append(labels[i], j)
			}
		}
	}
	return &restricted, labels
}

// The digests below are part of the stored form, so what they cover must not change.

// ProblemDigest covers the numbers of a lowered problem, whose first dimensions are the user's. Up to the
// limit on dense weights, it is the same whether they are written densely or sparsely.
func ProblemDigest(p *model.Problem, userDimensions int) string {
	hash := sha256.New()
	fmt.Fprintln(hash, p.Minimize)
	for k, d := range p.Dimensions {
		if k >= userDimensions && d.Max != nil && d.Max.Cmp(decimal.Int(model.Unlimited)) == 0 {
			d.Max = nil // as the counter of a class without a greatest take is stored
		}
		fmt.Fprintln(hash, d.Min, d.Max)
	}
	weights := make([]decimal.Number, len(p.Dimensions))
	for _, class := range p.Classes {
		fmt.Fprintln(hash, class.Optional, len(class.Items))
		for _, item := range class.Items {
			if len(weights) > model.MaxDimensions {
				fmt.Fprintln(hash, item.Value, *item.SparseCopy().Sparse)
				continue
			}
			for k := range weights {
				weights[k] = item.Weight(k)
			}
			fmt.Fprintln(hash, item.Value, weights)
		}
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// Digest covers a part's other fields and the region's values, not its text, so reformatting a
// file is harmless.
func (r Region) Digest(fields ...any) string {
	hash := sha256.New()
	fmt.Fprintln(hash, fields...)
	for _, b := range r.Boxes {
		fmt.Fprintf(hash, "%x\n", []byte(b))
	}
	if r.Shared != nil {
		fmt.Fprintf(hash, "%x\n", r.Shared.Prices)
		for _, d := range r.Shared.Rounds {
			fmt.Fprint(hash, d.Digest())
		}
	}
	return hex.EncodeToString(hash.Sum(nil)[:12])
}
