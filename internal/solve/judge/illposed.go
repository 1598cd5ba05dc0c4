package judge

import (
	"fmt"
	"math"
	"slices"

	"github.com/conepath/conepath/sdp"
)

// Signs is what the runs so far have shown of a problem. It is a value: each method
// returns the signs that follow.
type Signs struct {
	Fault  sdp.Diagnosis
	amount float64   // of the growth or the gap
	noGap  bool      // the problem is strictly feasible on its faces
	values []float64 // the optimal values on faces of its cone
}

// String says in plain words why no point can be optimal.
func (s Signs) String() string {
	switch s.Fault {
	case sdp.WeaklyInfeasible:
		return "the problem is ill-posed: it is infeasible once the rows that must be zero are removed, " +
			"but no certificate of that was found, as happens when it is arbitrarily close to feasible (weakly infeasible)"
	case sdp.Unattained:
		return fmt.Sprintf("the problem seems ill-posed, weakly infeasible or with a duality gap: the errors fell only "+
			"as the point grew (%.2g-fold over their last digits), and it never became strictly feasible", s.amount)
	case sdp.DualityGap:
		return fmt.Sprintf("the problem is ill-posed: points that meet its equations to within the tolerance have optimal values "+
			"%.3g apart, as they do where there is a duality gap", s.amount)
	}
	return ""
}

// sameValue is how many tolerances apart two optimal values may be.
const sameValue = 1000

// Compares reports whether there is an earlier optimal value to compare one with.
func (s Signs) Compares() bool { return len(s.values) > 0 }

// WithValue adds the optimal value of a reduced problem. If the problem had another on
// other faces of its cone, it has a duality gap.
func (s Signs) WithValue(value, tolerance float64) Signs {
	differs := func(v float64) bool {
		return math.Abs(v-value) > sameValue*tolerance*(1+math.Abs(v)+math.Abs(value))
	}
	if i := slices.IndexFunc(s.values, differs); i >= 0 && s.Fault == "" {
		s.Fault, s.amount = sdp.DualityGap, math.Abs(s.values[i]-value)
	}
	s.values = append(slices.Clip(s.values), value)
	return s
}
