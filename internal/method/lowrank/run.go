package lowrank

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/dimacs"
	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/sdp"
)

// Settings are those of a run. Zero stands for a default as in [sdp.Settings].
type Settings struct {
	Tolerance              float64
	MaxIterations, Threads int
	// Bytes and Work are what the run may spend, in the units of [Form.Cost]. It goes past Work
	// only if its end is in sight.
	Bytes, Work float64
	// Start, if not nil, has the first R and the first multipliers. See [Form.Starts].
	Start *sdp.FactoredPoint
	// Observer, if not nil, is called at every iterate, and may ask for its point.
	Observer func(p sdp.Progress, point func() sdp.FactoredPoint)
	// Accept has the last word on a point that seems optimal. The run itself only estimates λmin of S.
	// Upper is an upper bound on the optimum, or +Inf.
	Accept func(point sdp.FactoredPoint, upper float64) bool
}

// The gap that the tolerance allows is shared out.
const (
	shiftShare    = 0.3  // to the shift that makes S definite, and up to thrice that after refusals
	deficitShare  = 0.2  // of which the estimate of −λmin may use this much
	residualShare = 0.05 // to the violation of the other constraints
)

const (
	mostIterations = 500
	mostRefusals   = 3
	// The error must halve within so many iterations, and before the work has grown so many times.
	patience = 25
)

// A run is the state of the method.
type run struct {
	*Form
	Settings
	books driver.Books
	ctx   context.Context
	e     *dense.Engine
	rng   *rand.Rand

	r      dense.Matrix
	lambda []float64 // by sphere
	lagrangian
	spectrum
	relaxation *relaxation
	newton     *newton

	// What the last measurement found, in the units of the layout: the dual objective has no shift.
	primal, dual float64
	violation    float64 // ‖A(X) − b‖, in the user's units
	infeasible   float64 // the same, relative, or that of the normalised constraints if it is worse

	best struct { // see [run.remember]
		point     sdp.FactoredPoint
		shortfall float64
	}
	spent    float64
	refusals int
	halved   struct { // when the shortfall last did
		shortfall, spent float64
		iteration        int
	}
}

// Run solves the problem. The result has a status, a message, the iterations, and a factored
// point unless the numbers broke down. It is optimal only if Accept took that point.
func (f *Form) Run(ctx context.Context, settings Settings) sdp.Result {
	s := &run{
		Form: f, Settings: settings, ctx: ctx, rng: rand.New(rand.NewPCG(1, 2)), lambda: make([]float64, len(f.spheres)),
		books: driver.Open(ctx, settings.Tolerance, cmp.Or(settings.MaxIterations, mostIterations)),
		e:     dense.NewEngine(context.WithoutCancel(ctx), settings.Threads), // R must stay whole
	}
	defer s.e.Close()
	s.Tolerance = s.books.Tolerance
	s.begin()
	if f.relaxes() {
		s.relaxation = s.newRelaxation()
	} else {
		s.newton = s.newNewton()
	}
	for iteration := 0; ; iteration++ {
		if s.measure() != nil {
			return sdp.Result{Status: sdp.NumericalFailure, Message: "the low-rank method overflowed", Iterations: iteration}
		}
		s.report(iteration)
		s.remember()
		if ctx.Err() == nil && s.shortfall() <= 1 && !s.crowded() {
			point, upper := s.answer()
			if s.Accept(point, upper) {
				return sdp.Result{Status: sdp.Optimal, Message: dimacs.Met, Iterations: iteration, Factored: &point}
			}
			s.refusals, s.halved.shortfall = s.refusals+1, math.Inf(1)
			s.load(&point, s.r.Cols)
			s.widen(s.wider(), seed)
			if x := s.relaxation; x != nil { // late sweeps would hardly damp that noise
				x.sweeps = min(x.sweeps, int(s.expectedSweeps(s.Tolerance)))
			}
		} else if iteration > 0 && ctx.Err() == nil {
			s.fitWidth()
		}
		s.books.Enforce(iteration)
		if s.review(iteration); s.books.Ended() {
			point := s.best.point
			if point.R == nil {
				point = s.point(s.r.Data, s.deficit)
			}
			return sdp.Result{Status: s.books.Status, Message: s.books.Message, Iterations: iteration, Factored: &point}
		}
		s.improve()
	}
}

// improve moves R. Trust regions take over from sweeps that have done what they can.
func (s *run) improve() {
	if s.newton == nil && s.relaxation.exhausted() && s.bytes(s.r.Cols*copies(true)) <= s.Bytes {
		s.newton = s.newNewton()
	}
	if s.newton != nil {
		s.newton.improve()
	} else {
		s.relaxation.improve()
	}
}

// allowance returns the gap that the tolerance allows for each sphere. An objective in small units
// gets no more for that.
func (s *run) allowance() float64 {
	return s.Tolerance * (min(1, 1/s.unit) + math.Abs(s.primal) + math.Abs(s.dual)) / float64(len(s.spheres))
}

// shortfall returns the factor by which the point misses its goal. Each refusal tightens that.
func (s *run) shortfall() float64 {
	gap := math.Abs(s.primal-s.dual) / float64(len(s.spheres))
	worst := max(max(s.deficit/deficitShare, gap/residualShare)/s.allowance(), s.infeasible/residualShare/s.Tolerance)
	return math.Ldexp(worst, s.refusals)
}

// remember keeps the best point of a run with other constraints. Where those leave no interior, their
// multipliers run away, and take R with them.
func (s *run) remember() {
	if now := math.Ldexp(s.shortfall(), -s.refusals); !s.Sure() && (s.best.point.R == nil || now < s.best.shortfall) {
		s.best.point, s.best.shortfall = s.snapshot(), now
	}
}

// review gives up if the run has stalled, or will not end within its work.
func (s *run) review(iteration int) {
	if best := &s.halved; iteration <= 1 || s.shortfall() < best.shortfall/2 {
		best.shortfall, best.spent, best.iteration = s.shortfall(), s.spent, iteration
	}
	waited := iteration - s.halved.iteration
	ahead := s.spent * math.Pow(max(1, s.shortfall()), 1.0/fastestOrder)
	switch {
	case s.refusals > mostRefusals, waited > patience, waited > patience/4 && s.spent > patience*s.halved.spent:
		s.books.Stop(sdp.Inaccurate, "the low-rank method stopped making progress")
	case ahead > overrun*s.Work || s.spent > s.Work && s.shortfall() > inSight:
		s.books.Stop(sdp.Inaccurate, "the low-rank method converges too slowly")
	}
}

const (
	// The error is not expected to fall faster than this power of the work.
	fastestOrder = 12
	// A run whose shortfall is inSight may take overrun times its work.
	inSight, overrun = 30, 2
)

func (s *run) report(iteration int) {
	if s.Observer == nil {
		return
	}
	m := dimacs.Measures{PrimalResidual: s.violation, Primal: s.unit * s.primal, Dual: s.unit * (s.dual - s.deficit*float64(len(s.spheres)))}
	m.Product = math.Abs(m.Primal - m.Dual)
	s.Observer(sdp.Progress{
		Iteration: iteration, PrimalObjective: m.Primal, DualObjective: m.Dual, Errors: m.Errors(floats.Norm(s.p.B, math.Inf(1)), 0),
		Gap: m.Product / float64(s.places()), Elapsed: s.books.Elapsed(),
	}, s.snapshot)
}

// grain is the least work that is worth a thread.
const grain = 1e6

// parts returns into how many parts to split that much work.
func (s *run) parts(work float64) int {
	if s.e.Threads() == 1 {
		return 1
	}
	return int(max(1, min(work/grain, 4*float64(s.e.Threads()))))
}

// split calls body on each part of the rows from lo up to hi.
func (s *run) split(parts, lo, hi int, body func(w *dense.Engine, part, lo, hi int)) {
	size := (hi - lo + parts - 1) / parts
	s.e.For(parts, func(w *dense.Engine, part int) { body(w, part, min(lo+part*size, hi), min(lo+(part+1)*size, hi)) })
}

// eachRow calls body on every row, in any order.
func (s *run) eachRow(body func(i int)) {
	s.split(s.parts(float64(s.r.Rows)*float64(500+25*s.r.Cols)), 0, s.r.Rows, func(_ *dense.Engine, _, lo, hi int) {
		for i := lo; i < hi; i++ {
			body(i)
		}
	})
}

// inner sets sums to the inner products of u and v over each sphere.
func (s *run) inner(sums []float64, u, v dense.Matrix) {
	if s.single() {
		s.eachRow(func(i int) { sums[s.sphere[i]] = dense.Dot(u.Row(i), v.Row(i)) })
		return
	}
	clear(sums)
	for i, g := range s.sphere {
		sums[g] += dense.Dot(u.Row(i), v.Row(i))
	}
}

// normalize puts the rows of r on their spheres.
func (s *run) normalize(r dense.Matrix) {
	squares := make([]float64, len(s.spheres))
	s.inner(squares, r, r)
	s.eachRow(func(i int) { dense.Scale(1/math.Sqrt(squares[s.sphere[i]]), r.Row(i)) })
}
