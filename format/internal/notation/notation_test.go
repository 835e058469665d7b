package notation

import (
	"math"
	"slices"
	"testing"

	"github.com/mmkp/mmkp/kernel"
)

func TestCellsAreCutAndRead(t *testing.T) {
	for _, c := range []struct {
		cell       string
		mark       byte
		want, unit string // no want: it is not a number
	}{
		{"1,234.5", '.', "1234.5", ""}, {"1.234,5", ',', "1234.5", ""}, {"1 234 567", 0, "1234567", ""},
		{"1'234.5", 0, "1234.5", ""},
		{"12,34,567", '.', "1234567", ""}, {"−.5", 0, "-0.5", ""}, {"1,5E+03", ',', "1500", ""}, {"3.", 0, "3", ""},
		{"-$5", 0, "-5", "$"}, {"R$ -5,50", ',', "-5.5", "R$"}, {"(1,200.00)", '.', "-1200", ""},
		{"Rs.50", 0, "50", "Rs."}, {"€ -", 0, "0", "€"},
		{"2 eggs", 0, "2", "eggs"}, {"2e3g", 0, "2000", "g"}, {"7 m2", 0, "7", "m2"}, {"12 %", 0, "12", "%"},
		{"£5.5m", 0, "5.5", "£m"},
		{cell: "1,234"}, {cell: "1.5", mark: ','}, {cell: "12,34", mark: '.'}, {cell: "0,123", mark: '.'},
		{cell: "1 2"}, {cell: "5-10"}, {cell: "<1"},
		{cell: "1/2"}, {cell: "12:30"}, {cell: "2024-01-05"}, {cell: "5 ft 11"}, {cell: "-"}, {cell: "(-5)"},
		{cell: "A 5"}, {cell: "0x10"}, {cell: "NaN"},
	} {
		got := ""
		number, unit, ok := Cut(c.cell)
		if n, err := Parse(number, c.mark); ok && err == nil {
			got = n.String()
		}
		if got != c.want || got != "" && unit != c.unit {
			t.Errorf("%q gave %q in %q, want %q in %q", c.cell, got, unit, c.want, c.unit)
		}
	}
}

func TestOnlyPlainCasesShowTheMark(t *testing.T) {
	for number, want := range map[string]byte{
		"900": 0, "1.700": 0, "-12,345": 0, "0.700": '.', "1234,567": ',', "1,7": ',', "1.234.567": ',',
		"1,234.567": '.',
	} {
		if got := Shows(number); got != want {
			t.Errorf("%s shows %q, want %q", number, got, want)
		}
	}
}

// The fast paths agree with the kernel wherever they answer.
func FuzzNumbers(f *testing.F) {
	for _, seed := range []string{
		"0", "-12.50", ".5", "-.", ".", "1..2", "999999999999999999", "1e5", "$1,200", "1_000",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		want, err := kernel.ParseNumber(text)
		if got, _, ok := Short(text); ok && (err != nil || got.Cmp(want) != 0) {
			t.Fatalf("Short gave %s, and the kernel %s, %v", got, want, err)
		}
		number, unit, ok := Cut(text)
		if got, fault := Parse(number, '.'); err == nil && (!ok || unit != "" || fault != nil || got.Cmp(want) != 0) {
			t.Fatalf("Cut gave %q and %q: %s, %v", number, unit, got, fault)
		}
	})
}

func TestFormatsAreToldByTheirTokens(t *testing.T) {
	for want, codes := range map[Shown][]string{
		AsNumber: {
			"", "General", `#,##0.\-\-`, `000\-000\-000`, `0" days"`, "0.00 USD", "[Red]0", "0.0E+00", `0\%`, "@",
		},
		AsPercent: {"0%", "0.0%;[Red]-0.0%"},
		AsDate:    {"dd.mm.yyyy", `d\/m`, "mmm", "[$-409]mmmm yy;@", "yyyy-mm-dd hh:mm:ss.000", `yyyy"年"m"月"`},
		AsHours:   {"h:mm", "[h]:mm:ss", "[$-F400]h:mm:ss AM/PM", "[hh]"},
		AsMinutes: {"mm:ss.0", "[m]", "[mm]:ss"},
	} {
		for _, code := range codes {
			if got := ShownBy(code); got != want {
				t.Errorf("%s is shown as %d, want %d", code, got, want)
			}
		}
	}
}

func TestStoredDaysAreSpelt(t *testing.T) {
	for _, c := range []struct {
		shown    Shown
		days     float64
		from1904 bool
		want     string
	}{
		{AsDate, 45717, false, "2025-03-01"},
		{AsDate, 44255.75, true, "2025-03-01 18:00:00"},
		{AsDate, 1, false, "1900-01-01"},
		{AsDate, 123456781, false, ""},
		{AsHours, 0.0104166666666667, false, "0:15:00"},
		{AsHours, -1.5, false, "-36:00:00"},
		{AsNumber, 1, false, ""},
	} {
		if got, _ := c.shown.Spell(c.days, c.from1904); got != c.want {
			t.Errorf("%v is spelt %q, want %q", c.days, got, c.want)
		}
	}
}

// A time that is read is written so that it reads back, and no format makes spelling fail.
func FuzzTimes(f *testing.F) {
	for _, seed := range []string{"4:00", "-100:15:30,25", "3:45.2", "1:60", `[h]:mm\`, `"d`, "2025-03-01"} {
		f.Add(seed, 0.5)
	}
	f.Fuzz(func(t *testing.T, text string, days float64) {
		shown := ShownBy(text)
		if spelt, ok := shown.Spell(days, false); ok {
			if again, ok := shown.Days(spelt); ok && math.Abs(again-days) > 1.0/secondsPerDay {
				t.Fatalf("%v is spelt %s, which is %v", days, spelt, again)
			}
		}
		time, ok := ParseTime(text)
		for _, minutesFirst := range []bool{false, true} {
			seconds := time.Seconds(minutesFirst)
			written := TimeText(seconds, true, minutesFirst)
			again, reads := ParseTime(written)
			if ok && len(text) < 12 && (!reads || again.Seconds(minutesFirst).Cmp(seconds) != 0) {
				t.Fatalf("%s is %s seconds, and is written as %s", text, seconds, written)
			}
		}
	})
}

func TestRespellingsKnowBothEpochs(t *testing.T) {
	for _, days := range []string{"45717", "44255"} {
		if !slices.Contains(Respellings(days), "2025-03-01") || !slices.Contains(Respellings("2025-03-01"), days) {
			t.Errorf("%s is %q, and the date %q", days, Respellings(days), Respellings("2025-03-01"))
		}
	}
}
