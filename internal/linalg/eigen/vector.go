package eigen

import "github.com/conepath/conepath/internal/linalg/dense"

// Below shortVector entries, a plain loop is faster than a call to a kernel.
const shortVector = 8

func dot(x, y []float64) (sum float64) {
	if len(x) >= shortVector {
		return dense.Dot(x, y)
	}
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

func axpy(alpha float64, x, y []float64) {
	if len(x) >= shortVector {
		dense.Axpy(alpha, x, y)
		return
	}
	for i, v := range x {
		y[i] += alpha * v
	}
}

func scaleBy(alpha float64, x []float64) {
	if len(x) >= shortVector {
		dense.Scale(alpha, x)
		return
	}
	for i := range x {
		x[i] *= alpha
	}
}

// generator gives the same pseudo-random numbers on every run and every machine.
type generator uint64

// fill sets x to numbers in [−½, ½).
func (g *generator) fill(x []float64) {
	for i := range x {
		*g = *g*6364136223846793005 + 1442695040888963407 // Knuth's MMIX generator
		x[i] = float64(*g>>11)*0x1p-53 - 0.5
	}
}
