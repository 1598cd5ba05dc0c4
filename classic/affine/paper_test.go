package affine_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/classic/affine"
	"github.com/conepath/conepath/internal/dev/hyperbola"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
)

type triple = hyperbola.Triple

func at(x, y, u float64) triple { return triple{X: x, Y: y, U: u} }

func apart(a, b triple) float64 {
	return floats.Distance([]float64{a.X, a.Y, a.U}, []float64{b.X, b.Y, b.U}, 2)
}

// A direction is a map and a scaling, on the example or on its mirror image.
type direction struct {
	m       centralmap.CentralMap
	set     scaling.ScalingSet
	swapped bool
}

var (
	hkm       = direction{m: centralmap.AHO(), set: scaling.HKM()}
	aho       = direction{m: centralmap.AHO(), set: scaling.Identity()}
	nt        = direction{m: centralmap.AHO(), set: scaling.NT()}
	mt        = direction{m: centralmap.Sqrt(), set: scaling.Identity()}
	swappedMT = direction{m: centralmap.Sqrt(), set: scaling.Identity(), swapped: true}
)

// pose returns the problem and the point. Swapped, they are those of (42) and (43).
func (d direction) pose(t triple) (*sdp.Problem, sdp.Point) {
	p, point := hyperbola.Problem(), t.Point()
	if d.swapped {
		p.C, p.A, p.B = p.A[0], []sdp.Matrix{p.C[:1], p.C[1:]}, []float64{1, 1}
		point = sdp.Point{X: point.S, Y: []float64{-t.X, -t.Y}, S: point.X}
	}
	return p, point
}

func (d direction) read(p sdp.Point) triple {
	if d.swapped {
		return at(-p.Y[0], -p.Y[1], -p.X.At(0, 0, 1))
	}
	return hyperbola.Of(p)
}

// solve returns the direction from the generic Newton system.
func (d direction) solve(t *testing.T, where triple) triple {
	t.Helper()
	p, point := d.pose(where)
	solver, err := newton.NewSolver(t.Context(), p, newton.Options{Map: d.m, Scaling: d.set})
	if err != nil {
		t.Fatal(err)
	}
	defer solver.Close()
	system, err := solver.At(point)
	if err != nil {
		t.Fatal(err)
	}
	var step newton.Direction
	if err := system.Solve(&step, newton.Target{Phi: 1}); err != nil {
		t.Fatal(err)
	}
	return d.read(step.Point())
}

// An iterate is a point of a run, and the step that led to it.
type iterate struct {
	triple
	step float64
}

func (d direction) run(t *testing.T, m sdp.Method, start triple) (sdp.Result, []iterate) {
	t.Helper()
	p, point := d.pose(start)
	var path []iterate
	result, err := m.Run(t.Context(), p, sdp.Settings{Map: d.m, Scaling: d.set, Start: &point, Observer: func(p sdp.Progress) {
		path = append(path, iterate{d.read(p.Point), p.PrimalStep})
	}})
	if err != nil {
		t.Fatal(err)
	}
	if path[0].triple != start {
		t.Fatalf("the run began at %v, not at %v", path[0], start)
	}
	return result, path
}

func jammed(r sdp.Result) bool {
	return r.Status == sdp.Inaccurate && strings.Contains(r.Message, "jammed")
}

// closedHKM is (31)–(33).
func closedHKM(t triple) triple {
	x, y, u := t.X, t.Y, t.U
	return at((2-x*y-x*x)/(x+y+2*u), (2-x*y-y*y)/(x+y+2*u), 2*(1-u*u)/(x+y+2*u))
}

// closedAHO is (50)–(52).
func closedAHO(t triple) triple {
	d, turn := closedHKM(t), t.U*(t.X-t.Y)/(t.X+t.Y+2*t.U)
	return at(d.X-turn, d.Y+turn, d.U)
}

// closedNT is (70)–(78).
func closedNT(t triple) triple {
	x, y, u := t.X, t.Y, t.U
	rho, sigma2 := math.Sqrt((1-u*u)/(x*y-1)), x+y-2*u+2*math.Sqrt((1-u*u)*(x*y-1))
	a, b, c := rho*x+1, rho*y+1, rho+u
	phi := a*b + c*c
	return at((c*c-a*a)/(rho*phi), (c*c-b*b)/(rho*phi), rho*rho*sigma2/phi)
}

func interior(rng *rand.Rand) triple {
	x := math.Exp(rng.NormFloat64())
	return at(x, (1+math.Exp(2*rng.NormFloat64()-1))/x, 1.98*rng.Float64()-0.99)
}

func TestReferenceDirections(t *testing.T) {
	for name, test := range map[string]struct {
		direction
		want triple
	}{
		"HRVW/KSH/M":  {hkm, at(0.21428571, -3.16071429, 0.62678571)},
		"AHO":         {aho, at(-0.12321429, -2.82321429, 0.62678571)},
		"NT":          {nt, at(-0.02404945, -1.62427429, 1.27583813)},
		"MT, swapped": {swappedMT, at(0.21428571, -3.16071429, 0.62678571)},
		"MT":          {mt, at(-0.01831618, -1.66123414, 1.26022484)},
	} {
		if got := test.solve(t, at(0.4, 3.1, -0.35)); !(apart(got, test.want) < 1e-8) {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
}

func TestClosedForms(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for name, test := range map[string]struct {
		direction
		closed func(triple) triple
	}{
		"(31)–(33)": {hkm, closedHKM},
		"Lemma 6":   {swappedMT, closedHKM},
		"S^½XS^½":   {direction{m: formula.MustParse("sqrt(S)*X*sqrt(S)"), set: scaling.Identity()}, closedHKM},
		"(50)–(52)": {aho, closedAHO},
		"(72)–(76)": {nt, closedNT},
	} {
		for range 100 {
			p := interior(rng)
			if got, want := test.solve(t, p), test.closed(p); !(apart(got, want) < 1e-10*apart(want, triple{})) {
				t.Errorf("%s at %v: got %v, want %v", name, p, got, want)
			}
		}
	}
}

// boundary38 returns the start with x = 0.2 and u = −0.5 that meets (38) with
// equality, for η = 2/3.
func boundary38(lambda float64) triple {
	root := 1 + lambda/(2*math.Sqrt2)*(1./3-0.2)
	return at(0.2, root*root/0.2, -0.5)
}

func TestTheorems1And7(t *testing.T) {
	for _, lambda := range []float64{0.5, 0.9, 0.99} {
		for _, d := range []direction{hkm, swappedMT} {
			result, _ := d.run(t, affine.Method{Lambda: lambda}, boundary38(lambda))
			end := d.read(result.Point)
			if !jammed(result) || math.Abs(end.X*end.Y-1) > 1e-12 || end.X > 0.5 || end.U > 0 {
				t.Errorf("λ = %v, %v: ended at %v as %q: %s", lambda, d, end, result.Status, result.Message)
			}
		}
	}
}

// The proof bounds √(xy − 1), where (38) has √(xy) − 1. With that, the limit is in
// the closure of G_η as claimed. As printed, it need not be.
func TestCondition38(t *testing.T) {
	const eta = 2. / 3
	// The limits come from iterating (34)–(36) and (39) in closed form, from starts that
	// use all, and nine tenths, of what (38) allows.
	for start, want := range map[triple]float64{boundary38(0.5): 0.348815, boundary38(0.9 * 0.5): 0.342189} {
		result, _ := hkm.run(t, affine.Method{Lambda: 0.5}, start)
		if x := hyperbola.Of(result.Point).X; math.Abs(x-want) > 1e-6 {
			t.Errorf("from %v, x ended at %v, want %v, which is above 1 − η", start, x, want)
		}
	}
	rng := rand.New(rand.NewPCG(2, 2))
	for range 10 {
		lambda, x, u := 0.3+0.69*rng.Float64(), 0.05+0.25*rng.Float64(), -0.1-0.8*rng.Float64()
		root := lambda / (2 * math.Sqrt2) * min(-u/2, 1-eta-x)
		for _, d := range []direction{hkm, swappedMT} {
			result, path := d.run(t, affine.Method{Lambda: lambda}, at(x, (1+root*root)/x, u))
			for _, p := range path {
				if !jammed(result) || p.X > 1-eta || p.U > 0 || p.X*p.Y > 1.5 || p.X+p.Y < 3 {
					t.Fatalf("λ = %v, from %v: %v is outside G_η, or the status %q is no jam", lambda, path[0], p, result.Status)
				}
			}
		}
	}
}

func TestLemmas2To5(t *testing.T) {
	for _, lambda := range []float64{0.3, 0.5, 0.9} {
		_, path := hkm.run(t, affine.Method{Lambda: lambda}, boundary38(lambda))
		total := 0.0
		for k, next := range path[1:] {
			x, y, u := path[k].X, path[k].Y, path[k].U
			if x*y-1 < 1e-8 {
				break // xy − 1 has lost half its digits
			}
			alpha := next.step / lambda / (x + y + 2*u) // as in (34)–(36)
			r := ((2-x*y)*(x+y)*(x+y) - 4) / (x*y - 1)
			if misfit := 1 - 2*(x+y)*alpha - r*alpha*alpha; math.Abs(misfit) > 1e-6 || r < 0.5/(x*y-1) {
				t.Errorf("λ = %v, step %d: Lemma 2 is off by %g, with R = %g", lambda, k, misfit, r)
			}
			if alpha > 1/math.Sqrt(r) || next.X*next.Y-1 > (1-lambda*lambda)*(x*y-1) {
				t.Errorf("λ = %v, step %d: Lemma 3 or 4 fails", lambda, k)
			}
			total += alpha
		}
		if bound := 2 * math.Sqrt(2*(path[0].X*path[0].Y-1)) / (lambda * lambda); !(0 < total && total <= bound) {
			t.Errorf("λ = %v: Σα̂ = %g, and Lemma 5 allows %g", lambda, total, bound)
		}
	}
}

func TestLemma8(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 50 {
		p := interior(rng)
		x, y, u, d := p.X, p.Y, p.U, aho.solve(t, p)
		got := []float64{(x*d.Y + y*d.X) * (x + y + 2*u), (x*d.Y - y*d.X) * (x + y + 2*u)}
		want := []float64{u*(x-y)*(x-y) - 2*(x*y-1)*(x+y), (x - y) * (2 + u*(x+y))}
		if !floats.EqualApprox(got, want, 1e-9) {
			t.Errorf("at %v: got %v, want %v", p, got, want)
		}
	}
}

// Theorem 9, with Lemma 10 on the way. The paper's time is read off u by (56).
func TestTheorem9(t *testing.T) {
	for i, start := range []triple{at(0.25, 6, -0.8), at(0.1, 11, -0.6), at(0.3, 9, -0.95), at(0.05, 50, -0.9)} {
		if start.Y < 16*start.X || start.X*start.Y-1 >= math.Log((1-start.U)/(3*(1+start.U))) {
			t.Fatalf("%v does not meet the theorem's conditions", start)
		}
		result, path := aho.run(t, affine.Trajectory{}, start)
		for _, p := range path {
			time := (math.Atanh(p.U) - math.Atanh(start.U)) / 2
			if p.X*p.Y > start.X*start.Y-4*time || p.Y/p.X < start.Y/start.X || p.U > -0.5 {
				t.Errorf("from %v: %v breaks Lemma 10, or is outside H", start, p)
			}
		}
		end := hyperbola.Of(result.Point)
		if !jammed(result) || math.Abs(end.X-1/end.Y) > 1e-6 {
			t.Errorf("from %v: ended at %v as %q: %s", start, end, result.Status, result.Message)
		}
		if want := at(0.18227, 5.48622, -0.78627); i == 0 && apart(end, want) > 1e-5 {
			t.Errorf("ended at %v, want %v", end, want)
		}
	}
}

// Theorem 11, with Lemmas 12 and 13 on the way.
func TestTheorem11(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	starts := []triple{boundary38(0.5), at(0.25, 6, -0.8)}
	for range 8 {
		starts = append(starts, interior(rng))
	}
	for _, lambda := range []float64{0.1, 0.3, 0.5} {
		for _, start := range starts {
			result, path := nt.run(t, affine.Method{Lambda: lambda}, start)
			for k, next := range path[1:] {
				p := path[k]
				if gap := p.X + p.Y - 2*p.U; math.Abs(next.X+next.Y-2*next.U-(1-next.step)*gap) > 1e-12*(1+gap) || next.U < p.U {
					t.Errorf("λ = %v, from %v: step %d breaks Lemma 12, or lowers u", lambda, start, k)
				}
			}
			// The gap is of second order in x − 1.
			if end := hyperbola.Of(result.Point); result.Status != sdp.Optimal || apart(end, at(1, 1, 1)) > 1e-3 {
				t.Errorf("λ = %v, from %v: ended at %v as %q: %s", lambda, start, end, result.Status, result.Message)
			}
		}
	}
}

// With bold steps 1 − u is lost to rounding while x and y are still far off. From
// there the iterates are no longer the paper's: the run may jam, or may finish with u
// held one rounding error below 1. Either way its status must be true.
func TestTheorem11IsBeyondDoublePrecisionForBoldSteps(t *testing.T) {
	for _, lambda := range []float64{0.9, 0.99} {
		result, path := nt.run(t, affine.Method{Lambda: lambda}, boundary38(lambda))
		if !slices.ContainsFunc(path, func(p iterate) bool { return 1-p.U < 1e-13 && p.X+p.Y > 2.1 }) {
			t.Errorf("λ = %v: u did not arrive first", lambda)
		}
		end := hyperbola.Of(result.Point)
		if solved := result.Status == sdp.Optimal && apart(end, at(1, 1, 1)) < 1e-3; !solved && !jammed(result) {
			t.Errorf("λ = %v: ended at %v as %q: %s", lambda, end, result.Status, result.Message)
		}
	}
}

// Both sides of Lemma 16, with δ̄ as it must be for the identity to hold.
func TestLemma16(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for range 50 {
		p := interior(rng)
		x, y, u, d := p.X, p.Y, p.U, nt.solve(t, p)
		rho := math.Sqrt((1 - u*u) / (x*y - 1))
		got := (x*d.Y + y*d.X) * ((rho*x+1)*(rho*y+1) + (rho+u)*(rho+u))
		delta := 4*(1-u*u) + 4*(x*y-1) + 2*(x+y)*math.Sqrt((1-u*u)*(x*y-1))
		if want := 2*u*(x+y-2*u) - delta; math.Abs(got-want) > 1e-9*(1+delta) {
			t.Errorf("at %v: got %v, want %v", p, got, want)
		}
	}
}
