package table

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/mmkp/mmkp/format/internal/names"
	"github.com/mmkp/mmkp/format/internal/notation"
)

// Lists for isWord.
const (
	totalWords = " total totals subtotal subtotals sub-total grand-total totale totales totaal totalt summe " +
		"zwischensumme gesamt gesamtsumme gesamtergebnis sous-total total-général toplam razem celkem összesen " +
		"yhteensä итого всего 合計 合计 总计 總計 小計 小计 합계 "
	// These may also name items, so they count only in a row that is alone in its class.
	summaryWords = " sum sums somme suma soma summa som σ average avg mean median "
	limitWords   = " limit limits max maximum min minimum capacity capacities budget target constraint " +
		"constraints available required requirement upper-limit lower-limit "

	noLimitWords     = " none no-limit unlimited any n/a "
	placeholderWords = " n/a na n.a nan nat null nil none tba tbc tbd todo unknown missing pending unavailable " +
		"not-available out sold-out out-of-stock discontinued cancelled withdrawn free call ask on-request varies " +
		"unlimited k.a "
	yearWords  = " year years jahr année año anno ano jaar rok год 年 "
	classWords = " group category slot position layer type "
)

// isWord reports whether a name is one of some words, which stand between spaces.
func isWord(name, words string) bool {
	name = strings.ReplaceAll(strings.Trim(names.Fold(name), ":.*_ "), " ", "-")
	// The first search turns most names away, and is far quicker, as it does not stop at every space.
	return name != "" && strings.Contains(words, name) && strings.Contains(words, " "+name+" ")
}

// mentions reports whether a name has one of some words, as "Total cost" does. Words of
// fewer bytes than shortest are not looked up.
func mentions(name, words string, shortest int) bool {
	if len(name) < shortest {
		return false
	}
	for word := range strings.FieldsFuncSeq(name, func(r rune) bool { return !unicode.IsLetter(r) }) {
		if len(word) >= shortest && isWord(word, words) {
			return true
		}
	}
	return false
}

// MeansNone reports whether a cell is a dash or a word that stands for a blank.
func MeansNone(cell string) bool { return isNothing(cell) || isWord(cell, " none n/a ") }

// guarded are the characters at which a spreadsheet would run a cell, or this package take
// it for a mark or a comment, and the apostrophe that stops both.
const guarded = "=+-@\t\r'#/"

// AsText returns a name as a CSV cell that a spreadsheet shows and does not run.
func AsText(name string) string {
	trimmed := strings.TrimLeft(name, " \n")
	if trimmed != "" && strings.IndexByte(guarded, trimmed[0]) >= 0 &&
		(trimmed[0] != '/' || strings.HasPrefix(trimmed, "//")) {
		return "'" + trimmed
	}
	return name
}

// Unguard undoes AsText.
func Unguard(cell string) string {
	if len(cell) > 1 && cell[0] == '\'' && strings.IndexByte(guarded, cell[1]) >= 0 {
		return cell[1:]
	}
	return cell
}

// Unsaved stands in a workbook's text for a formula whose result is not known.
const Unsaved = "#UNSAVED!"

// UnsavedAdvice describes such a cell.
const UnsavedAdvice = "a formula with no saved result, or with the 0 that some programs save in its place; " +
	"recalculate the workbook in a spreadsheet program (in LibreOffice, with Ctrl+Shift+F9) and save it, " +
	"or replace the formulas by their values"

// isError reports whether a cell is a spreadsheet's error, such as #N/A, #DIV/0! or #WERT!.
func isError(cell string) bool {
	const shortest = len("#NV")
	if len(cell) < shortest || cell[0] != '#' {
		return len(cell) == len("Err:502") && strings.HasPrefix(cell, "Err:5") // LibreOffice's
	}
	if strings.IndexByte("!?", cell[len(cell)-1]) >= 0 {
		return cell == strings.ToUpper(cell) && !strings.Contains(cell, " ")
	}
	return slices.Contains([]string{"#N/A", "#NV", "#N/D", "#N/B", "#GETTING_DATA"}, cell)
}

func isComment(cell string) bool {
	return strings.HasPrefix(cell, "//") || strings.HasPrefix(cell, "#") && !isError(cell)
}

// isNothing reports whether a cell is blank, or a dash that stands for a blank.
func isNothing(cell string) bool { return strings.Trim(cell, "-–—") == "" }

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// isNumber reports whether a cell is a time, or a number in some notation, perhaps with a unit.
func isNumber(cell string) bool {
	if _, _, ok := notation.Short(cell); ok {
		return true
	}
	_, _, ok := cutNumber(cell)
	return ok || isTime(cell)
}

// cutNumber is [notation.Cut], for a number that is valid with one decimal mark or the other.
func cutNumber(cell string) (number, unit string, ok bool) {
	number, unit, ok = notation.Cut(cell)
	if ok {
		_, err := notation.Parse(number, cmp.Or(notation.Shows(number), '.'))
		ok = err == nil
	}
	return number, unit, ok
}

func isTime(cell string) bool {
	_, ok := notation.ParseTime(cell)
	return ok
}

func isPlaceholder(cell string) bool {
	return isNothing(cell) || isError(cell) || notation.Infinity(cell) != 0 || isWord(cell, placeholderWords) ||
		!strings.ContainsFunc(cell, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) })
}
