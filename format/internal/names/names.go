// Package names compares names as a person would, and gives names to what has none.
package names

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/mmkp/mmkp/format/internal/source"
	"github.com/mmkp/mmkp/kernel"
)

// Tidy removes the space around a cell, visible or not.
func Tidy(cell string) string {
	if cell == "" || IsVisible(cell[0]) && IsVisible(cell[len(cell)-1]) {
		return cell
	}
	return strings.TrimFunc(cell, isBlank)
}

// IsVisible reports whether a byte is ASCII that prints something.
func IsVisible(c byte) bool { return c >= '!' && c <= '~' }

func isBlank(r rune) bool {
	return r <= ' ' || r > '~' &&
		(r == '\ufeff' || r == '\u200b' || r == '\u200e' || r == '\u200f' || r == '\u2060' || unicode.IsSpace(r))
}

// isSimple reports whether a name is ASCII, with single spaces between its words.
func isSimple(name string) bool {
	for at := range len(name) {
		if !IsVisible(name[at]) && (name[at] != ' ' || at == 0 || at == len(name)-1 || name[at-1] == ' ') {
			return false
		}
	}
	return true
}

// Plain returns a key that is equal for names that look the same, and differ only in their kinds of
// space, in width, or in Unicode form.
func Plain(name string) string {
	if isSimple(name) {
		return name
	}
	return norm.NFC.String(strings.Join(strings.FieldsFunc(Narrow(name), isBlank), " "))
}

// Narrow turns the full-width characters of East Asian keyboards into ASCII.
func Narrow(text string) string {
	return strings.Map(func(r rune) rune {
		if r >= '！' && r <= '～' {
			return r - '！' + '!'
		}
		return r
	}, text)
}

// Unstopped returns a name without the punctuation at its end, or "" if it has none.
func Unstopped(name string) string {
	if bare := strings.TrimRight(name, ".,:;"); bare != name {
		return bare
	}
	return ""
}

// Fold is like [Plain], and also ignores letter case.
func Fold(name string) string {
	if isSimple(name) {
		return strings.ToLower(name)
	}
	return cases.Fold().String(Plain(name))
}

// Same reports whether two names fold to one.
func Same(a, b string) bool { return Fold(a) == Fold(b) }

// CutUnit parts a header such as "Protein (g)", "Size [MB]" or "Cost $" into a name and a unit.
func CutUnit(header string) (name, unit string) {
	if open := strings.IndexAny(header, "([（"); open > 0 {
		if last := header[len(header)-1]; last == ')' || last == ']' || strings.HasSuffix(header, "）") {
			return Tidy(header[:open]), Tidy(strings.Trim(header[open:], "()[]（）"))
		}
	}
	name = strings.TrimRightFunc(header, func(r rune) bool { return r == '%' || unicode.Is(unicode.Sc, r) })
	if name == "" || name == header {
		return header, ""
	}
	return strings.TrimRight(Tidy(name), ",/ "), header[len(name):]
}

// Matches returns which of count names are the one wanted: exactly, or else in another
// letter case, or else without their units.
func Matches(wanted string, count int, nameOf func(int) string) (found []int) {
	folded := Fold(wanted)
	for _, same := range []func(string) bool{
		func(name string) bool { return name == wanted },
		func(name string) bool { return Fold(name) == folded },
		func(name string) bool { name, _ = CutUnit(name); return Fold(name) == folded },
	} {
		for i := range count {
			if same(nameOf(i)) {
				found = append(found, i)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// Find returns the one match, or an error that lists the names of that kind.
func Find(kind, wanted string, count int, nameOf func(int) string) (int, error) {
	switch found := Matches(wanted, count, nameOf); {
	case len(found) == 1:
		return found[0], nil
	case found != nil:
		return 0, fmt.Errorf("more than one %s is called %q: %s", kind, wanted,
			source.List(found, func(i int) string { return source.Excerpt(nameOf(i)) }))
	case count == 0:
		return 0, fmt.Errorf("there is no %s %q, nor any other", kind, wanted)
	}
	all := make([]string, count)
	for i := range all {
		all[i] = nameOf(i)
	}
	return 0, fmt.Errorf("there is no %s %q; the names are %s", kind, wanted, source.Quoted(all))
}

// Class returns a class's name, or c1, c2 and so on if it has none.
func Class(p kernel.Problem, class int) string { return or(p.Classes[class].Name, "c", class) }

// Item returns an item's name, or i1, i2 and so on if it has none.
func Item(p kernel.Problem, class, item int) string {
	return or(p.Classes[class].Items[item].Name, "i", item)
}

// Dimension returns a dimension's name, or w1, w2 and so on if it has none.
func Dimension(p kernel.Problem, k int) string { return or(p.Dimensions[k].Name, "w", k) }

func or(name, prefix string, index int) string {
	if name == "" {
		return prefix + strconv.Itoa(index+1)
	}
	return name
}

// Distinct gives out names that differ by more than letter case.
type Distinct struct {
	Renamed bool           // some name had a number added
	uses    map[string]int // by folded name: the last number tried
}

// Name returns the name wanted, with a number added if it has been given before.
func (d *Distinct) Name(wanted string) string {
	if d.uses == nil {
		d.uses = map[string]int{"": 1}
	}
	wanted = Tidy(wanted)
	name, key := wanted, Fold(wanted)
	for d.uses[Fold(name)] > 0 {
		d.uses[key]++
		name, d.Renamed = wanted+"_"+strconv.Itoa(d.uses[key]), true
	}
	d.uses[Fold(name)] = 1
	return name
}
