package newton

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

// A twin writes the blocks of a cone as real matrices, whose inner product is copies times theirs.
type twin struct {
	shape  cone.Cone
	copies float64
}

// clifford lists symmetric matrices of order 16 that anticommute and square to I, as Kronecker
// products. The first letters of the first two are such matrices of order two.
var clifford = []string{"ZIII", "XIII", "EEIX", "EEIZ", "EIXE", "EIZE", "EXEI", "EZEI", "EEEE"}

// words returns those for I and the matrices Γₖ. Three of order four are the embeddings of
// Pauli's matrices.
func (w twin) words() []string {
	if w.copies == 2 {
		return []string{"II", "ZI", "XI", "EE"}
	}
	return append([]string{"IIII"}, clifford...)
}

func kronecker(word string) *mat.Dense {
	letters := map[rune][]float64{'I': {1, 0, 0, 1}, 'Z': {1, 0, 0, -1}, 'X': {0, 1, 1, 0}, 'E': {0, -1, 1, 0}}
	product := mat.NewDense(1, 1, []float64{1})
	for _, letter := range word {
		next := new(mat.Dense)
		next.Kronecker(product, mat.NewDense(2, 2, letters[letter]))
		product = next
	}
	return product
}

// of returns the twin of x. That of a second-order cone is (x₀I + Σ xₖΓₖ)/√2.
func (w twin) of(x *cone.Element) *cone.Element {
	shape := make(cone.Cone, len(w.shape))
	for k, b := range w.shape {
		if shape[k].Order = b.Order; b.Kind.IsVector() {
			shape[k].Order = 2 * int(w.copies)
		}
	}
	image := shape.Zero()
	for k, b := range w.shape {
		v := slices.Clone(x.Raw(k))
		if !b.Kind.IsVector() {
			copy(image.Raw(k), v)
			continue
		}
		if b.Kind == cone.Rotated {
			v[0], v[1] = (v[0]+v[1])/math.Sqrt2, (v[0]-v[1])/math.Sqrt2
		}
		for i, word := range w.words()[:len(v)] {
			floats.AddScaled(image.Raw(k), v[i]/math.Sqrt2, kronecker(word[:int(math.Log2(2*w.copies))]).RawMatrix().Data)
		}
	}
	return image
}

func (w twin) point(p sdp.Point) sdp.Point {
	return sdp.Point{X: w.of(p.X), Y: slices.Clone(p.Y), S: w.of(p.S)}
}

// entriesOf lists the nonzeros of a.
func entriesOf(a *cone.Element) (list sdp.Matrix) {
	for k, b := range a.Cone() {
		for i := range b.Order {
			for j := range i + 1 {
				if b.States(i, j) && a.At(k, i, j) != 0 {
					list = append(list, sdp.Entry{Block: k, Row: i, Col: j, Value: a.At(k, i, j)})
				}
			}
		}
	}
	return list
}

// problems returns a problem of m constraints with the given share of nonzeros, its twin, and a
// point that is neither feasible nor central.
func (w twin) problems(m int, density float64) (p, image *sdp.Problem, point sdp.Point) {
	rng := rand.New(rand.NewPCG(1, 2))
	random := func(density float64) *cone.Element {
		a := w.shape.Zero()
		for k, b := range w.shape {
			for i := range b.Order {
				for j := range i + 1 {
					if b.States(i, j) && rng.Float64() < density {
						a.Set(k, i, j, (2*rng.Float64()-1)/math.Sqrt(float64(4*b.Order)))
					}
				}
			}
		}
		return a
	}
	interior := func() *cone.Element {
		a := random(1)
		a.AddScaled(0.9+rng.Float64(), w.shape.Identity())
		return a
	}
	c := random(1)
	p, image = &sdp.Problem{Cone: w.shape, C: entriesOf(c)}, &sdp.Problem{Cone: w.of(c).Cone(), C: entriesOf(w.of(c))}
	point = sdp.Point{X: interior(), S: interior()}
	for range m {
		a, b := random(density), rng.NormFloat64()/10
		p.A, p.B, point.Y = append(p.A, entriesOf(a)), append(p.B, b), append(point.Y, rng.NormFloat64())
		image.A, image.B = append(image.A, entriesOf(w.of(a))), append(image.B, w.copies*b)
	}
	return p, image, point
}

// byDifferences is a map in Go, whose Φ″ comes from finite differences of Φ.
type byDifferences struct{ centralmap.CentralMap }

func (m byDifferences) PhiSecond(x, s mat.Symmetric) (centralmap.Quadratic, error) {
	return func(a, b mat.Symmetric) *mat.SymDense {
		h, sum := 2e-3/(mat.Norm(a, 1)+mat.Norm(b, 1)), mat.NewSymDense(x.SymmetricDim(), nil)
		for k, weight := range []float64{-1, 16, -30, 16, -1} {
			var atX, atS mat.SymDense
			atX.ScaleSym(float64(k-2)*h, a)
			atS.ScaleSym(float64(k-2)*h, b)
			atX.AddSym(&atX, x)
			atS.AddSym(&atS, s)
			phi, _ := m.Phi(&atX, &atS)
			phi.ScaleSym(weight/(12*h*h), phi)
			sum.AddSym(sum, phi)
		}
		return sum
	}, nil
}

// smallestFirst is a set in Go: that of Nesterov and Todd, with the eigenvalues ascending.
type smallestFirst struct{ scaling.ScalingSet }

func (c smallestFirst) Choose(x, s mat.Symmetric) (scaling.Transform, error) {
	t, err := c.ScalingSet.Choose(x, s)
	if err != nil {
		return t, err
	}
	n := x.SymmetricDim()
	p := mat.NewDense(n, n, nil)
	for i := range n {
		p.SetRow(i, t.P.RawRowView(n-1-i))
	}
	return scaling.NewTransform(p)
}

// liftedPairs returns plug-ins of every sort that has a lift.
func liftedPairs() []Options {
	list := []Options{{Exact: true}, {Map: v2}, {Map: chol, Scaling: smallestFirst{nt}}, {Map: struct{ centralmap.CentralMap }{sqrt}}}
	for _, pair := range pairs {
		if pair.route != sdp.General {
			list = append(list, Options{Map: pair.m, Scaling: pair.set})
		}
	}
	return list
}

func secondOrder(n int) cone.Block { return cone.Block{Kind: cone.SecondOrder, Order: n} }
func rotated(n int) cone.Block     { return cone.Block{Kind: cone.Rotated, Order: n} }
func hermitian(n int) cone.Block   { return cone.Block{Kind: cone.Hermitian, Order: 2 * n} }

var twins = []struct {
	twin
	m int
}{
	{twin{cone.Cone{secondOrder(3), rotated(3), {Order: 3}, secondOrder(3)}, 1}, 7},
	{twin{cone.Cone{secondOrder(10), rotated(9), secondOrder(2), rotated(2), rotated(6)}, 8}, 18}, // long ones, and a crowd
	{twin{cone.Cone{hermitian(4), secondOrder(4), hermitian(1), hermitian(2)}, 2}, 12},
}

func TestEachKindGivesTheDirectionOfItsRealTwin(t *testing.T) {
	for _, c := range twins {
		p, image, point := c.problems(c.m, 1)
		for i, o := range liftedPairs() {
			if testing.Short() && c.copies > 2 && i > 2 {
				break
			}
			t.Run(fmt.Sprint(c.shape, o.Map, "+", o.Scaling), func(t *testing.T) {
				c.compare(t, systemAt(t, p, point.Clone(), o), systemAt(t, image, c.point(point), o), 1e-9)
				c.compare(t, systemAt(t, p, point.Clone(), o, func(s *Solver) { s.system.switchToBasis() }), systemAt(t, image, c.point(point), o), 1e-9)
				f := theory.Framework{Map: o.Map, Scaling: o.Scaling}
				got, errGot := f.Spectrum(point.X, point.S)
				want, errWant := f.Spectrum(c.of(point.X), c.of(point.S))
				got = slices.Sorted(slices.Values(slices.Repeat(got, int(c.copies))))
				if err := errors.Join(errGot, errWant); err != nil || !floats.EqualApprox(got, want, 1e-9) {
					t.Errorf("the spectrum is %v, want %v; error %v", got, want, err)
				}
			})
		}
	}
}

// unrefined returns a predictor whose errors show those of M.
func unrefined(t *testing.T, system *System) *Direction {
	t.Helper()
	d := new(Direction)
	if err := system.Solve(d, Target{Phi: 1, Residual: 1, Slack: math.Inf(1)}); err != nil {
		t.Fatal(err)
	}
	return d
}

// compare holds a predictor, two correctors and their steps to those of the twin's system.
func (w twin) compare(t *testing.T, system, image *System, tolerance float64) {
	t.Helper()
	check := func(what string, got, want *Direction) {
		t.Helper()
		if d := separation(want.Point(), w.point(got.Point())); !(d <= tolerance) {
			t.Errorf("the %s differs by %g", what, d)
		}
	}
	predictor, corrector := corrected(t, system)
	wantPredictor, wantCorrector := corrected(t, image)
	check("predictor without refinement", unrefined(t, system), wantPredictor)
	check("predictor", predictor, wantPredictor)
	check("corrector", corrector, wantCorrector)

	primal, dual := system.Boundary(predictor)
	target := Target{Nu: 0.3, Phi: 1, Residual: 1, Curvature: predictor, Reach: 0.8 * min(primal, dual)}
	wantTarget := target
	wantTarget.Curvature = wantPredictor
	if err := errors.Join(system.Solve(corrector, target), image.Solve(wantCorrector, wantTarget)); err != nil {
		t.Fatal(err)
	}
	check("corrector with a reach", corrector, wantCorrector)

	wantPrimal, wantDual := image.Boundary(wantPredictor)
	_, _, err := system.Step(predictor, primal/2, dual/2)
	_, _, wantErr := image.Step(wantPredictor, primal/2, dual/2)
	got, want := []float64{primal, dual, system.Mu(), system.Gap()}, []float64{wantPrimal, wantDual, image.Mu(), image.Gap()}
	if err := errors.Join(err, wantErr); err != nil || !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("the steps, and μ and the gap after them, are %v, want %v; error %v", got, want, err)
	}
}

func TestTheLiftedCurvatureIsThatOfFiniteDifferences(t *testing.T) {
	for _, c := range twins {
		p, image, point := c.problems(c.m, 1)
		for _, m := range []centralmap.CentralMap{aho, sqrt, chol, v2} {
			c.compare(t, systemAt(t, p, point.Clone(), Options{Map: m, Scaling: nt}),
				systemAt(t, image, c.point(point), Options{Map: byDifferences{m}, Scaling: nt}), 1e-6)
		}
	}
}

// At a central point a frame has no axis of its own, and a long cone's E has no second vector.
func TestACentralPointGivesTheDirectionOfItsRealTwin(t *testing.T) {
	for _, c := range twins {
		p, image, point := c.problems(c.m, 1)
		point.X, point.S = c.shape.Identity(), c.shape.Identity()
		point.S.Scale(3)
		for _, o := range []Options{{}, {Map: sqrt}} {
			c.compare(t, systemAt(t, p, point.Clone(), o), systemAt(t, image, c.point(point), o), 1e-9)
		}
	}
}

// A large block has factors of several panels, sparse constraints take other formulas, and a
// sparse S another equation.
func TestEachRouteOfAHermitianBlockGivesTheDirectionOfItsEmbedding(t *testing.T) {
	general := func(s *Solver) { s.nature.Kronecker, s.nature.Diagonalizes = false, false; s.layOut(nil) }
	for _, c := range []struct {
		order   int
		density float64
		sparseS bool
		options Options
		adjust  []func(*Solver)
	}{
		{order: 55, density: 0.002}, {order: 55, density: 0.002, sparseS: true}, {order: 50, density: 1},
		{order: 20, density: 0.02, options: Options{Map: sqrt}}, {order: 3, density: 1, adjust: []func(*Solver){general}},
	} {
		w := twin{cone.Cone{hermitian(c.order)}, 2}
		p, image, point := w.problems(4, c.density)
		if c.sparseS {
			p.C, image.C, point.S = nil, nil, w.shape.Identity()
			p.A[0].AddTo(point.S, 1)
		}
		system := systemAt(t, p, point, c.options, c.adjust...)
		_, got := corrected(t, system)
		predictor, want := corrected(t, systemAt(t, image, w.point(point), c.options))
		if d := max(separation(want.Point(), w.point(got.Point())), separation(predictor.Point(), w.point(unrefined(t, system).Point()))); !(d <= 1e-9) {
			t.Errorf("%+v: a direction differs by %g", c, d)
		}
	}
}

func TestComplexConstraintsOfRankOneGiveTheDirectionOfTheEmbedding(t *testing.T) {
	const n = 12
	w, rng := twin{cone.Cone{hermitian(n)}, 2}, rand.New(rand.NewPCG(3, 4))
	p, image, point := w.problems(40, 1)
	for k := range p.A {
		v, a := make([]complex128, n), w.shape.Zero()
		for i := k % 3; i < n; i++ {
			v[i] = complex(rng.NormFloat64(), rng.NormFloat64()) / 4
			for j := range i + 1 {
				entry := v[i] * cmplx.Conj(v[j]) * complex(float64(1-k%2*2), 0)
				if a.Set(0, 2*i, 2*j, real(entry)); j < i {
					a.Set(0, 2*i+1, 2*j, imag(entry))
				}
			}
		}
		if k%5 == 0 { // nearly of rank one
			a.Set(0, 2*n-1, 2*n-4, a.At(0, 2*n-1, 2*n-4)+1e-3)
		}
		p.A[k], image.A[k] = entriesOf(a), entriesOf(w.of(a))
	}
	got, want := unrefined(t, systemAt(t, p, point, Options{})), unrefined(t, systemAt(t, image, w.point(point), Options{}))
	if d := separation(want.Point(), w.point(got.Point())); !(d <= 1e-9) {
		t.Errorf("the direction differs by %g", d)
	}
}

func TestNoKindAllocatesInAnIteration(t *testing.T) {
	for _, c := range twins {
		p, _, point := c.problems(c.m, 1)
		if allocations := allocationsOfAnIteration(t, p, point); allocations > 0 {
			t.Errorf("%v: an iteration allocates %v times", c.shape, allocations)
		}
	}
}

// byTrace is a set that scales by a quantity which an embedding doubles.
type byTrace struct{ scaling.ScalingSet }

func (c byTrace) Choose(x, s mat.Symmetric) (scaling.Transform, error) {
	t, err := c.ScalingSet.Choose(x, s)
	if err != nil {
		return t, err
	}
	t.P.Scale(mat.Trace(x), t.P)
	return scaling.NewTransform(t.P)
}

func TestOnlyPluginsWithALiftTakeTheOtherCones(t *testing.T) {
	without := []Options{
		{Scaling: scaling.Identity()},
		{Scaling: byTrace{nt}},
		{Map: formula.MustParse("trace(I)*sym(X*S)")},
		{Map: formula.MustParse("sym(X*S) + trace(X*S)*I")},
		{Operator: func(x, _ mat.Symmetric) (cone.Operator, error) { return cone.Congruence(x), nil }},
	}
	for i, o := range append(without, liftedPairs()...) {
		for _, kind := range []cone.Kind{cone.SecondOrder, cone.Rotated, cone.Hermitian} {
			if got := Takes(kind, o); got != (i >= len(without)) {
				t.Errorf("%v on %v takes a %s block: %v", o.Map, o.Scaling, kind.Name(), got)
			}
		}
	}
}
