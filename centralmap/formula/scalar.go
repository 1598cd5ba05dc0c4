package formula

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// separable is a map without a trace. At a diagonal pair it is a function of
// numbers, which spares the solver's line searches any matrix.
type separable struct{ *formulaMap }

// PhiScalar returns Φ(x,s) for numbers, and NaN where that is not defined.
func (m separable) PhiScalar(x, s float64) float64 {
	values := append(make([]float64, 0, 32), x, s) // on the stack for most formulas
	for _, n := range m.program.nodes[len(values):] {
		v := n.op.onNumbers(values[n.a], values[n.b], n.c)
		if !dense.Finite(v) {
			return math.NaN()
		}
		values = append(values, v)
	}
	return values[m.program.result]
}

// onNumbers returns the result of op on the operands a and b, with the parameter c.
func (op operation) onNumbers(a, b, c float64) float64 {
	switch op {
	case opConstant:
		return c
	case opSum:
		return a + b
	case opMultiple:
		return c * a
	case opProduct:
		return a * b
	case opInverse:
		return 1 / a
	case opSqrt, opCholesky:
		return math.Sqrt(a)
	case opPower:
		return math.Pow(a, c)
	case opLog:
		return math.Log(a)
	case opExp:
		return math.Exp(a)
	case opW:
		return math.Sqrt(b) / math.Sqrt(a)
	default: // a transpose
		return a
	}
}
