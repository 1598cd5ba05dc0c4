package judge

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/gram"
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/internal/system/kept"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/sdp"
)

// safety is the factor on an estimate of rounding errors, or of their effect.
const safety = 16

// Evidence tests, on each side, whether an exactly feasible point stands next to the given one.
// It holds no more than limit bytes for a factor of AAᵀ.
//
// It adds to the bounds that were found before, and does not test their sides again.
func (w *Witness) Evidence(e *dense.Engine, point sdp.Point, limit int64, found sdp.Evidence) sdp.Evidence {
	s := w.newSearch(e, limit)
	if !found.HasUpper {
		found.Upper, found.HasUpper = s.feasibleX(point.X, 1)
	}
	if !found.HasLower {
		found.Lower, found.HasLower = s.feasibleY(point.Y, 1)
	}
	return found
}

// Agree reports whether there are two bounds, and the given objectives and they are all
// equal to within twice the tolerance, or to the rounding of float64.
func Agree(e sdp.Evidence, tolerance float64, objectives ...float64) bool {
	values := append([]float64{e.Lower, e.Upper}, objectives...)
	spread := slices.Max(values) - slices.Min(values)
	return e.HasLower && e.HasUpper && spread <= max(2*tolerance, 4*dense.Epsilon)*(1+math.Abs(e.Lower)+math.Abs(e.Upper)) && spread < math.Inf(1)
}

// RayEvidence reports whether an exact certificate of status stands next to a ray.
func (w *Witness) RayEvidence(e *dense.Engine, direction sdp.Point, status sdp.Status, limit int64) bool {
	s := w.newSearch(e, limit)
	if status == sdp.PrimalInfeasible {
		gain, ok := s.feasibleY(direction.Y, 0)
		return ok && gain > 0
	}
	cost, ok := s.feasibleX(direction.X, 0)
	return ok && cost < 0
}

// A Witness looks for feasible points of one problem with independent constraints. It holds
// what all its searches share: the data on their pattern, and the plan of AAᵀ.
type Witness struct {
	*pattern.Data
	p       *sdp.Problem
	columns *gram.Columns // the constraints, by position
	plan    *gram.Plan    // nil until one has fitted
	// The numbers of the row and the column of each position, counted through the cone.
	row, col  []int32
	twinned   []bool      // by the same number: the row is one of a Hermitian block
	equations *Witness    // of the problem whose X is y, if there are free blocks
	store     *kept.Store // nil unless the problem is solved again and again
}

// NewWitness returns the witness of p, with the plan for a factor of up to limit bytes.
func NewWitness(ctx context.Context, p *sdp.Problem, limit int64) *Witness {
	var w *Witness
	if store := kept.For(ctx, p); store != nil { // whose factor may spare the plan
		w = layOut(p, store.Data())
		w.store = store
	} else {
		w = layOut(p, pattern.New(p, nil))
		w.planWithin(limit)
	}
	if slices.ContainsFunc(p.Cone, func(b cone.Block) bool { return b.Kind == cone.Free }) {
		q := equationsOf(p)
		w.equations = layOut(q, pattern.New(q, nil))
		w.equations.planWithin(limit)
	}
	return w
}

func layOut(p *sdp.Problem, data *pattern.Data) *Witness {
	w := &Witness{Data: data, p: p}
	w.row, w.col = make([]int32, 0, len(w.C)), make([]int32, 0, len(w.C))
	first := int32(0)
	for k := range w.Blocks {
		b := &w.Blocks[k]
		for t, i := range b.Row {
			w.row, w.col = append(w.row, first+i), append(w.col, first+b.Col[t])
		}
		for range b.Order {
			w.twinned = append(w.twinned, b.Shape.Kind == cone.Hermitian)
		}
		first += int32(b.Order)
	}
	w.columns = gram.ByColumns(len(w.B), len(w.C), func(visit func(i, first int, piece gram.Vector)) {
		for k := range w.Blocks {
			b := &w.Blocks[k]
			for r, i := range b.A.Row {
				from, to := b.A.Start[r], b.A.Start[r+1]
				visit(int(i), b.Offset(), gram.Vector{Columns: b.A.Col[from:to], Values: b.A.Val[from:to]})
			}
		}
	})
	return w
}

// planWithin reports whether there is a plan for a factor of up to limit bytes.
func (w *Witness) planWithin(limit int64) bool {
	if w.plan == nil || w.plan.Bytes() > float64(limit) {
		w.plan, _ = w.columns.Analyze(limit)
	}
	return w.plan != nil
}

// A search is a witness at work on one point.
type search struct {
	*Witness
	tester definite.Tester
	trial  *cone.Element
	limit  int64
	terms  []float64 // if not nil, the size of the terms that each bᵢ is a rounded sum of
}

func (w *Witness) newSearch(e *dense.Engine, limit int64) *search {
	return &search{Witness: w, tester: definite.Tester{Engine: e}, trial: w.p.Cone.Zero(), limit: limit}
}

// weight returns how many entries of a matrix a position stands for.
func (w *Witness) weight(position int) float64 {
	switch i := w.row[position]; {
	case i != w.col[position]:
		return 2
	case w.twinned[i]:
		return 0.5
	}
	return 1
}

// add adds a matrix on the pattern to the trial.
func (w *search) add(values []float64) {
	for k := range w.Blocks {
		b := &w.Blocks[k]
		for t, v := range b.Of(values) {
			if i, j := int(b.Row[t]), int(b.Col[t]); i%2 == 0 || b.Shape.Kind != cone.Hermitian { // Set sees to the twin
				w.trial.Set(k, i, j, w.trial.At(k, i, j)+v)
			}
		}
	}
}

// holds reports whether the trial lies in the cone, whatever is added to it that is within
// doubt, entry by entry. Each doubt is taken off the two diagonal entries that it joins.
func (w *search) holds(doubt []float64) bool {
	diagonal := ray.Diagonal(w.trial)
	margin := make([]float64, len(diagonal))
	for t, d := range doubt {
		if i, j := w.row[t], w.col[t]; d != 0 {
			share := d / math.Sqrt(diagonal[i]) / math.Sqrt(diagonal[j]) * max(1, w.weight(t)) / 2
			margin[i] += share
			margin[j] += share
		}
	}
	for k, b := range w.trial.Cone() {
		// Off the diagonal of a Hermitian block, a doubt is also its twin's. On it, that counts it twice.
		for i := 0; i < b.Order && b.Kind == cone.Hermitian; i += 2 {
			margin[i] += margin[i+1]
			margin[i+1] = margin[i]
		}
		factoring := 4 * dense.Epsilon * math.Sqrt(float64(b.Order))
		for i := range b.Order {
			switch {
			case b.Kind == cone.Free:
			case !(margin[i] < 1):
				return false
			case definite.Signed(b, i):
				w.trial.Set(k, i, i, diagonal[i]*(1-margin[i]-factoring))
			default: // the tail of a norm is at its worst when it is largest
				w.trial.Set(k, i, i, math.Abs(w.trial.At(k, i, i))+margin[i]*diagonal[i])
			}
		}
		diagonal, margin = diagonal[b.Order:], margin[b.Order:]
	}
	return w.tester.Holds(w.trial)
}

// feasibleY tests τC − Aᵀy ⪰ 0, and returns the least that bᵀy can be.
func (w *search) feasibleY(y []float64, tau float64) (float64, bool) {
	y, spread, ok := w.onEquations(y, tau)
	if !ok {
		return 0, false
	}
	slack, doubt := w.Vector(), w.Vector()
	for t, c := range w.C {
		constraints, values := w.columns.At(t)
		sum, terms, unsure := tau*c, tau*math.Abs(c), 0.0
		for k, i := range constraints {
			sum, terms = sum-y[i]*values[k], terms+math.Abs(y[i]*values[k])
			if spread != nil {
				unsure += math.Abs(values[k]) * spread[i]
			}
		}
		slack[t], doubt[t] = sum, 4*dense.Epsilon*terms+unsure
	}
	for k := range w.Blocks {
		clear(w.trial.Raw(k))
	}
	w.add(slack)
	bound := 0.0
	for i, b := range w.B {
		bound += b*y[i] - 4*dense.Epsilon*math.Abs(b*y[i])
	}
	for i, d := range spread {
		bound -= math.Abs(w.B[i]) * d
	}
	return bound, w.holds(doubt)
}

// feasibleX looks for an X′ ⪰ 0 with A(X′) = τb, and returns the most that C•X′ can be.
func (w *search) feasibleX(x *cone.Element, tau float64) (float64, bool) {
	if s := w.store; s != nil && s.Gram != nil { // any metric will do, and residuals are measured on the data
		s.Gram.Use(w.tester.Engine)
		old := projection{search: w, metric: s.Metric, gram: s.Gram, length: s.Length, spare: spareRounds}
		if bound, ok := old.feasible(x, tau); ok {
			return bound, true
		}
		s.Gram, s.Brittle = nil, s.Brittle || old.missed
	}
	p := w.newProjection(leeways(x))
	if p == nil {
		return 0, false
	}
	if s := w.store; s != nil {
		s.Gram, s.Metric, s.Length = p.gram, p.metric, p.length
	}
	return p.feasible(x, tau)
}

// feasible is [search.feasibleX] by this projection.
func (p *projection) feasible(x *cone.Element, tau float64) (float64, bool) {
	bound, ok := p.feasibleNear(x, tau)
	if !ok {
		if inner := inward(x, p.trial); inner != nil {
			return p.feasibleNear(inner, tau)
		}
	}
	return bound, ok
}

// feasibleNear is [search.feasibleX] with the projection of x as X′. It leaves that in the trial.
func (p *projection) feasibleNear(x *cone.Element, tau float64) (float64, bool) {
	w, bound := p.search, 0.0
	sample, correction, doubt, resolved := p.project(x, tau)
	for t, c := range w.C {
		bound += c*(sample[t]+w.weight(t)*correction[t]) + math.Abs(c)*(w.weight(t)*doubt[t]+4*dense.Epsilon*math.Abs(sample[t]))
	}
	w.trial.Copy(x)
	w.add(correction)
	return bound, resolved && w.holds(doubt)
}

// project returns, on the pattern, the sample of x and a correction that is within doubt of one
// after which A(X) = τb exactly.
//
// The metric of the projection spares the small rows of x. Its residual is measured again, and
// what is left of it is joined by the rounding of that measurement. The projection of a random
// residual of that size stands for all of them.
func (p *projection) project(x *cone.Element, tau float64) (sample, correction, doubt []float64, ok bool) {
	w := p.search
	sample = w.Vector()
	for k, b := range w.Blocks {
		b.Sample(b.Of(sample), x.Raw(k))
	}
	residual, sizes := make([]float64, len(w.B)), make([]float64, len(w.B))
	for i, b := range w.B {
		residual[i], sizes[i] = tau*b, tau*math.Abs(b)
	}
	for t, z := range sample {
		constraints, values := w.columns.At(t)
		for k, i := range constraints {
			residual[i], sizes[i] = residual[i]-values[k]*z, sizes[i]+math.Abs(values[k]*z)
		}
	}
	if w.terms != nil {
		floats.Add(sizes, w.terms)
	}
	correction, _ = p.remove(residual)

	rng := rand.New(rand.NewPCG(1, 2))
	for i, left := range residual {
		if p.length[i] == 0 && left != 0 {
			return sample, correction, w.Vector(), false
		}
		sizes[i] = (dense.Epsilon*sizes[i] + math.Abs(left)) * rng.NormFloat64()
	}
	doubt, ok = p.remove(sizes)
	for t, d := range doubt {
		doubt[t] = safety * math.Abs(d)
	}
	return sample, correction, doubt, ok
}

// A projection finds the least ΔX with a given A(ΔX), in the norm of D^-¼·ΔX·D^-¼ for a
// diagonal D. With D^-½ it would follow the cone better, and AAᵀ would lose twice the digits.
type projection struct {
	*search
	metric []float64 // by position
	gram   *gram.Matrix
	length []float64 // of each constraint: zero if it meets only rows that are zero, as a ray has them
	spare  int       // further rounds of refinement that it may take
	missed bool      // a residual was not resolved
}

// spareRounds are enough for the factor of constraints that have since changed by some percent.
const spareRounds = 4

// newProjection returns nil if AAᵀ cannot be factored.
func (w *search) newProjection(d []float64) *projection {
	if !w.planWithin(w.limit) {
		return nil
	}
	p := &projection{search: w, metric: w.Vector(), length: make([]float64, len(w.B))}
	weights := w.Vector()
	for t := range p.metric {
		p.metric[t] = math.Sqrt(d[w.row[t]]) * math.Sqrt(d[w.col[t]])
		weights[t] = w.weight(t) * p.metric[t]
	}
	p.gram = w.plan.New(w.tester.Engine, weights)
	idle := make([]bool, len(w.B))
	for i := range p.length {
		p.length[i] = p.gram.Length(i)
		idle[i] = p.length[i] == 0
	}
	if p.gram.Factor(0, idle) != nil {
		return nil
	}
	return p
}

// remove returns the ΔX that removes a residual, and leaves in that what it has missed. It
// reports whether that is so little that no direction can have been missed altogether.
func (p *projection) remove(residual []float64) (dx []float64, resolved bool) {
	z, step := make([]float64, len(residual)), p.Vector()
	size := func() float64 {
		for i, r := range residual {
			z[i] = r / cmp.Or(p.length[i], 1)
		}
		return floats.Norm(z, 2)
	}
	goal, dx := 1e-3*size()/math.Sqrt(float64(1+len(residual))), p.Vector()
	const ample = 1e-6 // of the goal, which spares the second round
	for round := 0; round == 0 || round == 1 && !(size() < ample*goal) || round < 2+p.spare && size() > goal; round++ {
		copy(z, residual)
		clear(step)
		p.gram.Solve(z)
		p.Adjoint(step, 1, z)
		for t, v := range step {
			dx[t], step[t] = dx[t]+v*p.metric[t], v*p.metric[t]*p.weight(t)
		}
		p.Apply(residual, -1, step)
	}
	resolved = size() <= goal
	p.missed = p.missed || !resolved
	return dx, resolved
}
