package cli

import (
	"errors"
	"math"
	"math/big"

	"github.com/conepath/conepath/internal/problem/format"
	"github.com/conepath/conepath/sdp"
)

var errInexact = errors.New("a proof needs the exact numbers, and one has over 20,000 digits or is under 1e-1000")

// A ProofReport is a proof in the file's convention. It is exported so that encoding/json can
// fill in an embedded pointer to it.
type ProofReport struct {
	Lower bound `json:"lower_bound"`
	Upper bound `json:"upper_bound"`
	// Proved says that there are both bounds, or that a side is infeasible.
	Proved     bool       `json:"proved"`
	Infeasible sdp.Status `json:"proved_infeasible"`

	multiplier string
}

func newProofReport(p sdp.Proof, terms format.Terms, digits int) *ProofReport {
	p = terms.Proof(p)
	r := &ProofReport{Proved: p.Infeasible != "" || p.Lower != nil && p.Upper != nil, Infeasible: p.Infeasible, multiplier: terms.Multiplier()}
	if p.Lower != nil {
		r.Lower = outward(p.Lower, -1, digits)
	}
	if p.Upper != nil {
		r.Upper = outward(p.Upper, +1, digits)
	}
	return r
}

func (r *ProofReport) inWords() string {
	switch {
	case r == nil:
		return ""
	case r.Infeasible == sdp.PrimalInfeasible:
		return "no x is feasible"
	case r.Infeasible == sdp.DualInfeasible:
		return "no " + r.multiplier + " is feasible"
	case r.Proved:
		return string(r.Lower + " ≤ optimum ≤ " + r.Upper)
	case r.Lower != "":
		return string(r.Lower + " ≤ optimum; no upper bound")
	case r.Upper != "":
		return string("optimum ≤ " + r.Upper + "; no lower bound")
	}
	return "nothing"
}

// A bound is a decimal, or empty if there is none.
type bound string

func (b bound) MarshalJSON() ([]byte, error) {
	if b == "" {
		return []byte("null"), nil
	}
	return []byte(b), nil
}

// outward returns a decimal that is at least v if side is +1, and at most v if it is −1. In double
// precision that holds for its nearest float64 too, which is what most readers of JSON take.
func outward(v *big.Float, side, digits int) bound {
	if near, _ := v.Float64(); digits <= int(doublePrecision) && math.Abs(near) < math.MaxFloat64 {
		if v.Cmp(big.NewFloat(near)) == side {
			near = math.Nextafter(near, math.Inf(side))
		}
		v = big.NewFloat(near)
	}
	exact, _ := v.Rat(nil)
	text := v.Text('g', digits+1)
	if printed, _ := new(big.Rat).SetString(text); exact.Cmp(printed) == side {
		// A unit in the last place is at most |v|/10^digits, and printing errs by half of one.
		unit := new(big.Rat).SetFrac(big.NewInt(int64(side*v.Sign())), new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(digits)), nil))
		exact.Add(exact, unit.Mul(unit, exact))
		text = new(big.Float).SetPrec(uint(4*digits+64)).SetRat(exact).Text('g', digits+1)
	}
	return bound(text)
}
