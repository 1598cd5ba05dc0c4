// Package pathtest holds what the tests of the path-following methods share. It
// computes with gonum on whole matrices, and uses nothing of package newton or
// theory, so that it is an independent witness.
package pathtest

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
)

// Shapes returns small cones: one block, a product with an orthant, and an orthant.
func Shapes() []cone.Cone {
	return []cone.Cone{
		{{Kind: cone.PSD, Order: 6}},
		{{Kind: cone.PSD, Order: 4}, {Kind: cone.Nonnegative, Order: 3}, {Kind: cone.PSD, Order: 2}},
		{{Kind: cone.Nonnegative, Order: 7}},
	}
}

// Problem returns a random problem on c, and a feasible point at which X and S do
// not commute. There X•S/n = 1, and the eigenvalues of XS are evenly spaced from
// 1 − spread to 1 + spread.
func Problem(seed uint64, c cone.Cone, spread float64) (*sdp.Problem, sdp.Point) {
	p, point := generate.Feasible(seed, c, generate.Dimension(c)/2)
	lambda := floats.Span(make([]float64, c.Order()), 1-spread, 1+spread)
	root := Pow(Full(point.X), -0.5)
	s := Mul(root, mat.NewDiagDense(len(lambda), lambda), root)
	p.C = nil
	cost := Sum(s, 1, adjoint(p, point.Y))
	each(c, func(k, i, j, row, col int) {
		point.S.Set(k, i, j, s.At(row, col))
		p.C = append(p.C, sdp.Entry{Block: k, Row: i, Col: j, Value: cost.At(row, col)})
	})
	return p, point
}

// NarrowProblem is [Problem] with the point just inside the edge of N_F(γ).
func NarrowProblem(seed uint64, c cone.Cone, gamma float64) (*sdp.Problem, sdp.Point) {
	return Problem(seed, c, 0.999*gamma/floats.Norm(floats.Span(make([]float64, c.Order()), -1, 1), 2))
}

// Run runs a method, and returns its result and its iterates from the end of
// centring on. It fails the test unless each of them is strictly feasible.
func Run(t testing.TB, m sdp.Method, p *sdp.Problem, settings sdp.Settings) (sdp.Result, []sdp.Progress) {
	t.Helper()
	var iterates []sdp.Progress
	settings.Observer = func(progress sdp.Progress) {
		if !progress.Centering {
			progress.Point = progress.Point.Clone()
			iterates = append(iterates, progress)
		}
	}
	result, err := m.Run(t.Context(), p, settings)
	if err != nil {
		t.Fatal(err)
	}
	for _, it := range iterates {
		const feasible = 1e-8
		if e := p.InteriorErrors(it.Point); !(max(e[0], e[2]) <= feasible && Products(it.Point)[0] > 0) {
			t.Fatalf("iterate %d is not strictly feasible: errors %.1e, λ(XS) = %.1e", it.Iteration, e, Products(it.Point))
		}
	}
	return result, iterates
}

// Solve is [Run] for a run that must end as optimal after at least one step.
func Solve(t testing.TB, m sdp.Method, p *sdp.Problem, settings sdp.Settings) (sdp.Result, []sdp.Progress) {
	t.Helper()
	result, iterates := Run(t, m, p, settings)
	worst := p.Errors(result.Point).Max()
	if result.Status != sdp.Optimal || !(worst <= max(settings.Tolerance, sdp.DefaultTolerance)) || len(iterates) < 2 {
		t.Fatalf("%s after %d steps, with error %.1e: %s", result.Status, result.Iterations, worst, result.Message)
	}
	return result, iterates
}

// Gap returns X•S.
func Gap(point sdp.Point) float64 { return point.X.Dot(point.S) }

// Products returns the eigenvalues of XS in ascending order, or NaN unless X ≻ 0.
func Products(point sdp.Point) []float64 {
	var lambda []float64
	for k := range point.X.Cone() {
		var chol mat.Cholesky
		if !chol.Factorize(point.X.Block(k)) {
			return []float64{math.NaN()}
		}
		lambda = append(lambda, Eigenvalues(Mul(chol.RawU(), point.S.Block(k), chol.RawU().T()))...)
	}
	slices.Sort(lambda)
	return lambda
}

// Extremes returns the least and the greatest eigenvalue of XS over their mean.
func Extremes(point sdp.Point) (least, greatest float64) {
	lambda := Products(point)
	mu := stat.Mean(lambda, nil)
	return lambda[0] / mu, lambda[len(lambda)-1] / mu
}

// Distance returns ‖X^½SX^½ − μI‖/μ in the Frobenius norm, with μ = X•S/n.
func Distance(point sdp.Point) float64 {
	lambda := Products(point)
	mu := stat.Mean(lambda, nil)
	floats.AddConst(-mu, lambda)
	return floats.Norm(lambda, 2) / mu
}

// Apart returns the largest relative difference between the parts of two points.
func Apart(a, b sdp.Point) float64 {
	d := a.Step(-1, b)
	return max(d.X.Norm()/b.X.Norm(), d.S.Norm()/b.S.Norm(), floats.Norm(d.Y, 2)/floats.Norm(b.Y, 2))
}

// Direction solves equations (4) to (6) of Monteiro's paper as they stand, with
// any right-hand side:
//
//	X(ΔS + tW) + (ΔX + (1−t)W)S = rhs.
//
// At t = 0 this is Lin and Saigal's system, and ΔX the symmetric part of theirs.
func Direction(p *sdp.Problem, point sdp.Point, t float64, rhs mat.Matrix) (sdp.Point, error) {
	x, s := Full(point.X), Full(point.S)
	n, m := p.Cone.Order(), len(p.A)
	// The unknowns are the entries of ΔX + W, and then Δy.
	unpack := func(u []float64) (d sdp.Point, w mat.Matrix) {
		z := mat.NewDense(n, n, u[:n*n])
		d = sdp.Point{X: p.Cone.Zero(), Y: u[n*n:], S: p.Cone.Zero()}
		each(p.Cone, func(k, i, j, row, col int) { d.X.Set(k, i, j, (z.At(row, col)+z.At(col, row))/2) })
		for i, a := range p.A {
			a.AddTo(d.S, -d.Y[i])
		}
		return d, Sum(z, -1, Full(d.X))
	}
	system := mat.NewDense(n*n+m, n*n+m, nil)
	for j := range n*n + m {
		u := make([]float64, n*n+m)
		u[j] = 1
		d, w := unpack(u)
		column := Sum(Mul(x, Sum(Full(d.S), t, w)), 1, Mul(Sum(Full(d.X), 1-t, w), s)).RawMatrix().Data
		for _, a := range p.A {
			column = append(column, a.Dot(d.X))
		}
		system.SetCol(j, column)
	}
	var u mat.VecDense
	err := u.SolveVec(system, mat.NewVecDense(n*n+m, slices.Concat(mat.DenseCopyOf(rhs).RawMatrix().Data, make([]float64, m))))
	if err != nil {
		return sdp.Point{}, err
	}
	d, _ := unpack(u.RawVector().Data)
	return d, nil
}

// Target returns νI − XS.
func Target(nu float64, point sdp.Point) *mat.Dense {
	h := point.X.Cone().Identity()
	h.Scale(nu)
	return Sum(Full(h), -1, Mul(Full(point.X), Full(point.S)))
}

func adjoint(p *sdp.Problem, y []float64) *mat.Dense {
	sum := p.Cone.Zero()
	for i, a := range p.A {
		a.AddTo(sum, y[i])
	}
	return Full(sum)
}

// Opening fails the test unless m takes a start at the given distance from the central
// path as it is, and centres one that is a little further out. At makes the problem.
func Opening(t testing.TB, m sdp.Method, distance float64, at func(distance float64) (*sdp.Problem, sdp.Point)) {
	t.Helper()
	for factor, outside := range map[float64]bool{0.997: false, 1.003: true} {
		p, start := at(factor * distance)
		if result, _ := Run(t, m, p, sdp.Settings{Start: &start, MaxIterations: 1}); result.CenteringIterations > 0 != outside {
			t.Errorf("%T takes %d centring steps from a distance of %g", m, result.CenteringIterations, factor*distance)
		}
	}
}

// FirstStep returns the direction of m's first step from a start in its neighbourhood,
// and the iterate that it leads to.
func FirstStep(t testing.TB, m sdp.Method, p *sdp.Problem, start sdp.Point) (sdp.Point, sdp.Progress) {
	t.Helper()
	_, iterates := Run(t, m, p, sdp.Settings{Start: &start, MaxIterations: 1})
	if len(iterates) != 2 {
		t.Fatalf("%T does not step from the start", m)
	}
	zero := start.Step(-1, start)
	return zero.Step(1/iterates[1].PrimalStep, iterates[1].Point.Step(-1, start)), iterates[1]
}
