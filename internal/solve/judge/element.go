package judge

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/method/ray"
)

// rounding bounds the error of a computed sum, relative to its terms.
const rounding = 0x1p-50

func largest(v []float64) float64 { return floats.Norm(v, math.Inf(1)) }

// size returns the largest entry of an element of the cone.
func size(x *cone.Element) float64 { return largest(ray.Diagonal(x)) }
