package notation

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mmkp/mmkp/format/internal/names"
)

// Cut parts a cell such as "$1,200", "(3.50 €)", "14 g" or "2%" into a number for [Parse]
// and its unit. It reports whether the cell has that shape. The number is not scaled: 2% is 2.
// It sees through what makes a spreadsheet keep a number as text: '12 and ="12".
func Cut(cell string) (number, unit string, ok bool) {
	if len(cell) > 3 && strings.HasPrefix(cell, `="`) && cell[len(cell)-1] == '"' {
		cell = cell[2 : len(cell)-1]
	}
	cell = strings.TrimPrefix(cell, "'")
	if strings.IndexByte(cell, 0xef) >= 0 {
		cell = names.Narrow(cell)
	}
	sign := ""
	if len(cell) > 2 && cell[0] == '(' && cell[len(cell)-1] == ')' { // as accountants write a loss
		sign, cell = "-", cell[1:len(cell)-1]
	}
	start := strings.IndexAny(cell, "0123456789")
	if start < 0 {
		unit = strings.TrimFunc(cell, func(r rune) bool { return r == '-' || isSpace(r) })
		return "0", unit, strings.Count(cell, "-") == 1 && IsMoney(unit) // accountants write zero as "$ -"
	}
	if start > 0 && (cell[start-1] == '.' || cell[start-1] == ',') && !IsMoney(cell[:start]) {
		start--
	}
	end := start + numberLength(cell[start:])
	before, after := strings.TrimFunc(cell[:start], isSpace), strings.TrimFunc(cell[end:], isSpace)
	for _, written := range []string{"-", "−", "–", "+"} {
		rest, signed := strings.CutPrefix(before, written)
		if !signed {
			rest, signed = strings.CutSuffix(before, written)
		}
		if signed && sign == "" {
			sign, before = "-", strings.TrimFunc(rest, isSpace)
			if written == "+" {
				sign = "+"
			}
		}
	}
	if before != "" && before != "%" && !IsMoney(before) || after != "" && !isUnit(after) {
		return "", "", false
	}
	return sign + cell[start:end], before + after, true
}

// numberLength returns how far the digits go, with their marks and exponent.
func numberLength(text string) (length int) {
	for at, r := range text {
		switch {
		case r >= '0' && r <= '9', r == '.' && at == len(text)-1 && at == length:
			length = at + 1
		case (r == 'e' || r == 'E') && at == length,
			(r == '-' || r == '+') && at == length+1 && text[length]|0x20 == 'e':
		case at > length || !isSpace(r) && !strings.ContainsRune(".,'’_", r):
			return length
		}
	}
	return length
}

// isUnit reports whether what follows a number is a word or two, and not a second number.
func isUnit(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	head, _, _ := strings.Cut(text, "/") // as in g/100ml
	if len(head) > 1 && (head[len(head)-1] == '2' || head[len(head)-1] == '3') && head[len(head)-2] == 'm' {
		head = head[:len(head)-1]
	}
	if head == "" { // as in /month, but not 1/2
		head = text
	}
	return len(text) <= 24 && !strings.ContainsAny(head, "0123456789") &&
		(unicode.IsLetter(first) || unicode.Is(unicode.Sc, first) || strings.ContainsRune("%‰°/", first))
}

// IsMoney reports whether a unit is a currency: a sign, as in $ or R$, or a usual code.
func IsMoney(unit string) bool {
	sign := strings.TrimLeft(unit, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	if r, size := utf8.DecodeRuneInString(sign); size == len(sign) && unicode.Is(unicode.Sc, r) {
		return len(unit) <= size+3
	}
	const codes = " USD EUR GBP JPY CNY CHF CAD AUD NZD INR BRL MXN SEK NOK DKK PLN CZK HUF ZAR SGD HKD KRW RUB " +
		"kr kr. zł Kč Ft Fr. Rs Rs. Rp RM "
	return len(unit) > 1 && !strings.Contains(unit, " ") && strings.Contains(codes, " "+unit+" ")
}

// spellings lists the usual units, each with its other names.
var spellings = [...]string{
	"$ usd us$ dollar", "€ eur euro", "£ gbp", "¢ cent", "% percent pct",
	"g gr gram gramme", "kg kilo kilogram", "mg milligram", "µg μg mcg ug", "lb lbs pound", "oz ounce", "t tonne ton",
	"l litre liter", "ml", "cl", "mm", "cm", "m metre meter", "km", "ft feet foot",
	"ms msec", "s sec second", "min minute", "h hr hour", "d day",
	"kcal cal calorie", "kj", "kb", "mb", "gb", "tb", "kib", "mib", "gib", "tib", "w watt", "kw",
}

// Unit returns one spelling for all those of a unit, and whether it is a usual one.
func Unit(written string) (unit string, usual bool) {
	unit = strings.TrimSuffix(strings.ToLower(written), ".")
	if len(unit) > 2 {
		unit = strings.TrimSuffix(unit, "s")
	}
	if strings.HasSuffix(written, "b") && len(written) > 1 && strings.ContainsAny(written[:1], "KMGT") {
		return written, false // bits, perhaps, where B is bytes
	}
	for _, list := range spellings {
		for spelling := range strings.SplitSeq(list, " ") {
			if spelling == unit {
				unit, _, _ = strings.Cut(list, " ")
				return unit, true
			}
		}
	}
	return unit, false
}

// Infinity returns +1 or −1 for a cell that spells an infinity, and otherwise 0.
func Infinity(cell string) int {
	word := strings.TrimLeft(cell, "+-−")
	switch {
	case word != "∞" && !strings.EqualFold(word, "inf") && !strings.EqualFold(word, "infinity"):
		return 0
	case word == cell || cell[0] == '+':
		return 1
	}
	return -1
}
