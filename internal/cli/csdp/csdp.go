// Package csdp speaks the protocol of Borchers's CSDP 6.2.0: its parameter file, its measures
// of success, its exit codes, and what it prints and writes. conepath.Solve does the solving.
//
// CSDP's primal is the library's, with the objective negated, and its y is the library's −y.
package csdp

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/internal/solve"
	"github.com/conepath/conepath/sdp"
)

// A Code is an exit code.
type Code int

// The codes up to Signalled come with a solution file. The rest come with a message.
const (
	Solved           Code = 0
	PrimalInfeasible Code = 1
	DualInfeasible   Code = 2
	NearlySolved     Code = 3
	IterationLimit   Code = 4
	NoProgress       Code = 7
	Singular         Code = 8
	NotFinite        Code = 9
	Signalled        Code = 10

	BadUsage    Code = 200
	BadProblem  Code = 201
	BadStart    Code = 202
	Unwritable  Code = 204
	OutOfMemory Code = 205
	Internal    Code = 206
)

// nearly is the factor by which a point may miss the tolerances, and be NearlySolved.
const nearly = 1000

// An Outcome is a result, with CSDP's measures of it and the code that they give.
type Outcome struct {
	sdp.Result
	Code Code
	// The relative infeasibilities of a point. Of a ray, they are the norms of its residuals.
	primal, dual float64
}

func (o Outcome) succeeds() bool { return o.Code == Solved || o.Code == NearlySolved }

// Solve solves p as the parameters ask. Of opts it keeps the start, the exact data and the observer.
func Solve(ctx context.Context, p *sdp.Problem, params Parameters, opts conepath.Options) (Outcome, error) {
	const loosest, double = 0.1, 16
	opts.Interior, opts.NoChordal, opts.MaxIterations = true, true, max(1, params.MaxIter)
	// Each DIMACS error is at least the measure of CSDP's that corresponds to it.
	opts.Tolerance = min(params.AxTol, params.AtyTol, params.ObjTol, loosest)
	if noisy(p.C) || slices.ContainsFunc(p.A, noisy) {
		opts.Precision = double
	}
	brisk := solve.Briskly(ctx, nearly)
	result, err := conepath.Solve(brisk, p, opts)
	if err != nil {
		return Outcome{}, err
	}
	o := judge(p, params, result)
	opts.Observer = nil
	if e := result.Evidence; o.succeeds() && result.Iterations >= opts.MaxIterations && !(e.HasLower && e.HasUpper) {
		// maxiter bounds the search for a point, and not the test of its value.
		unlimited := opts
		unlimited.MaxIterations = 0
		if test, err := conepath.Solve(brisk, p, unlimited); err == nil {
			result.Evidence, result.Diagnosis = test.Evidence, test.Diagnosis
			o = judge(p, params, result)
		}
	}
	if o.Code == Solved || o.Status != sdp.Optimal || o.refuted(params.ObjTol) {
		return o, nil
	}
	// The answer holds only in all its digits, and the file has those of a float64. A run that
	// stays in them may get nearer, and the bounds now tell whether its value is right.
	if max(o.dual, o.Errors[3]) < nearly*params.AtyTol {
		o.Code = NearlySolved // x and the value are right, even so
	}
	opts.Precision = double
	rough, err := conepath.Solve(ctx, p, opts)
	rough.Evidence, rough.Diagnosis = result.Evidence, ""
	if err == nil && rough.Status != sdp.PrimalInfeasible && rough.Status != sdp.DualInfeasible {
		if other := judge(p, params, rough); other.succeeds() && other.Code < o.Code {
			o = other
		}
	}
	return o, nil
}

// noisy reports whether a has the rounding error of a zero for an entry, as the matrices that
// Macaulay2 computes do. More digits would take it at its word, and solve another problem.
func noisy(a sdp.Matrix) bool {
	const rounding, longDigits = 1e-14, 14
	largest := 0.0
	for _, e := range a {
		largest = max(largest, math.Abs(e.Value))
	}
	return slices.ContainsFunc(a, func(e sdp.Entry) bool {
		size := math.Abs(e.Value)
		return size < rounding*min(1, largest) && strings.IndexByte(strconv.FormatFloat(size, 'e', -1, 64), 'e') > longDigits
	})
}

// judge gives a result its code.
func judge(p *sdp.Problem, params Parameters, result sdp.Result) Outcome {
	o := Outcome{Result: result}
	switch result.Status {
	case sdp.DualInfeasible:
		o.Code, o.primal = DualInfeasible, primalResidual(p, o.Point, 0)
		return o
	case sdp.PrimalInfeasible:
		o.Code, o.dual = PrimalInfeasible, dualResidual(p, o.Point, 0)
		return o
	}
	if o.Wide != nil { // the file gets its rounding
		o.Errors = p.Errors(o.Point)
	}
	constant := p.Cone.Zero()
	p.C.AddTo(constant, 1)
	o.primal = primalResidual(p, o.Point, 1) / (1 + floats.Norm(p.B, 2))
	o.dual = dualResidual(p, o.Point, 1) / (1 + math.Sqrt(constant.Dot(constant)))
	gap := o.Errors[4]
	if params.UseXZGap {
		gap = o.Errors[5]
	}
	miss := max(max(o.primal, o.Errors[1])/params.AxTol, max(o.dual, o.Errors[3])/params.AtyTol, math.Abs(gap)/params.ObjTol)
	switch {
	case o.Status == sdp.Canceled:
		o.Code = Signalled
	case miss < nearly && o.refuted(params.ObjTol):
		if o.Code = NoProgress; o.Status != sdp.Inaccurate { // or the message says why
			o.Message = "the point has small errors, but more digits show that its value is false"
		}
	case miss <= 1:
		o.Code = Solved
	case miss < nearly:
		o.Code = NearlySolved
	case o.Status == sdp.IterationLimit:
		o.Code = IterationLimit
	case math.IsNaN(miss) || math.IsInf(miss, 0):
		o.Code = NotFinite
	case o.Status == sdp.NumericalFailure:
		o.Code = Singular
	default:
		o.Code = NoProgress
	}
	return o
}

// refuted reports whether the value of the point is known to be false: the problem has no
// one value, or a bound with evidence rules out both objectives by more than a near miss.
func (o Outcome) refuted(tolerance float64) bool {
	low, high := min(o.PrimalObjective, o.DualObjective), max(o.PrimalObjective, o.DualObjective)
	near := min(nearly*tolerance, math.Sqrt(tolerance)) // or a loose tolerance would pass any value
	margin, e := near*(1+math.Abs(low)+math.Abs(high)), o.Evidence
	return o.Diagnosis == sdp.DualityGap || o.Diagnosis == sdp.WeaklyInfeasible ||
		e.HasLower && e.Lower > high+margin || e.HasUpper && e.Upper < low-margin
}

// primalResidual returns ‖A(X) − τb‖₂.
func primalResidual(p *sdp.Problem, point sdp.Point, tau float64) float64 {
	residual := make([]float64, len(p.A))
	for i, a := range p.A {
		residual[i] = a.Dot(point.X) - tau*p.B[i]
	}
	return floats.Norm(residual, 2)
}

// dualResidual returns the Frobenius norm of Aᵀy + S − τC, over all blocks at once.
func dualResidual(p *sdp.Problem, point sdp.Point, tau float64) float64 {
	residual := point.S.Clone()
	p.C.AddTo(residual, -tau)
	for i, a := range p.A {
		a.AddTo(residual, point.Y[i])
	}
	return math.Sqrt(residual.Dot(residual))
}
