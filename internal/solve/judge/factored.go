package judge

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/dimacs"
	"github.com/conepath/conepath/internal/problem/rewrite"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/sdp"
)

// A Factored measures one factored point of a problem, and forms nothing of the size of a large block.
type Factored struct {
	p      *sdp.Problem
	point  sdp.FactoredPoint
	tester definite.Tester
	limit  int64 // the bytes that a sparse factor may take

	x     *definite.Sparse   // the blocks of X that have no factor
	loose map[[3]int]float64 // the entries of the large ones among them

	entries    []int     // of S, by block
	residual   []float64 // A(X) − b
	maxB, maxC float64
	dimacs.Measures
}

// NewFactored measures the residuals and objectives of a valid point, in time linear in its size
// and the data's. A sparse factor may later take limit bytes.
func NewFactored(e *dense.Engine, p *sdp.Problem, point sdp.FactoredPoint, limit int64) *Factored {
	f := &Factored{p: p, point: point, tester: definite.Tester{Engine: e}, limit: limit, loose: map[[3]int]float64{}, maxB: largest(p.B), maxC: LargestEntry(p.C)}
	f.x, f.entries = sparseOf(p.Cone, point.X), make([]int, len(p.Cone))
	for _, e := range point.S {
		f.entries[e.Block]++
	}
	for _, e := range point.X {
		if definite.IsLarge(p.Cone[e.Block]) {
			f.loose[[3]int{e.Block, min(e.Row, e.Col), max(e.Row, e.Col)}] = e.Value
		}
	}
	f.residual = make([]float64, len(p.A))
	for i, a := range p.A {
		f.residual[i] = f.dot(a) - p.B[i]
	}
	misfit := definite.NewSparse(p.Cone, f.entries)
	slackTerms(p, point.Y, func(e sdp.Entry) { misfit.Add(e.Block, e.Row, e.Col, e.Value) })
	for _, e := range point.S {
		misfit.Add(e.Block, e.Row, e.Col, -e.Value)
	}
	f.Measures = dimacs.Measures{
		PrimalResidual: floats.Norm(f.residual, 2), DualResidual: misfit.Norm(),
		Primal: f.dot(p.C), Dual: floats.Dot(p.B, point.Y), Product: f.dot(point.S),
	}
	return f
}

func sparseOf(c cone.Cone, a sdp.Matrix) *definite.Sparse {
	s := definite.NewSparse(c, nil)
	for _, e := range a {
		s.Add(e.Block, e.Row, e.Col, e.Value)
	}
	return s
}

// slackTerms calls visit with each term of C − Aᵀy.
func slackTerms(p *sdp.Problem, y []float64, visit func(sdp.Entry)) {
	for _, e := range p.C {
		visit(e)
	}
	for i, a := range p.A {
		for _, e := range a {
			e.Value *= -y[i]
			visit(e)
		}
	}
}

// at returns entry (i, j) of block k of X.
func (f *Factored) at(k, i, j int) float64 {
	switch r := f.point.Factor(k); {
	case r != nil:
		return dense.Dot(r.RawRowView(i), r.RawRowView(j))
	case definite.IsLarge(f.p.Cone[k]):
		return f.loose[[3]int{k, min(i, j), max(i, j)}]
	}
	return f.x.Small.At(k, i, j)
}

// dot returns a•X.
func (f *Factored) dot(a sdp.Matrix) (sum float64) {
	for _, e := range a {
		sum += count(e) * e.Value * f.at(e.Block, e.Row, e.Col)
	}
	return sum
}

// count returns how often an entry stands in an inner product.
func count(e sdp.Entry) float64 {
	if e.Row == e.Col {
		return 1
	}
	return 2
}

// InteriorErrors returns the errors of a point that is known to lie in the cone.
func (f *Factored) InteriorErrors() sdp.Errors { return f.Measures.Errors(f.maxB, f.maxC) }

// Errors returns all six, and whether a λmin was only estimated since no factor fits.
func (f *Factored) Errors() (_ sdp.Errors, estimated bool) { return f.errors(false) }

// errors is Errors, for an S that may be known to lie in the cone.
func (f *Factored) errors(inCone bool) (errs sdp.Errors, estimated bool) {
	errs = f.InteriorErrors()
	errs[1], estimated = f.tester.SparseDeficit(f.x, f.limit)
	if errs[1] /= 1 + f.maxB; !inCone {
		s := sparseOf(f.p.Cone, f.point.S)
		deficit, roughly := f.tester.SparseDeficit(s, f.limit)
		errs[3], estimated = max(deficit, definite.Stray(s.Small))/(1+f.maxC), estimated || roughly
	}
	return errs, estimated
}

// Estimate says in words what [sdp.Result.Estimated] does.
const Estimate = "the least eigenvalue of the slack is an estimate, since no factor of it was affordable"

// Final is [Final] for a factored point. It adds to the evidence that the claim has. Unless
// that settles it, or the claim was judged in another form and is trusted, the point must also
// pass the guards of [Factored.doubt].
func (f *Factored) Final(claimed sdp.Result, tolerance float64, trusted bool) (r sdp.Result, merit float64) {
	r = sdp.Result{
		Status: claimed.Status, Message: claimed.Message, Factored: &f.point,
		PrimalObjective: f.Primal, DualObjective: f.Dual, Errors: f.InteriorErrors(), Evidence: claimed.Evidence,
	}
	inCone := false
	if e := &r.Evidence; r.Errors.Max() <= max(nearlySolved, tolerance) && !Stopped(r.Status) {
		if !e.HasLower {
			e.Lower, e.HasLower = f.feasibleY()
			inCone = e.HasLower && r.Errors[2] <= roundingError
		}
		if !e.HasUpper {
			e.Upper, e.HasUpper = f.feasibleX()
		}
	}
	if Stopped(r.Status) { // there is no time for a factor
		f.limit = 0
	}
	r.Errors, r.Estimated = f.errors(inCone)
	v := Verdict{Errors: r.Errors, tolerance: tolerance}
	if r.Errors.Max() <= tolerance && !trusted && !Agree(r.Evidence, tolerance, f.Primal, f.Dual) {
		f.doubt(&v)
	}
	v.settle(&r, v.Merit() <= tolerance)
	if r.Estimated {
		r.Message += "; " + Estimate
	}
	return r, v.Merit()
}

// doubt raises that of v to the worst of what small errors can hide: a constraint in small units
// that is not met, or violations that are worth much of the objective.
func (f *Factored) doubt(v *Verdict) {
	residual, sides, trace := make([]float64, len(f.p.A)), 0.0, 0.0
	for i, a := range f.p.A {
		length := 0.0
		for _, e := range a {
			length = math.Hypot(length, math.Sqrt(count(e))*e.Value)
		}
		if length > 0 {
			residual[i], sides = f.residual[i]/length, max(sides, math.Abs(f.p.B[i])/length)
		}
	}
	scaled := largest(residual) / (1 + sides)
	v.raise(scaled, fmt.Sprintf("its largest error is %.1e once the data are equilibrated", scaled))
	for k, b := range f.p.Cone {
		for i := 0; i < b.Order && b.Kind != cone.Free; i++ {
			trace += f.at(k, i, i) * definite.Unit(b, i)
		}
	}
	worth := (math.Abs(floats.Dot(f.point.Y, f.residual)) + trace*v.Errors[3]*(1+f.maxC)) / f.Size()
	v.raise(worth/leeway, fmt.Sprintf("its violations, though small, are worth %.1e of the objective", worth))
}

// basic reports whether the cone has PSD and nonnegative blocks alone.
func (f *Factored) basic() bool {
	return !slices.ContainsFunc(f.p.Cone, func(b cone.Block) bool { return !rewrite.Basic(b.Kind) })
}

// feasibleY is [search.feasibleY]. The doubt in each term is taken off the diagonal entries that it joins.
func (f *Factored) feasibleY() (bound float64, ok bool) {
	if !f.basic() {
		return 0, false
	}
	s := definite.NewSparse(f.p.Cone, f.entries)
	roots, doubts := make([][]float64, len(f.p.Cone)), make([][]float64, len(f.p.Cone))
	for k, b := range f.p.Cone {
		roots[k], doubts[k] = slices.Repeat([]float64{1}, b.Order), make([]float64, b.Order)
	}
	for _, e := range f.point.S { // any positive weights are valid, and these do not depend on the units
		if e.Row == e.Col && e.Value > 0 {
			roots[e.Block][e.Row] = math.Sqrt(e.Value)
		}
	}
	slackTerms(f.p, f.point.Y, func(e sdp.Entry) {
		s.Add(e.Block, e.Row, e.Col, e.Value)
		root, doubt := roots[e.Block], doubts[e.Block]
		if doubt[e.Row] += math.Abs(e.Value) / root[e.Col]; e.Row != e.Col {
			doubt[e.Col] += math.Abs(e.Value) / root[e.Row]
		}
	})
	for k, b := range f.p.Cone {
		for i, doubt := range doubts[k] {
			s.Add(k, i, i, -4*dense.Epsilon*(doubt*roots[k][i]+math.Sqrt(float64(b.Order))*math.Abs(s.Diagonal(k, i))))
		}
	}
	for i, b := range f.p.B {
		bound += b*f.point.Y[i] - 4*dense.Epsilon*math.Abs(b*f.point.Y[i])
	}
	return bound, f.tester.SparseHolds(s, f.limit)
}

// feasibleX looks for a feasible (1 − t)X + Z with Z ⪰ 0 diagonal, and returns the most that it can
// cost. Z is the X of a linear program whose right-hand side is what the first term leaves of b.
// Its room, t, must exceed the residual, and costs a share t of the objective.
func (f *Factored) feasibleX() (bound float64, ok bool) {
	const leastRoom, mostRoom, growth = 1e-12, 1e-5, 30
	if !f.basic() || len(f.point.X) > 0 && !f.tester.SparseHolds(f.x, f.limit) {
		return 0, false
	}
	first := make([]int, len(f.p.Cone)+1)
	var sizes []float64
	for k, b := range f.p.Cone {
		for i := range b.Order {
			sizes = append(sizes, f.at(k, i, i))
		}
		first[k+1] = len(sizes)
	}
	// diagonal returns that part of a, and the most that a•X could be.
	diagonal := func(a sdp.Matrix) (d sdp.Matrix, reach float64) {
		for _, e := range a {
			i, j := first[e.Block]+e.Row, first[e.Block]+e.Col
			if reach += count(e) * math.Abs(e.Value) * math.Sqrt(sizes[i]) * math.Sqrt(sizes[j]); i == j {
				d = append(d, sdp.Entry{Row: i, Col: i, Value: e.Value})
			}
		}
		return d, reach
	}
	q := &sdp.Problem{Cone: cone.Cone{{Kind: cone.Nonnegative, Order: len(sizes)}}, A: make([]sdp.Matrix, len(f.p.A)), B: make([]float64, len(f.p.A))}
	terms := make([]float64, len(q.A))
	for i, a := range f.p.A {
		if q.A[i], terms[i] = diagonal(a); len(q.A[i]) == 0 {
			return 0, false
		}
	}
	c, cost := diagonal(f.p.C)
	q.C = c
	w := layOut(q, pattern.New(q, nil)).newSearch(f.tester.Engine, f.limit)
	w.terms = terms

	z := q.Cone.Zero()
	floats.AddConst(floats.Sum(sizes)/float64(len(sizes)), sizes) // a row that is zero needs room too
	p := w.newProjection(sizes)
	for t := leastRoom; p != nil && t < mostRoom; t *= growth {
		for i, r := range f.residual {
			w.B[i] = t*f.p.B[i] - (1-t)*r
		}
		floats.ScaleTo(z.Raw(0), t/2, sizes)
		if bound, ok = p.feasibleNear(z, 1); ok {
			return bound + (1-t)*f.Primal + safety*dense.Epsilon*cost, true
		}
	}
	return 0, false
}
