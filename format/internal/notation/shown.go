package notation

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/mmkp/mmkp/kernel"
)

// Shown is how a spreadsheet's number format shows a number. Dates and times are stored as days.
type Shown uint8

// The ways.
const (
	AsNumber Shown = iota
	AsPercent
	AsDate
	AsHours   // a time that starts with its hours
	AsMinutes // and one that starts with its minutes
)

// ShownBy reads a format's code, such as dd.mm.yyyy or [h]:mm.
func ShownBy(code string) Shown {
	tokens := tokensOf(strings.ToLower(code))
	tokens = strings.NewReplacer("general", "0", "am/pm", "", "s.000", "s", "s.00", "s", "s.0", "s").Replace(tokens)
	switch has := func(letters string) bool { return strings.ContainsAny(tokens, letters) }; {
	case has("%"):
		return AsPercent
	case has("0#?@"): // any letters beside these are a unit that was left unquoted
		return AsNumber
	case has("yd"), has("m") && !has("hs["):
		return AsDate
	case has("h"):
		return AsHours
	case has("ms"):
		return AsMinutes
	}
	return AsNumber
}

// tokensOf returns a code's first section, which is for positive numbers, without what it only
// prints: quoted and escaped text, padding, and brackets other than those of an elapsed time.
func tokensOf(code string) string {
	var tokens []byte
	for code != "" && code[0] != ';' {
		first := code[0]
		code = code[1:]
		switch first {
		case '\\', '_', '*':
			code = code[min(1, len(code)):]
		case '"':
			_, code, _ = strings.Cut(code, `"`)
		case '[':
			inner, rest, _ := strings.Cut(code, "]")
			if strings.Trim(inner, "hms") == "" {
				tokens = append(tokens, "["+inner...)
			}
			code = rest
		default:
			tokens = append(tokens, first)
		}
	}
	return string(tokens)
}

const (
	secondsPerDay = 24 * 60 * 60
	lastDay       = 2958465 // 9999-12-31
	// Spreadsheets count 1900 as a leap year, so the days up to its 29 February are one off.
	falseLeapDay = 60
	daysTo1904   = 1462
	daysTo1970   = 25569
	dateLayout   = "2006-01-02 15:04:05"
)

// Spell returns a stored date as 2025-03-01, with its time if it has one, or a stored time as
// h:mm:ss. It reports false for other numbers. Some workbooks count their days from 1904.
func (s Shown) Spell(days float64, from1904 bool) (text string, ok bool) {
	switch inRange := math.Abs(days) < lastDay+1; {
	case s < AsDate, !inRange, s == AsDate && days < 0:
		return "", false
	case s != AsDate || days < 1 && !from1904:
		milliseconds := int64(math.Round(days * secondsPerDay * 1000)) // as fine as a spreadsheet shows them
		return TimeText(kernel.Decimal(milliseconds, -3), false, false), true
	case from1904:
		days += daysTo1904
	case days < falseLeapDay:
		days++
	}
	date := time.Unix(int64(math.Round((days-daysTo1970)*secondsPerDay)), 0).UTC()
	return strings.TrimSuffix(date.Format(dateLayout), " 00:00:00"), true
}

// Days undoes Spell, for a workbook that counts from 1900.
func (s Shown) Days(text string) (days float64, ok bool) {
	if t, isTime := ParseTime(text); isTime && t.Shown == AsHours {
		return t.Seconds(false).Float64() / secondsPerDay, s > AsDate
	}
	date, err := time.Parse(dateLayout[:min(max(len(text), len(time.DateOnly)), len(dateLayout))], text)
	days = float64(date.Unix())/secondsPerDay + daysTo1970
	return days, err == nil && s == AsDate && days > falseLeapDay+1
}

// Respellings returns the dates and the time that a number stands for in a workbook, or the numbers that a date does,
// with days counted from 1900 and from 1904. Commit bf056bd mistook some number formats, so a name in what it saved may
// be spelt the other way.
func Respellings(name string) (texts []string) {
	var year, month, day int
	if _, err := fmt.Sscanf(name, "%d-%d-%d", &year, &month, &day); err == nil {
		days := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC).Unix()/secondsPerDay + daysTo1970
		return []string{fmt.Sprint(days), fmt.Sprint(days - daysTo1904)}
	}
	days, err := strconv.ParseFloat(name, 64)
	for _, from1904 := range []bool{false, true} {
		for _, shown := range []Shown{AsDate, AsHours} {
			if text, ok := shown.Spell(days, from1904); ok && err == nil {
				texts = append(texts, text)
			}
		}
	}
	return texts
}
