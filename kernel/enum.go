package kernel

import (
	"fmt"
	"slices"
	"strings"
)

// enumName returns the name of v, or its number if it has none.
func enumName[E ~uint8](names []string, v E) string {
	if int(v) < len(names) {
		return names[v]
	}
	return fmt.Sprintf("invalid(%d)", uint8(v))
}

// parseEnum sets *v to the value with the given name.
func parseEnum[E ~uint8](names []string, text []byte, v *E) error {
	index := slices.Index(names, strings.ToLower(string(text)))
	if index < 0 {
		return fmt.Errorf("%q is not one of %s", text, strings.Join(names, ", "))
	}
	*v = E(index)
	return nil
}
