package theory

import "fmt"

// A Bound says how a number stands to the quantity that it estimates.
type Bound string

// The kinds of estimate. All hold up to rounding.
const (
	Exact       Bound = "exact"
	Lower       Bound = "lower"       // the quantity is at least the number
	Upper       Bound = "upper"       // the quantity is at most the number
	Approximate Bound = "approximate" // the quantity may lie on either side
)

// An Estimate is a number, and what it says of a quantity.
type Estimate struct {
	Value float64 `json:"value"`
	Bound Bound   `json:"bound"`
}

// String returns the value to three digits, after one of = ≥ ≤ ≈.
func (e Estimate) String() string {
	sign := "≈"
	switch e.Bound {
	case Exact:
		sign = "="
	case Lower:
		sign = "≥"
	case Upper:
		sign = "≤"
	case Approximate:
	}
	return fmt.Sprintf("%s %.3g", sign, e.Value)
}

// and returns the bound of a function that increases with two quantities.
func (b Bound) and(c Bound) Bound {
	switch {
	case b == Exact:
		return c
	case c == Exact || b == c:
		return b
	}
	return Approximate
}

// reversed returns the bound of a decreasing function of the quantity.
func (b Bound) reversed() Bound {
	switch b {
	case Lower:
		return Upper
	case Upper:
		return Lower
	default:
		return b
	}
}
