package notation

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/mmkp/mmkp/kernel"
)

// Time is a duration or a time of day, such as 4:00, 100:15:30 or -0:00:01.5.
type Time struct {
	// Shown is AsHours for three parts, and AsMinutes for two and a fraction. Two parts alone may be
	// either, and leave it as AsNumber.
	Shown Shown
	value kernel.Number // in units of the last part
}

// ParseTime reports whether a cell is a time.
func ParseTime(cell string) (t Time, ok bool) {
	const maxLeadDigits = 12 // so that the seconds fit an int64
	rest, negative := strings.CutPrefix(cell, "-")
	lead, rest, found := strings.Cut(rest, ":")
	if !found || lead == "" || len(lead) > maxLeadDigits || !allDigits(lead) {
		return t, false
	}
	rest, fraction, hasFraction := strings.Cut(strings.Replace(rest, ",", ".", 1), ".")
	parts := strings.Split(rest, ":")
	total, _ := strconv.ParseInt(lead, 10, 64)
	for _, part := range parts {
		if len(parts) > 2 || len(part) != 2 || !allDigits(part) || part[0] > '5' {
			return t, false
		}
		total = 60*total + int64(10*(part[0]-'0')+part[1]-'0')
	}
	t.value = kernel.Int(total)
	if len(parts) == 2 {
		t.Shown = AsHours
	} else if hasFraction {
		t.Shown = AsMinutes
	}
	if hasFraction {
		rest, err := kernel.ParseNumber("." + fraction)
		if err != nil || !allDigits(fraction) {
			return t, false
		}
		t.value = t.value.Add(rest)
	}
	if negative {
		t.value = t.value.Neg()
	}
	return t, true
}

// Seconds returns the time in seconds. One of two parts starts with hours, unless minutesFirst.
func (t Time) Seconds(minutesFirst bool) kernel.Number {
	if t.Shown == AsNumber && !minutesFirst {
		return t.value.Mul(kernel.Int(60))
	}
	return t.value
}

// TimeText returns seconds as h:mm:ss. If brief, it is h:mm where that is all, or m:ss if minutes come first.
func TimeText(seconds kernel.Number, brief, minutesFirst bool) string {
	if seconds.Sign() < 0 {
		return "-" + TimeText(seconds.Neg(), brief, minutesFirst)
	}
	digits, fraction, hasFraction := strings.Cut(seconds.String(), ".")
	whole, err := strconv.ParseInt(digits, 10, 64)
	if err != nil || !allDigits(fraction) {
		return seconds.String() + " s"
	}
	if hasFraction {
		fraction = "." + fraction
	}
	switch {
	case brief && minutesFirst:
		return fmt.Sprintf("%d:%02d%s", whole/60, whole%60, fraction)
	case brief && whole%60 == 0 && !hasFraction:
		return fmt.Sprintf("%d:%02d", whole/3600, whole/60%60)
	}
	return fmt.Sprintf("%d:%02d:%02d%s", whole/3600, whole/60%60, whole%60, fraction)
}
