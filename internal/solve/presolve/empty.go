package presolve

import (
	"fmt"
	"math"
)

// dropEmpty removes the constraints that read 0 = bᵢ. Their yᵢ is zero, unless
// bᵢ ≠ 0 makes it a certificate.
func (w *work) dropEmpty() {
	for i, a := range w.p.A {
		if len(a) > 0 || w.droppedConstraint[i] {
			continue
		}
		if b := w.p.B[i]; !w.tolerates(math.Abs(b)) {
			reason := fmt.Sprintf("constraint matrix %d (counting from 1) has no entry that can be nonzero, and its right-hand side is not zero", i+1)
			w.proposeY(reason, func(y []float64) { y[i] = math.Copysign(1, b) })
		}
		w.dropConstraint(i)
	}
}
