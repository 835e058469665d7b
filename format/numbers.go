package format

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/mmkp/mmkp/kernel"
)

// notation finds out how a file writes its numbers: with a decimal point, or a decimal
// comma. The other mark, or a space or an apostrophe, may then group thousands.
type notation struct {
	mark rune // 0 while nothing has shown it
	// suspicious makes "1.234" ambiguous too, as it is in a file with semicolons.
	suspicious bool
	shownBy    string
	fixed      bool
}

var (
	// either is a number that could have three decimals, or one group of thousands.
	either     = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	numberLike = regexp.MustCompile(`^(?i)[-+−]?([\d.,]|nan$|inf)`)
	grouped    = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(_\d{3})+(\.\d*)?$`)
)

func newNotation(mark rune, suspicious bool) *notation {
	return &notation{mark: mark, suspicious: suspicious, fixed: mark != 0}
}

// observe learns from a cell. It fails if that contradicts an earlier one.
func (n *notation) observe(cell string) error {
	last := strings.LastIndexAny(cell, ".,")
	if n.fixed || last < 0 || last+4 == len(cell) && either.MatchString(cell) {
		return nil
	}
	mark := rune(cell[last])
	if strings.Count(cell, string(mark)) > 1 { // only groups repeat
		mark = '.' + ',' - mark
	}
	if mark == n.mark {
		return nil
	}
	if _, err := (&notation{mark: mark}).parse(cell); err != nil {
		return nil // it is no number at all, which parse will report
	}
	if n.mark != 0 {
		return fmt.Errorf("%s and %s use different decimal marks", excerpt(n.shownBy), excerpt(cell))
	}
	n.mark, n.shownBy = mark, strings.Clone(cell)
	return nil
}

// parse reads a cell, once every cell has been observed.
func (n *notation) parse(cell string) (kernel.Number, error) {
	if n.mark == 0 && (n.suspicious || strings.Contains(cell, ",")) && either.MatchString(cell) {
		return kernel.Number{}, fmt.Errorf("%s could have decimals or thousands; say which mark is the decimal one, with --decimal point or --decimal comma", excerpt(cell))
	}
	if n.mark != ',' || !strings.Contains(cell, ".") {
		if number, err := kernel.ParseNumber(cell); err == nil {
			return number, nil
		}
	}
	plain := strings.Map(func(r rune) rune {
		switch {
		case r == n.mark || r == '.' && n.mark == 0:
			return '.'
		case r == '−':
			return '-'
		case strings.ContainsRune(".,'’ \u00a0\u202f\u2009", r):
			return '_'
		}
		return r
	}, cell)
	if grouped.MatchString(plain) {
		plain = strings.ReplaceAll(plain, "_", "")
	}
	number, err := kernel.ParseNumber(plain)
	if err == nil {
		return number, nil
	}
	if _, err = kernel.ParseNumber(cell); err == nil {
		err = fmt.Errorf("%s has a decimal point, but the decimal mark is a comma", excerpt(cell))
	}
	return kernel.Number{}, err
}
