package noise

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/mmkp/mmkp/kernel"
)

func number(t *testing.T, text string) kernel.Number {
	t.Helper()
	n, err := kernel.ParseNumber(text)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// repair takes the weights and then the upper limit, and prints the scale before them.
func repair(t *testing.T, text string, continuous bool) string {
	t.Helper()
	var numbers []kernel.Number
	for field := range strings.FieldsSeq(text) {
		numbers = append(numbers, number(t, field))
	}
	last := len(numbers) - 1
	row, scale, changed := Row{Weights: numbers[:last], Limits: numbers[last:], Continuous: continuous}.Repair()
	if !changed {
		return "same"
	}
	return fmt.Sprint(scale, ": ", row.Weights, " ", row.Limits[0])
}

func TestRepair(t *testing.T) {
	for text, want := range map[string]string{
		"0.0166666666667 2":                          "60: [1] 120",
		"0.016666666666666666 0.25 2":                "60: [1 15] 120",
		"0.027027027027 2":                           "37: [1] 74", // the twelfth digit is 0
		"-0.333333333333 0.142857142857 1":           "21: [-7 3] 21",
		"0.3333333333333333 1.6666666666666665":      "3: [1] 5",
		"0.333333333333 1666.66666667":               "3: [1] 5000",
		"0.00273972602740 33.8219178082 1":           "365: [1 12345] 365",
		"0.206166666667 1":                           "6000: [1237] 6000",
		"0.1 0.2999999999999998":                     "1: [0.1] 0.3",
		"0.1 0.30000000004656613":                    "1: [0.1] 0.3",
		"1 -1 -5.551115123125783e-17":                "1: [1 -1] 0",
		"0.29999999999995453 149.37450000000004 3":   "1: [0.3 149.3745] 3",
		"0.1000000000000000055511151231257827 0.3":   "1: [0.1] 0.3",
		"0.333333333333 4.4408920985e-16 1":          "3: [1 0] 3",
		"3.141592653589793 -8.881784197001252e-16 1": "1: [3.141592653589793 0] 1",
		"3.141592653589793 1.234567890123456e-16 1":  "same",
		"0.3333333 1":                                "same",
		"0.3333333333 1":                             "same",
		"1 2.999999999":                              "same",
		"1 3.33333333333":                            "same",
		"1 1234567.000001":                           "same",
		"1.00000000001 1":                            "same",
		"1000000000000.01 123456789012345.5":         "same",
		"333333333333333333 999999999999999999":      "same",
		"0.1000000000000000000001 0.3":               "same",
		"3.141592653589793 0.3333333333333333 7":     "same",
		"0.000000000001 0.000000000002500000000001":  "same",
		"1e-900 1e900":                               "same",
	} {
		if got := repair(t, text, false); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
	for text, want := range map[string]string{
		"1 3.33333333333":      "3: [3] 10",
		"1 0.2999999999999998": "1: [1] 0.3",
		"1 3.141592653589793":  "same",
	} {
		if got := repair(t, text, true); got != want {
			t.Errorf("continuous %s: got %s, want %s", text, got, want)
		}
	}
}

func TestRatiosComeBackHoweverTheyArePrinted(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		q := []int64{3, 7, 12, 24, 37, 60, 365, 3600}[random.IntN(8)]
		precision := []int{11, 12, 14, 16, -1}[random.IntN(5)]
		printed := func(v float64) kernel.Number { return number(t, strconv.FormatFloat(v, 'e', precision, 64)) }
		var row Row
		var meant []int64
		sum, total := 0.0, int64(0)
		for range 1 + random.IntN(6) {
			p := 1 + random.Int64N(999)
			meant = append(meant, p)
			row.Weights = append(row.Weights, printed(float64(p)/float64(q)))
			sum += float64(p) / float64(q)
			total += p
		}
		row.Limits = []kernel.Number{printed(sum)}
		got, scale, _ := row.Repair()
		for j, n := range got.Numbers() {
			if want := append(meant, total)[j]; n.Mul(kernel.Int(q)).Cmp(scale.Mul(kernel.Int(want))) != 0 {
				t.Fatalf("%v over %d, printed as %v <= %v, came back as %v", meant, q, row.Weights, row.Limits, got)
			}
		}
	}
}

func TestArbitraryFloatsAreSeldomTakenForRatios(t *testing.T) {
	random, changed := rand.New(rand.NewPCG(3, 4)), 0
	for range 5000 {
		n := kernel.Float(100 * random.Float64())
		got, scale, repaired := Row{Weights: []kernel.Number{n}}.Repair()
		if repaired {
			changed++
		}
		if distance(got.Weights[0], n.Mul(scale)) > cancellationError*got.Weights[0].Float64() {
			t.Fatalf("%s became %s over %s", n, got.Weights[0], scale)
		}
	}
	if changed > 100 {
		t.Error(changed)
	}
}

func TestRoundings(t *testing.T) {
	got := fmt.Sprint(Decimal(kernel.Float(0.30000000000000004)), Decimal(kernel.Float(1.0/3)),
		Coarse(kernel.Float(100.0/3)), Coarse(kernel.Float(0.01/3)), Widened(kernel.Int(2), -1, 1))
	if want := "0.3 0.3333333333333333 33.333333333 0.003333333333 1.999999999"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
