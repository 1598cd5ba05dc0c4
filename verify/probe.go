package verify

import (
	"cmp"
	"errors"
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
)

// A probe is one measurement that a check makes at many points. It draws no
// random numbers, so a point at which it fails is a witness.
type probe struct {
	name      string
	tolerance float64
	// measure returns the residual and, if it can be more exact than advice, a
	// sentence for the case that the residual is too large.
	measure func(g *guard, w point) (residual float64, advice string)
	advice  string
}

// probes has every probe by its name, for [Replay]. It is complete after init.
var probes = map[string]*probe{}

func define(p probe) *probe {
	probes[p.name] = &p
	return &p
}

// plainly adapts a measure that has no advice of its own.
func plainly(measure func(*guard, point) float64) func(*guard, point) (float64, string) {
	return func(g *guard, w point) (float64, string) { return measure(g, w), "" }
}

// A failure ends a check. It travels as a panic, from a probe or from the guard
// up to [catch], and never leaves the package.
type failure struct {
	probe               *probe
	at                  point
	residual, tolerance float64
	message             string
	// origin is mapCalls or setCalls if a call broke down, and nil if a residual
	// was too large.
	origin *probe
	// refusal says that the plug-in declined in good order. A search may pass
	// over that where it has gone to extremes.
	refusal bool
}

func (f *failure) Error() string { return f.message }

// canceled ends a run, as a panic.
type canceled struct{ error }

// raised reports whether the value of a panic is a T, and sets target to it.
// Package theory wraps what a plug-in panics with, and to it the guard is one.
func raised[T error](value any, target *T) bool {
	err, ok := value.(error)
	return ok && errors.As(err, target)
}

// catch calls f, and returns the failure that ended it, if any.
func catch(f func()) (caught *failure) {
	defer func() {
		if r := recover(); r != nil && !raised(r, &caught) {
			panic(r)
		}
	}()
	f()
	return nil
}

// attempt calls f, and reports whether the plug-ins went along with it.
func attempt(f func()) bool {
	caught := catch(f)
	if caught != nil && !caught.refusal {
		panic(caught)
	}
	return caught == nil
}

// run measures at w, and fails if the residual is above the tolerance.
func (p *probe) run(g *guard, w point, tolerance float64) float64 {
	var residual float64
	var advice string
	before := g.breach
	caught := catch(func() { residual, advice = p.measure(g, w) })
	if g.breach != before { // this probe at this point is sure to repeat it
		g.breach.probe, g.breach.at = p, w
	}
	if caught != nil {
		caught.probe, caught.at = p, w
		panic(caught)
	}
	if !(residual <= tolerance) {
		panic(&failure{probe: p, at: w, residual: finite(residual), tolerance: tolerance, message: cmp.Or(advice, p.advice)})
	}
	return residual
}

// finite replaces what JSON cannot hold by the largest number.
func finite(residual float64) float64 {
	if residual <= math.MaxFloat64 {
		return residual
	}
	return math.MaxFloat64
}

// ratio returns a/b, and 0 for 0/0.
func ratio(a, b float64) float64 {
	if a == 0 {
		return 0
	}
	return a / b
}

// mismatch returns the distance between a and b, relative to the larger.
func mismatch(a, b algebra.Matrix) float64 { return ratio(a.Minus(b).Norm(), max(a.Norm(), b.Norm())) }

// asymmetry returns the relative distance between a and its transpose.
func asymmetry(a algebra.Matrix) float64 { return mismatch(a, a.T()) }

// gap returns μ = Φ•I/n.
func gap(phi algebra.Matrix) float64 { return phi.Trace() / float64(phi.Order()) }

// matrixOf returns the symmetric matrix with the given svec.
func matrixOf(v []float64) algebra.Matrix { return algebra.From(cone.Smat(v)) }
