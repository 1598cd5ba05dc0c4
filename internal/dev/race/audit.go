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
	in, err := readProblem(problemPath)
	if err != nil {
		return err
	}
	file, err := os.Open(solutionPath)
	if err != nil {
		return err
	}
	defer file.Close()
	stored, err := in.ReadStored(file)
	if err != nil {
		return fmt.Errorf("the solution file: %w", err)
	}
	if strings.Contains(a.Message, "in all its digits") {
		return auditWide(in, stored.Wide, a)
	}
	p, c, point := in.Problem, in.Terms.Convention, stored.Point
	if f := stored.Factored; f != nil && a.Status == sdp.Optimal {
		return auditFactored(p, c, *f, orNaN(a.Objective))
	} else if f != nil {
		point = f.Dense(p.Cone)
	}
	switch c.Status(a.Status) {
	case sdp.PrimalInfeasible:
		return auditRayY(p, point.Y)
	case sdp.DualInfeasible:
		return auditRayX(p, point.X)
	case sdp.Optimal:
		return auditPoint(p, c, point, orNaN(a.Objective), sdp.DefaultTolerance)
	default:
		return auditPoint(p, c, point, orNaN(a.Objective), max(a.worst(), sdp.DefaultTolerance))
	}
}

// auditPoint checks that point has the file's objective, and no error above bound.
func auditPoint(p *sdp.Problem, c sdp.Convention, point sdp.Point, objective, bound float64) error {
	residual := combine(p, point.Y)
	residual.AddScaled(1, point.S)
	p.C.AddTo(residual, -1)
	residualNorm := 0.0
	for k, b := range p.Cone {
		norm := floats.Norm(residual.Raw(k), 2)
		if b.Kind == cone.Hermitian { // which holds each number twice
			norm /= math.Sqrt2
		}
		residualNorm += norm
	}
	return measures{
		constraints: constrain(p, point.X), y: point.Y, residual: residualNorm, primal: p.C.Dot(point.X), product: point.X.Dot(point.S),
		nearCones: func(x, s float64) bool { return nearCone(point.X, x) && nearDualCone(point.S, s) },
	}.audit(p, c, objective, bound)
}

// The measures of a point are A(X), y, ‖Aᵀy + S − C‖, C•X, X•S, and whether X and S lie in the
// cone once they are shifted so far.
type measures struct {
	constraints, y            []float64
	residual, primal, product float64
	nearCones                 func(x, s float64) bool
}

func (m measures) audit(p *sdp.Problem, c sdp.Convention, objective, bound float64) error {
	bound *= 1 + rounding
	unitB, unitC := 1+floats.Norm(p.B, math.Inf(1)), 1.0
	for _, e := range p.C {
		unitC = max(unitC, 1+math.Abs(e.Value))
	}
	primal, dual := m.primal, floats.Dot(p.B, m.y)
	size := 1 + math.Abs(primal) + math.Abs(dual)
	stated, _ := c.Objectives(primal, dual)
	errs := sdp.Errors{
		0: floats.Distance(m.constraints, p.B, 2) / unitB,
		2: m.residual / unitC,
		4: (primal - dual) / size,
		5: m.product / size,
	}
	switch {
	case !(errs.Max() <= bound):
		return fmt.Errorf("the solution file has errors %.1e, over %.1e", errs, bound)
	case !m.nearCones(bound*unitB, bound*unitC):
		return fmt.Errorf("the solution file is more than %.1e outside the cone", bound)
	case !(math.Abs(objective-stated) <= bound*size):
		return fmt.Errorf("the solution file has objective %.9g, and the answer says %.9g", stated, objective)
	}
	return nil
}

// auditRayY checks that bᵀy > 0 and Σ yᵢAᵢ ⪯ 0, so that no X is feasible.
func auditRayY(p *sdp.Problem, y []float64) error {
	gain, s := floats.Dot(p.B, y), combine(p, y)
	s.Scale(-1)
	if !(gain > 0) || !nearDualCone(s, rayTolerance*gain) {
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

// leastEigenvalue returns that of a vector, raised by the rounding of a norm.
func leastEigenvalue(kind cone.Kind, x []float64) float64 {
	const shrink = 1 - 0x1p-50
	switch kind {
	case cone.Free:
		return 0
	case cone.SecondOrder:
		return (x[0] - shrink*floats.Norm(x[1:], 2)) / math.Sqrt2
	case cone.Rotated:
		return (x[0] + x[1] - shrink*math.Hypot(x[0]-x[1], math.Sqrt2*floats.Norm(x[2:], 2))) / 2
	}
	return floats.Min(x)
}

// nearDualCone is nearCone for a slack, which is zero in a free block.
func nearDualCone(s *cone.Element, shift float64) bool {
	for k, b := range s.Cone() {
		if b.Kind == cone.Free && !(floats.Norm(s.Raw(k), math.Inf(1)) <= shift) {
			return false
		}
	}
	return nearCone(s, shift)
}

// nearCone reports whether x + shift·I is positive definite, to the rounding of
// its diagonal.
func nearCone(x *cone.Element, shift float64) bool {
	const epsilon = 0x1p-52
	for k, b := range x.Cone() {
		if b.Kind.IsVector() {
			if !(leastEigenvalue(b.Kind, x.Raw(k)) >= -shift) {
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
