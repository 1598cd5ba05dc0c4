package sdp

import "math/big"

// A Convention says how the problem that a file states maps to a [Problem]. The zero value
// is for a file that states the primal of the Problem as it is.
type Convention struct {
	// Swapped says that the file's problem is the dual of the Problem, and its dual the primal.
	Swapped bool
	// An objective value v of the Problem is Constant + v in the file, or Constant − v if
	// Negated. A nil Constant is zero.
	Negated  bool
	Constant *big.Rat
}

// Maximizes reports whether the file's problem asks for a maximum.
func (c Convention) Maximizes() bool { return c.Swapped != c.Negated }

// Status returns the status of a run in the file's terms. It is its own inverse.
func (c Convention) Status(s Status) Status {
	switch {
	case c.Swapped && s == PrimalInfeasible:
		return DualInfeasible
	case c.Swapped && s == DualInfeasible:
		return PrimalInfeasible
	}
	return s
}

// Objectives turns C•X and bᵀy into the objectives of the file's problem and of its dual.
func (c Convention) Objectives(primal, dual float64) (filePrimal, fileDual float64) {
	constant := 0.0
	if c.Constant != nil {
		constant, _ = c.Constant.Float64()
	}
	if c.Swapped {
		primal, dual = dual, primal
	}
	if c.Negated {
		return constant - primal, constant - dual
	}
	return constant + primal, constant + dual
}

// Value returns an objective value of the Problem as the file's, rounded by mode to the
// precision of v. That of nil is nil.
func (c Convention) Value(v *big.Float, mode big.RoundingMode) *big.Float {
	if v == nil {
		return nil
	}
	w := new(big.Float).Set(v)
	if c.Negated {
		w.Neg(w)
	}
	if exact, _ := w.Rat(nil); exact != nil && c.Constant != nil {
		w.SetMode(mode).SetRat(exact.Add(exact, c.Constant))
	}
	if w.Sign() == 0 {
		w.Abs(w)
	}
	return w.SetMode(big.ToNearestEven)
}

// Evidence returns e as bounds on the file's optimum.
func (c Convention) Evidence(e Evidence) Evidence {
	if c.Negated {
		e = Evidence{Lower: e.Upper, Upper: e.Lower, HasLower: e.HasUpper, HasUpper: e.HasLower}
	}
	c.Swapped = false
	e.Lower, e.Upper = c.Objectives(e.Lower, e.Upper)
	return e
}

// Proof returns p in the file's terms, with its bounds rounded outward.
func (c Convention) Proof(p Proof) Proof {
	if c.Negated {
		p.Lower, p.Upper = p.Upper, p.Lower
	}
	p.Lower, p.Upper = c.Value(p.Lower, big.ToNegativeInf), c.Value(p.Upper, big.ToPositiveInf)
	p.Infeasible = c.Status(p.Infeasible)
	return p
}

// Progress returns p with its objectives and steps in the file's terms. The first error is
// then the residual of the file's problem, and the third that of its dual.
func (c Convention) Progress(p Progress) Progress {
	p.PrimalObjective, p.DualObjective = c.Objectives(p.PrimalObjective, p.DualObjective)
	if c.Swapped {
		p.PrimalStep, p.DualStep = p.DualStep, p.PrimalStep
		p.Errors[0], p.Errors[1], p.Errors[2], p.Errors[3] = p.Errors[2], p.Errors[3], p.Errors[0], p.Errors[1]
	}
	return p
}
