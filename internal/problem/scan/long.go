package scan

import (
	"math"
	"math/big"
	"strconv"
)

// Exact arithmetic takes time that grows with the digits and with the exponent.
const (
	// A decimal of up to shortDigits digits, in the normal range, is the shortest that rounds
	// to its float64. So it need not be kept.
	shortDigits     = 15
	MaxDigits       = 20_000
	LeastExactPower = -1000
	leastWidePower  = -2 * MaxDigits
)

// MayBeLong is the quick test that spares most numbers a second look.
func MayBeLong(length int, value float64) bool {
	return length > shortDigits || length >= len("1e-308") && math.Abs(value) < 1e-307
}

// IsLong reports whether a float64 fails to determine a decimal, from the number of its
// significant digits and the power of ten of the first.
func IsLong(digits, leading int) bool {
	return digits > shortDigits || digits > 0 && leading < -307
}

// Significand appends the digits of a well-formed number to dst, without zeros at either
// end, and returns the power of ten that they are to be multiplied by.
func Significand(dst, text []byte) (digits []byte, power int) {
	if isSign(text[0]) {
		text = text[1:]
	}
	point := false
	for ; len(text) > 0 && (IsDigit(text[0]) || text[0] == '.'); text = text[1:] {
		if text[0] == '.' {
			point = true
			continue
		}
		if point {
			power--
		}
		if len(dst) > 0 || text[0] != '0' {
			dst = append(dst, text[0])
		}
	}
	if len(text) > 0 {
		exponent, _ := scanExponent(text, point)
		power += exponent
	}
	for ; len(dst) > 0 && dst[len(dst)-1] == '0'; power++ {
		dst = dst[:len(dst)-1]
	}
	return dst, power
}

// A Shortest turns a float64 into the shortest decimal that rounds to it.
type Shortest struct {
	last      float64 // numbers often repeat
	lastExact big.Rat
}

// Of returns that decimal of the finite v.
func (s *Shortest) Of(v float64) *big.Rat {
	if whole := int64(v); -1e15 < v && v < 1e15 && float64(whole) == v {
		return new(big.Rat).SetInt64(whole)
	}
	if v != s.last {
		s.last = v
		s.lastExact.SetString(strconv.FormatFloat(v, 'e', -1, 64))
	}
	return new(big.Rat).Set(&s.lastExact)
}
