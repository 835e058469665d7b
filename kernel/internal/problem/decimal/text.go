package decimal

import (
	"errors"
	"fmt"
	"math/big"
	"strings"
)

// maxPlaces is how far from the decimal point a digit may stand. It admits the
// full expansion of every float64, and keeps exact sums short.
const maxPlaces = 1100

var (
	errNotANumber = errors.New("is not a number")
	errNotFinite  = errors.New("is not a finite number")
	errOutOfRange = fmt.Errorf("is out of range: its digits must lie within %d places of the decimal point", maxPlaces)
)

// Parse reads a decimal such as "12", "-.5", "3." or "1.25E+03" exactly.
// It refuses NaN, infinity, and digits over 1,100 places from the point.
func Parse[Text string | []byte](text Text) (Number, error) {
	n, err := parseDecimal(text)
	if err == nil {
		return n, nil
	}
	shown := string(text[:min(len(text), 40)])
	switch strings.ToLower(strings.TrimLeft(shown, "+-")) {
	case "nan", "inf", "infinity":
		err = errNotFinite
	}
	if len(shown) < len(text) {
		shown += "..."
	}
	return Number{}, fmt.Errorf("%q %w", shown, err)
}

func cutSign[Text string | []byte](text Text) (rest Text, sign int) {
	switch {
	case len(text) > 0 && text[0] == '-':
		return text[1:], -1
	case len(text) > 0 && text[0] == '+':
		return text[1:], 1
	}
	return text, 1
}

func cutDigits[Text string | []byte](text Text) (digits, rest Text) {
	end := 0
	for end < len(text) && text[end]-'0' <= 9 {
		end++
	}
	return text[:end], text[end:]
}

// appendDigits returns v with the digits written after it; at most 18 in all.
func appendDigits[Text string | []byte](v int64, digits Text) int64 {
	for i := range len(digits) {
		v = 10*v + int64(digits[i]-'0')
	}
	return v
}

func parseDecimal[Text string | []byte](text Text) (Number, error) {
	text, sign := cutSign(text)
	whole, text := cutDigits(text)
	var fraction Text
	if len(text) > 0 && text[0] == '.' {
		fraction, text = cutDigits(text[1:])
	}
	if len(whole)+len(fraction) == 0 {
		return Number{}, errNotANumber
	}
	exponent, err := parseExponent(text)
	if err != nil {
		return Number{}, err
	}
	exponent -= len(fraction)

	var n Number
	if len(whole)+len(fraction) < len(powersOfTen) {
		n = New(int64(sign)*appendDigits(appendDigits(0, whole), fraction), exponent)
	} else {
		all := strings.TrimLeft(string(whole)+string(fraction), "0")
		significant := strings.TrimRight(all, "0")
		if len(significant) > 2*maxPlaces {
			return Number{}, errOutOfRange
		}
		digits, _ := new(big.Int).SetString("0"+significant, 10)
		n = FromBig(digits.Mul(digits, big.NewInt(int64(sign))), exponent+len(all)-len(significant))
	}
	return n, n.Validate()
}

// parseExponent reads what follows the digits: nothing, or an exponent.
func parseExponent[Text string | []byte](text Text) (int, error) {
	if len(text) == 0 {
		return 0, nil
	}
	unsigned, sign := cutSign(text[1:])
	digits, rest := cutDigits(unsigned)
	switch {
	case text[0] != 'e' && text[0] != 'E' || len(digits) == 0 || len(rest) > 0:
		return 0, errNotANumber
	case len(digits) > 9:
		return 0, errOutOfRange
	}
	return sign * int(appendDigits(0, digits)), nil
}

// Validate says why n cannot be part of a problem, if it cannot.
func (n Number) Validate() error {
	if n.form == nil {
		return nil
	}
	return n.validateForm()
}

func (n Number) validateForm() error {
	if !n.finite() {
		return errNotFinite
	}
	length := 0
	if n.form.digits != nil {
		length = n.form.digits.BitLen() * 3 / 10
	}
	if n.form.exponent < -maxPlaces || n.form.exponent > maxPlaces-length {
		return errOutOfRange
	}
	return nil
}

// AppendText appends n with all its digits, as a JSON number. It refuses NaN and the infinities.
func (n Number) AppendText(text []byte) ([]byte, error) {
	if !n.finite() {
		return text, fmt.Errorf("%s %w", n, errNotFinite)
	}
	return n.Append(text), nil
}
