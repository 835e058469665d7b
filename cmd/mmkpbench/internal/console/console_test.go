package console

import (
	"strings"
	"testing"
	"time"
)

func TestNumbersAndNamesReadWell(t *testing.T) {
	for _, c := range [][2]string{
		{Count(1234567), "1,234,567"}, {Count(-123456), "-123,456"},
		{Seconds(0.00099949), "999 µs"}, {Seconds(0.00099951), "1 ms"}, {Seconds(12.34), "12.3 s"},
		{Seconds(3600), "1h0m0s"},
		{Ratio(1, 3), "0.333"}, {Ratio(12345, 1), "12,345"}, {Ratio(1, 0), "-"},
		{Plural(1, "part"), "1 part"}, {Plural(2000, "part"), "2,000 parts"},
		{Ranges([]int{1, 2, 3, 7, 9, 10}), "1-3,7,9-10"},
		{Some([]int{1, 2}, 2, " "), "1 2"}, {Some([]string{"a", "b", "c"}, 1, ", "), "a and 2 more"},
		{Safe("é\x1b[2J\u202e\n"), `é\x1b[2J\u202e\n`},
		{Bar(6, 3, 12, 3*time.Second), "[############............] 6 of 12, about 6s left"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestATableAlignsItsCellsWhateverTheyHold(t *testing.T) {
	if got := Table(" ", [][]string{{"a", "b", ""}, {"x\ty", "z"}}); got != " a     b\n x\\ty  z\n" {
		t.Errorf("%q", got)
	}
}

func TestAWarningIsGivenOnceAndAPipeGetsNoLiveLine(t *testing.T) {
	var out strings.Builder
	s := NewStatus(&out, strings.Clone)
	for _, message := range []string{"one", "two", "one"} {
		s.Warn(message)
		s.Show(func() string { return "live" })
	}
	if out.String() != "warning: one\nwarning: two\n" {
		t.Errorf("%q", &out)
	}
}
