// Package spelling rewrites the Go options that the libraries' messages name as flags or Python keywords.
//
// A message names a field of [format.Options] or [kernel.Options] by its path, and may give it a value:
//
//	Options.Table.SkipIncomplete         --skip-incomplete   skip_incomplete
//	Options.Table.Class = "layer"        --class "layer"     classes="layer"
//	Options.Table.Totals = TotalsSkip    --sum-rows skip     sum_rows="skip"
package spelling

import (
	"cmp"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/mmkp/mmkp/format"
	"github.com/mmkp/mmkp/kernel"
)

// A flag is its field's name in kebab case, and a keyword its flag in snake case, except for these.
var (
	flagOfField = map[string]string{
		"Totals": "sum-rows", "AllOptional": "optional", "MaxTimes": "max", "MinTimes": "min", "StartTaken": "start",
		"SearchTime": "time-limit",
	}
	keywordOfFlag = map[string]string{"class": "classes"}
)

// wordOfConstant holds the values that Go spells in another way.
var wordOfConstant = map[string]string{
	"'.'": "point", "','": "comma",
	"TotalsKeep": string(format.TotalsKeep), "TotalsSkip": string(format.TotalsSkip),
	"CaseSensitive": string(format.CaseSensitive), "CaseInsensitive": string(format.CaseInsensitive),
}

// mention matches an option's field, its " = " and its constant. It also matches quoted text, so that
// what is quoted from the user's file is passed over.
var mention = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`"(?:[^"\\]|\\.)*"|\bOptions(?:\.Table)?\.([A-Z]\w*)(?:( = )('.'|[A-Z]\w*)?)?`)
})

// Flags returns a message that names flags.
func Flags(message string) string { return rewrite(message, false) }

// Keywords returns a message that names the Python package's keywords.
func Keywords(message string) string { return rewrite(message, true) }

func rewrite(message string, forPython bool) string {
	if !strings.Contains(message, "Options.") {
		return message
	}
	return mention().ReplaceAllStringFunc(message, func(text string) string {
		groups := mention().FindStringSubmatch(text)
		field := groups[1]
		if !hasField[format.Options](field) && !hasField[format.Table](field) && !hasField[kernel.Options](field) {
			return text
		}
		equals, constant := groups[2], groups[3]
		flag := cmp.Or(flagOfField[field], kebab(field))
		word := wordOfConstant[constant]
		if !forPython {
			return "--" + flag + strings.TrimPrefix(equals, " =") + cmp.Or(word, constant)
		}
		if word != "" {
			constant = strconv.Quote(word)
		}
		return cmp.Or(keywordOfFlag[flag], strings.ReplaceAll(flag, "-", "_")) + strings.TrimSpace(equals) + constant
	})
}

func hasField[Struct any](name string) bool {
	_, ok := reflect.TypeFor[Struct]().FieldByName(name)
	return ok
}

func kebab(field string) string {
	return strings.ToLower(regexp.MustCompile(`\B[A-Z]`).ReplaceAllString(field, "-$0"))
}
