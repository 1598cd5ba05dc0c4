// Package definite measures how far an element lies outside its cone.
package definite

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
)

// Deficit returns max(0, −λmin x), or NaN if x holds one.
func Deficit(x *cone.Element) float64 {
	deficit := 0.0
	for k, b := range x.Cone() {
		var chol mat.Cholesky
		var eig mat.EigenSym
		switch {
		case floats.HasNaN(x.Raw(k)):
			return math.NaN()
		case b.Kind == cone.Nonnegative:
			deficit = max(deficit, -floats.Min(x.Raw(k)))
		case chol.Factorize(x.Block(k)):
		case eig.Factorize(x.Block(k), false):
			deficit = max(deficit, -eig.RawValues()[0])
		default:
			return math.NaN()
		}
	}
	return deficit
}
