package names

import (
	"encoding/json"
	"slices"
	"strings"
)

// Separators part the values of a cell that lists several.
const Separators = "/,;|"

// Split returns the values that a cell lists, without blanks.
func Split(cell string) []string {
	if values, ok := Bracketed(cell); ok {
		return values
	}
	if strings.EqualFold(cell, "n/a") {
		return []string{cell}
	}
	return tidied(strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(Separators, r) }))
}

func tidied(values []string) []string {
	for i, value := range values {
		values[i] = Tidy(value)
	}
	return slices.DeleteFunc(values, func(value string) bool { return value == "" })
}

// Bracketed reads a list as programs write one: ["a/b", "c"], ['a', 'b'], [1, 2] or [].
func Bracketed(cell string) (values []string, ok bool) {
	if len(cell) < 2 || cell[0] != '[' || cell[len(cell)-1] != ']' {
		return nil, false
	}
	if json.Unmarshal([]byte(cell), &values) == nil {
		return tidied(values), true
	}
	values = nil
	for rest := cell[1 : len(cell)-1]; rest != ""; rest = strings.TrimLeft(rest, ", ") {
		var value string
		if quote := rest[:1]; quote == `"` || quote == "'" {
			value, rest, ok = strings.Cut(rest[1:], quote)
		} else {
			value, rest, _ = strings.Cut(rest, ",")
			ok = !strings.ContainsAny(value, "[]"+Separators)
		}
		if !ok {
			return nil, false
		}
		values = append(values, value)
	}
	return tidied(values), true
}

// FirstList returns the first of some cells that looks like a list of values, or "". A date does not, nor
// does "Smith, John", unless one of its parts is in another cell too.
func FirstList(cells []string) string {
	if !slices.ContainsFunc(cells, func(cell string) bool { return strings.ContainsAny(cell, Separators) }) {
		return ""
	}
	uses := map[string]int{}
	for _, cell := range cells {
		for _, value := range Split(cell) {
			uses[Fold(value)]++
		}
	}
	for _, cell := range cells {
		values := Split(cell)
		isDate := strings.Count(cell, "/") == 2 && strings.Trim(cell, "0123456789/") == ""
		isShared := slices.ContainsFunc(values, func(value string) bool { return uses[Fold(value)] > 1 })
		if len(values) > 1 && !isDate && (isShared || !strings.Contains(cell, ", ")) {
			return cell
		}
	}
	return ""
}
