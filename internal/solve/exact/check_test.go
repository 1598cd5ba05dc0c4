package exact

import (
	"math"
	"math/big"
	"testing"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/method/zoom"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

// The checks here use plain dense arithmetic, and nothing of the package.

const checkBits = 4000

func number() *big.Float { return new(big.Float).SetPrec(checkBits) }

func toFloat(v *big.Float) float64 {
	f, _ := v.Float64()
	return f
}

func inner(c cone.Cone, a sdp.RationalMatrix, x [][]*big.Float) *big.Float {
	total := number()
	for _, e := range a {
		term := number().Mul(number().SetRat(e.Value), x[e.Block][c[e.Block].Index(e.Row, e.Col)])
		if total.Add(total, term); e.Row != e.Col {
			total.Add(total, term)
		}
	}
	return total
}

// measure returns C•X, bᵀy and the largest residual, with tau times b and C in the equations.
func measure(p *sdp.RationalProblem, w sdp.WidePoint, tau int64) (primal, dual, residual float64) {
	var slack [][]*big.Float
	for k, block := range w.S {
		slack = append(slack, nil)
		for _, v := range block {
			slack[k] = append(slack[k], number().Set(v))
		}
	}
	add := func(f *big.Float, a sdp.RationalMatrix) {
		for _, e := range a {
			term, b := number().Mul(f, number().SetRat(e.Value)), p.Cone[e.Block]
			v := slack[e.Block][b.Index(e.Row, e.Col)]
			slack[e.Block][b.Index(e.Col, e.Row)].Set(v.Add(v, term))
		}
	}
	add(number().SetInt64(-tau), p.C)
	by := number()
	for i, a := range p.A {
		add(w.Y[i], a)
		b := number().SetRat(p.B[i])
		by.Add(by, number().Mul(b, w.Y[i]))
		residual = max(residual, math.Abs(toFloat(number().Sub(inner(p.Cone, a, w.X), b.Mul(b, number().SetInt64(tau))))))
	}
	for _, block := range slack {
		for _, v := range block {
			residual = max(residual, math.Abs(toFloat(v)))
		}
	}
	return toFloat(inner(p.Cone, p.C, w.X)), toFloat(by), residual
}

// semidefinite reports whether x + 1e-30·I is positive definite.
func semidefinite(c cone.Cone, x [][]*big.Float) bool {
	for k, b := range c {
		a := make([]*big.Float, b.Len())
		for t := range a {
			a[t] = number().Set(x[k][t])
		}
		for i := range b.Order {
			d := a[b.Index(i, i)]
			if d.Add(d, big.NewFloat(1e-30)).Sign() <= 0 {
				return false
			}
			for j := i + 1; j < b.Order && b.Kind == cone.PSD; j++ {
				f := number().Quo(a[b.Index(i, j)], d)
				for l := j; l < b.Order; l++ {
					a[b.Index(j, l)].Sub(a[b.Index(j, l)], number().Mul(f, a[b.Index(i, l)]))
				}
			}
		}
	}
	return true
}

func checkRay(t *testing.T, p *sdp.RationalProblem, status sdp.Status, ray *sdp.WidePoint, tolerance float64) {
	t.Helper()
	if ray == nil {
		t.Fatalf("no ray for %s", status)
	}
	primal, gain, residual := measure(p, *ray, 0)
	if status == sdp.DualInfeasible {
		gain = -primal
	}
	if !(gain > 0 && residual <= tolerance*gain) || !semidefinite(p.Cone, ray.X) || !semidefinite(p.Cone, ray.S) {
		t.Errorf("the ray for %s gains %g with a residual of %g, or is not in the cone", status, gain, residual)
	}
}

// solveReduced solves the reduced problem to 1e-20.
func solveReduced(t *testing.T, r *Reduced) (sdp.WidePoint, sdp.Status) {
	t.Helper()
	if r.Problem == nil {
		t.Fatalf("no problem is left: %q", r.Infeasible)
	}
	c := r.Problem.Cone
	if len(c) == 0 {
		return sdp.WidePoint{}, ""
	}
	start := sdp.Point{X: c.Identity(), Y: make([]float64, len(r.Problem.A)), S: c.Identity()}
	start.X.Scale(1e6)
	start.S.Scale(1e6)
	out, err := zoom.Run(t.Context(), zoom.Task{
		Problem: r.Problem, Method: longstep.Mehrotra{}, Digits: 64, MostDigits: 256, Work: 1e11,
		Settings: sdp.Settings{Start: &start, Tolerance: 1e-20, MaxIterations: 300, Threads: 1},
	})
	if err != nil || out.Ending != zoom.Satisfied {
		t.Fatalf("the reduced problem ends with %v, %v", out.Ending, err)
	}
	return out.Point(), out.Infeasible
}

// checkBack solves the reduced problem, and checks the lifted point on p. It returns the value.
func checkBack(t *testing.T, p *sdp.RationalProblem, r *Reduced, tolerance float64) (value float64, inCone [2]bool) {
	t.Helper()
	w, status := solveReduced(t, r)
	if status != "" {
		t.Fatalf("the reduced problem is %s", status)
	}
	want, _, _ := measure(r.Problem, w, 1)
	offset, _ := r.Offset.Float64()
	lifted, inCone := r.Back(w)
	primal, dual, residual := measure(p, lifted, 1)
	size := 1 + math.Abs(want) + math.Abs(offset)
	if want += offset; !(residual <= tolerance*size && max(math.Abs(primal-want), math.Abs(dual-want)) <= 1e-9*size) {
		t.Errorf("the lifted point has values %g and %g for %g, and a residual of %g", primal, dual, want, residual)
	}
	if inCone[X] && !semidefinite(p.Cone, lifted.X) || inCone[S] && !semidefinite(p.Cone, lifted.S) {
		t.Errorf("inCone is %v, but the point is not", inCone)
	}
	return primal, inCone
}
