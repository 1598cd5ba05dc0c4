package main

import (
	"fmt"
	"math"
	"os"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
)

// The measures in this file repeat those of package sdp on purpose: by the plain
// definitions, on gonum, and sharing no arithmetic with what they audit.

const (
	// rounding is the share by which two computations of one error may differ.
	rounding = 0.05
	// rayTolerance bounds the residual of a certificate, for each unit by which
	// it improves the objective.
	rayTolerance = 1e-6
)

// audit checks that the solution file bears out the answer.
func audit(problemPath, solutionPath string, a answer) error {
	if strings.Contains(a.Message, "in all its digits") {
		return auditWide(problemPath, solutionPath, a)
	}
	p, err := sdpa.ReadFile(problemPath)
	if err != nil {
		return err
	}
	file, err := os.Open(solutionPath)
	if err != nil {
		return err
	}
	defer file.Close()
	point, err := sdpa.ReadSolution(file, p)
	if err != nil {
		return fmt.Errorf("the solution file: %w", err)
	}
	switch sdpa.Status(a.Status) {
	case sdp.PrimalInfeasible:
		return auditRayY(p, point.Y)
	case sdp.DualInfeasible:
		return auditRayX(p, point.X)
	case sdp.Optimal:
		return auditPoint(p, point, orNaN(a.Objective), sdp.DefaultTolerance)
	default:
		return auditPoint(p, point, orNaN(a.Objective), max(a.worst(), sdp.DefaultTolerance))
	}
}

// auditPoint checks that point has the objective cᵀx, and no error above bound.
func auditPoint(p *sdp.Problem, point sdp.Point, objective, bound float64) error {
	bound *= 1 + rounding
	unitB, unitC := 1+floats.Norm(p.B, math.Inf(1)), 1.0
	for _, e := range p.C {
		unitC = max(unitC, 1+math.Abs(e.Value))
	}
	residual := combine(p, point.Y)
	residual.AddScaled(1, point.S)
	p.C.AddTo(residual, -1)
	residualNorm := 0.0
	for k := range p.Cone {
		residualNorm += floats.Norm(residual.Raw(k), 2)
	}
	primal, dual := p.C.Dot(point.X), floats.Dot(p.B, point.Y)
	size := 1 + math.Abs(primal) + math.Abs(dual)
	errs := sdp.Errors{
		0: floats.Distance(constrain(p, point.X), p.B, 2) / unitB,
		2: residualNorm / unitC,
		4: (primal - dual) / size,
		5: point.X.Dot(point.S) / size,
	}
	switch {
	case !(errs.Max() <= bound):
		return fmt.Errorf("the solution file has errors %.1e, over %.1e", errs, bound)
	case !nearCone(point.X, bound*unitB) || !nearCone(point.S, bound*unitC):
		return fmt.Errorf("the solution file is more than %.1e outside the cone", bound)
	case !(math.Abs(objective+dual) <= bound*size):
		return fmt.Errorf("the solution file has objective %.9g, and the answer says %.9g", -dual, objective)
	}
	return nil
}

// auditRayY checks that bᵀy > 0 and Σ yᵢAᵢ ⪯ 0, so that no X is feasible.
func auditRayY(p *sdp.Problem, y []float64) error {
	gain, s := floats.Dot(p.B, y), combine(p, y)
	s.Scale(-1)
	if !(gain > 0) || !nearCone(s, rayTolerance*gain) {
		return fmt.Errorf("x is no certificate: cᵀx is %.3g, and Σ xᵢFᵢ must be in the cone", -gain)
	}
	return nil
}

// auditRayX checks that C•X < 0, Aᵢ•X = 0 and X ⪰ 0, so that no y is feasible.
func auditRayX(p *sdp.Problem, x *cone.Element) error {
	gain, residual := -p.C.Dot(x), floats.Norm(constrain(p, x), 2)
	if !(gain > 0 && residual <= rayTolerance*gain) || !nearCone(x, rayTolerance*gain) {
		return fmt.Errorf("Y is no certificate: F₀•Y is %.3g, ‖(Fᵢ•Y)‖ is %.3g, and Y must be in the cone", gain, residual)
	}
	return nil
}

// constrain returns the numbers Aᵢ•X.
func constrain(p *sdp.Problem, x *cone.Element) []float64 {
	values := make([]float64, len(p.A))
	for i, a := range p.A {
		values[i] = a.Dot(x)
	}
	return values
}

// combine returns Σ yᵢAᵢ.
func combine(p *sdp.Problem, y []float64) *cone.Element {
	sum := p.Cone.Zero()
	for i, a := range p.A {
		a.AddTo(sum, y[i])
	}
	return sum
}

// nearCone reports whether x + shift·I is positive definite, to the rounding of
// its diagonal.
func nearCone(x *cone.Element, shift float64) bool {
	const epsilon = 0x1p-52
	for k, b := range x.Cone() {
		if b.Kind == cone.Nonnegative {
			if floats.Min(x.Raw(k)) < -shift {
				return false
			}
			continue
		}
		a := mat.NewSymDense(b.Order, nil)
		a.CopySym(x.Block(k))
		for i := range b.Order {
			a.SetSym(i, i, a.At(i, i)*(1+float64(b.Order)*epsilon)+shift)
		}
		if !new(mat.Cholesky).Factorize(a) {
			return false
		}
	}
	return true
}
