// Package notation reads numbers as people write them: with a decimal point or comma,
// grouped thousands, a currency or a unit. What could be read in two ways is an error.
package notation

import (
	"fmt"
	"strings"

	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

// Short reads a text that is just what [Leading] reads. It returns how many digits follow the point, or −1 if there
// is no point.
func Short(text string) (n kernel.Number, places int, ok bool) {
	n, end := Leading(text, 0)
	if end == 0 || end < len(text) {
		return kernel.Number{}, 0, false
	}
	for at := range end { // quicker than a call, on so few bytes
		if text[at] == '.' {
			return n, end - 1 - at, true
		}
	}
	return n, -1, true
}

// Doubtful reports whether a number such as 1.700 could have three decimals, or one group
// of thousands.
func Doubtful(number string) bool {
	number = strings.TrimLeft(number, "+-")
	mark := len(number) - 4
	return mark >= 1 && mark <= 3 && (number[mark] == '.' || number[mark] == ',') &&
		number[0] != '0' && allDigits(number[:mark]) && allDigits(number[mark+1:])
}

// Doubt is the error for a doubtful number that nothing settles.
func Doubt(number string) error {
	return fmt.Errorf("%s could have decimals or thousands; say which mark is the decimal one, with Options.Decimal "+
		"point or Options.Decimal = ','", source.Excerpt(number))
}

func allDigits(text string) bool { return strings.TrimLeft(text, "0123456789") == "" }

// Shows returns the decimal mark that a number must be read with, or 0 if it has no mark
// or is doubtful.
func Shows(number string) byte {
	last := strings.LastIndexAny(number, ".,")
	if last < 0 || Doubtful(number) {
		return 0
	}
	if mark := number[last]; strings.IndexByte(number, mark) == last {
		return mark
	}
	return Other(number[last]) // a mark that comes twice groups thousands
}

// Other returns the point for the comma, and the comma for the point.
func Other(mark byte) byte { return '.' + ',' - mark }

// Evidence gathers the decimal mark from the numbers that show it.
type Evidence struct {
	Mark    byte // 0 while none has
	Example string
}

// Observe learns from a number. It fails if that contradicts an earlier one.
func (e *Evidence) Observe(number string) error {
	mark := Shows(number)
	if mark == 0 || mark == e.Mark {
		return nil
	}
	if _, err := Parse(number, mark); err != nil {
		return nil // it is no number at all, which is reported when it is read
	}
	if e.Mark != 0 {
		return fmt.Errorf("%s and %s use different decimal marks", source.Excerpt(e.Example), source.Excerpt(number))
	}
	e.Mark, e.Example = mark, number
	return nil
}

// Parse reads a number with a decimal mark. The other mark, a space or an apostrophe may
// group thousands. A mark of 0 stands for a point, but makes a number such as 1,234 an error.
func Parse(number string, mark byte) (kernel.Number, error) {
	if mark == 0 && strings.Contains(number, ",") && Doubtful(number) {
		return kernel.Number{}, Doubt(number)
	}
	var buffer [48]byte
	plain, grouped := buffer[:0], false
	for _, r := range number {
		switch {
		case r == rune(mark) && mark != 0, r == '.' && mark == 0:
			plain = append(plain, '.')
		case r == '−':
			plain = append(plain, '-')
		case r == '.', r == ',', r == '\'', r == '’', r == '_', isSpace(r):
			plain, grouped = append(plain, '_'), true
		default:
			plain = append(plain, byte(min(r, 0x7f)))
		}
	}
	if grouped {
		plain = ungroup(plain)
	}
	if n, end := Leading(plain, 0); end > 0 && end == len(plain) {
		return n, nil
	}
	if n, err := kernel.ParseNumber(string(plain)); err == nil {
		return n, nil
	}
	_, err := kernel.ParseNumber(number)
	if err == nil {
		err = fmt.Errorf("%s has a decimal point, but the decimal mark is a comma", source.Excerpt(number))
	}
	return kernel.Number{}, err
}

func isSpace(r rune) bool { return r == ' ' || r == '\u00a0' || r == '\u202f' || r == '\u2009' }

// ungroup removes the underscores before the point, if they part the digits into threes,
// or as in India into twos and a last three.
func ungroup(plain []byte) []byte {
	whole, _, _ := strings.Cut(strings.TrimLeft(string(plain), "+-"), ".")
	groups := strings.Split(whole, "_")
	last := len(groups) - 1
	if last == 0 || groups[0] == "" || groups[0][0] == '0' || len(groups[0]) > len(groups[1]) ||
		len(groups[last]) != 3 {
		return plain
	}
	for _, group := range groups[1:last] {
		if len(group) != len(groups[1]) || len(group) != 2 && len(group) != 3 {
			return plain
		}
	}
	return []byte(strings.Replace(string(plain), "_", "", last))
}

// Places returns how many decimals a number has.
func Places(n kernel.Number) int {
	_, fraction, _ := strings.Cut(n.String(), ".")
	return len(fraction)
}
