package scan

import (
	"bytes"
	"math"
	"strconv"
)

// A Notation is the way a number is written.
type Notation int

// The notations.
const (
	NotNumber Notation = iota
	Integer            // digits alone, with or without a sign
	Decimal            // with a point or an exponent
)

// powersOfTen are those that a float64 holds exactly.
var powersOfTen = [...]float64{
	1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

// IsDigit reports whether c is one of 0 to 9.
func IsDigit(c byte) bool { return c-'0' < 10 }

func isSign(c byte) bool { return c == '+' || c == '-' }

// Number parses the finite decimal number at the start of text, and returns
// it with its length. Beyond strconv's syntax it knows Fortran's: 1.5D+02, and
// 1.5-102 with an exponent of three digits.
//
// Most numbers in a file are short. If both the digits and the power of ten are
// exact in a float64, one operation rounds correctly (Clinger, "How to read
// floating point numbers accurately"). The others go to strconv.
func Number(text []byte) (value float64, length int, form Notation) {
	i := 0
	if isSign(text[0]) {
		i++
	}
	var mantissa uint64 // garbage beyond 19 digits
	first := i
	for ; i < len(text) && IsDigit(text[i]); i++ {
		mantissa = 10*mantissa + uint64(text[i]-'0')
	}
	digits, exponent := i-first, 0
	form = Integer
	if i < len(text) && text[i] == '.' {
		form = Decimal
		for i++; i < len(text) && IsDigit(text[i]); i++ {
			mantissa = 10*mantissa + uint64(text[i]-'0')
			digits++
			exponent--
		}
	}
	if digits == 0 {
		return 0, 0, NotNumber
	}
	length = i
	if i < len(text) && text[i] != ' ' {
		if power, n := scanExponent(text[i:], form == Decimal); n > 0 {
			exponent, length, form = exponent+power, i+n, Decimal
		}
	}

	switch {
	case digits > 19 || mantissa > 1<<53 || max(exponent, -exponent) >= len(powersOfTen):
		if value = parseLong(text[first:i], text[i:length]); math.IsInf(value, 0) {
			return 0, 0, NotNumber
		}
	case exponent < 0:
		value = float64(int64(mantissa)) / powersOfTen[-exponent]
	default:
		value = float64(int64(mantissa)) * powersOfTen[exponent]
	}
	if text[0] == '-' {
		value = -value
	}
	return value, length, form
}

// scanExponent parses the exponent at the start of text, if there is one.
func scanExponent(text []byte, afterPoint bool) (power, length int) {
	const huge = 1 << 27 // stops an overflow; strconv reads such a number anyway
	i := 0
	switch text[0] {
	case 'e', 'E', 'd', 'D', 'q', 'Q':
		i++
	default:
		if !afterPoint || !isSign(text[0]) {
			return 0, 0
		}
	}
	lettered := i == 1
	negative := i < len(text) && text[i] == '-'
	if i < len(text) && isSign(text[i]) {
		i++
	}
	first := i
	for ; i < len(text) && IsDigit(text[i]); i++ {
		power = min(10*power+int(text[i]-'0'), huge)
	}
	if i == first || !lettered && (i-first != 3 || power < 100) {
		return 0, 0
	}
	if negative {
		power = -power
	}
	return power, i
}

// parseLong returns the value of well-formed digits and their exponent, if any.
func parseLong(digits, exponent []byte) float64 {
	var room [32]byte
	text := append(room[:0], digits...)
	if len(exponent) > 0 {
		text = append(append(text, 'e'), bytes.TrimLeft(exponent, "eEdDqQ")...)
	}
	value, _ := strconv.ParseFloat(string(text), 64) // ±Inf if out of range
	return value
}
