package console

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"
)

// Safe escapes what a terminal would act on rather than show.
func Safe(text string) string {
	var safe strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			safe.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}

// Count writes a count with its thousands grouped.
func Count[N int | int64](n N) string {
	digits := strconv.FormatInt(int64(n), 10)
	for at := len(digits) - 3; at > 0 && digits[at-1] != '-'; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Seconds writes a time to three digits, in a unit that suits it.
func Seconds(seconds float64) string {
	switch {
	case seconds < 0.0009995:
		return fmt.Sprintf("%.3g µs", seconds*1e6)
	case seconds < 0.9995:
		return fmt.Sprintf("%.3g ms", seconds*1e3)
	case seconds < 999.5:
		return fmt.Sprintf("%.3g s", seconds)
	}
	return (time.Duration(seconds) * time.Second).String()
}

// Ratio writes a ÷ b to three digits, or whole.
func Ratio(a, b float64) string {
	switch {
	case b <= 0:
		return "-"
	case a/b >= 100:
		return Count(int64(a/b + 0.5))
	}
	return fmt.Sprintf("%.3g", a/b)
}

// Table returns rows in aligned columns, after an indent.
func Table(indent string, rows [][]string) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = Safe(cell)
		}
		fmt.Fprintln(table, indent+strings.TrimRight(strings.Join(cells, "\t"), "\t"))
	}
	table.Flush()
	return text.String()
}

// CSV returns rows as CSV.
func CSV(rows [][]string) string {
	var text strings.Builder
	_ = csv.NewWriter(&text).WriteAll(rows) // a Builder cannot fail
	return text.String()
}

// JSON returns a value as a line of JSON. Its numbers must be finite.
func JSON(value any) string {
	text, _ := json.Marshal(value)
	return string(text) + "\n"
}

// Bar draws the progress of a job of which done of total steps are made, fresh of them
// in the time elapsed, with the time that is left at that rate.
func Bar(done, fresh, total int, elapsed time.Duration) string {
	const width = 24
	filled := width * done / max(total, 1)
	text := fmt.Sprintf("[%s%s] %s of %s", strings.Repeat("#", filled), strings.Repeat(".", width-filled), Count(done),
		Count(total))
	if fresh == 0 {
		return text
	}
	return fmt.Sprintf("%s, about %s left", text,
		(elapsed / time.Duration(fresh) * time.Duration(total-done)).Round(time.Second))
}

// Ranges writes rising numbers as in 1-10,48.
func Ranges(numbers []int) string {
	var text strings.Builder
	for at, n := range numbers {
		if at == 0 || numbers[at-1] != n-1 {
			fmt.Fprint(&text, ",", n)
		} else if at == len(numbers)-1 || numbers[at+1] != n+1 {
			fmt.Fprint(&text, "-", n)
		}
	}
	return strings.TrimPrefix(text.String(), ",")
}

// Plural writes a count and its noun.
func Plural[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return Count(n) + " " + noun + "s"
}

// Some joins up to so many of a list's entries, and counts the rest.
func Some[T any](list []T, most int, between string) string {
	texts := make([]string, min(len(list), most))
	for at := range texts {
		texts[at] = fmt.Sprint(list[at])
	}
	if len(list) > most {
		return fmt.Sprintf("%s and %s more", strings.Join(texts, between), Count(len(list)-most))
	}
	return strings.Join(texts, between)
}
