package sdlcp

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

// nesterovTodd steers the search for a start, whatever the map of the run: its
// direction lowers the barrier from any pair in the cone. Its spectrum is that
// of XS.
var nesterovTodd = theory.Framework{Map: centralmap.AHO(), Scaling: scaling.NT()}

const (
	// centeringSteps is the patience of the search. A step shrinks the residual by
	// a constant factor or more where the interior is not empty.
	centeringSteps = 100
	// exact is the residual of a given start that counts as none.
	exact = 1e-12
	// headroom is the factor by which the method's own start overshoots the data.
	headroom = 10
	// worthwhile is the step below which a given start is too near the boundary to
	// be of use, and the method's own takes its place.
	worthwhile = 0.01
	// roaming is the factor by which an eigenvalue of XS may differ from μ for the
	// sake of a longer step toward feasibility.
	roaming = 10
	// armijo is the share of the barrier's slope that any other step must gain.
	armijo = 0.1
	// backtrack shortens a refused step, down to leastStep.
	backtrack, leastStep = 0.8, 1e-10
)

// center returns a feasible pair in N(μ, γ) with μ = Φ•I/n, as Algorithm I needs,
// or ends the run.
func (r *run) center(gamma float64) (Pair, float64) {
	if start := r.settings.Start; start != nil {
		r.feasible = r.system.errors(r.system.engine, *start).Residual <= exact
		if z, mu, ok := r.centerFrom(start.clone(), gamma, worthwhile); ok {
			return z, mu
		}
		r.feasible = false
		r.took(0)
	}
	z, mu, ok := r.centerFrom(r.system.start(), gamma, leastStep)
	switch {
	case ok:
	case r.feasible:
		r.Stop(sdp.Inaccurate, "centring steps did not reach the neighbourhood of the central path")
	default:
		r.Stop(sdp.Inaccurate, "the problem seems to have no strictly feasible pair: centring steps did not reach one")
	}
	return z, mu
}

// centerFrom takes damped Newton steps toward the point of the central path with
// the gap of z. Each shrinks the residual by 1 − α, so the first full step lands
// in F. It returns false if it gives up with the run still going.
func (r *run) centerFrom(z Pair, gamma, least float64) (Pair, float64, bool) {
	nu := z.X.Dot(z.S) / float64(z.X.Cone().Degree())
	for steps := 0; ; steps++ {
		spectrum, err := r.framework.Spectrum(z.X, z.S)
		if mu := stat.Mean(spectrum, nil); err == nil && r.feasible && mu > 0 && spread(spectrum, mu) <= gamma {
			r.now.Centering = false
			return z, mu, true
		}
		if r.now.Centering = true; !r.proceed(z, nu) {
			return z, nu, true
		}
		d, solveErr := r.system.solve(nesterovTodd, z, nu)
		if err = cmp.Or(solveErr, err); err != nil {
			r.Fail(err)
			return z, nu, true
		}
		alpha := centeringStep(z, d, nu, r.feasible)
		if alpha < least || steps == centeringSteps {
			return z, nu, false
		}
		z, r.feasible = z.step(alpha, d), r.feasible || alpha == 1
		r.took(alpha)
	}
}

// start returns multiples of I that are well above what any one equation needs
// of X and S.
func (p *Problem) start() Pair {
	eq, xi, eta := p.balance(), 1.0, 1.0
	for i, length := range eq.lengths {
		need := math.Abs(p.rhs[i]) / length
		xi = max(xi, need*(norm(p.p.Row(i))/length))
		eta = max(eta, need*eq.beta*(eq.beta*norm(p.q.Row(i))/length))
	}
	z := Pair{p.cone.Identity(), p.cone.Identity()}
	z.X.Scale(headroom * xi)
	z.S.Scale(headroom * eta)
	return z
}

// centeringStep returns the longest acceptable step along d, or 0. The barrier is
// Σ (t − 1 − log t) over the eigenvalues t of XS/ν.
func centeringStep(z, d Pair, nu float64, feasible bool) float64 {
	measure := func(alpha float64) (barrier, slope, worst float64) {
		next := z.step(alpha, d)
		spectrum, err := nesterovTodd.Spectrum(next.X, next.S)
		if err != nil {
			return math.Inf(1), 0, math.Inf(1)
		}
		for _, lambda := range spectrum {
			t := lambda / nu
			barrier += t - 1 - math.Log(t)
			slope -= (t - 1) * (t - 1) / t
			worst = max(worst, t, 1/t)
		}
		return barrier, slope, worst
	}
	before, slope, _ := measure(0)
	for alpha := 1.0; alpha >= leastStep; alpha *= backtrack {
		after, _, worst := measure(alpha)
		if after < before+armijo*alpha*slope || !feasible && worst <= roaming {
			return alpha
		}
	}
	return 0
}
