package notation

import "github.com/mmkp/mmkp/kernel"

// Leading reads the usual number from some offset, in one pass: up to 18 digits, with perhaps a minus sign before them
// and a decimal point after the first. It returns where that ends, or 0 if something else is there. What follows is for
// the caller to check.
func Leading[Text string | []byte](text Text, at int) (n kernel.Number, end int) {
	const maxDigits = 18
	sign := int64(1)
	if at < len(text) && text[at] == '-' {
		sign = -1
		at++
	}
	digits, end := appendDigits(0, text, at)
	count, places := end-at, 0
	if end < len(text) && text[end] == '.' {
		point := end
		digits, end = appendDigits(digits, text, point+1)
		places = end - point - 1
	}
	switch {
	case count == 0 || count+places > maxDigits:
		return n, 0
	case places == 0:
		return kernel.Int(sign * digits), end
	}
	return kernel.Decimal(sign*digits, -places), end
}

func appendDigits[Text string | []byte](value int64, text Text, at int) (longer int64, end int) {
	for ; at < len(text) && text[at]-'0' <= 9; at++ {
		value = 10*value + int64(text[at]-'0')
	}
	return value, at
}
