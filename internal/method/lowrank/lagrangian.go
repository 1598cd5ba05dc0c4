package lowrank

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// A lagrangian adds the other constraints to the objective. With c = A•RRᵀ − b, each adds
//
//	−wc − (w − y)²/2σ,   where w is y − σc, moved within its bounds.
//
// The balance adds 2μᵀv + t‖v‖², with v = Rᵀa.
type lagrangian struct {
	y     []float64
	sigma float64
	mu    []float64
	t     float64

	// At the R that was last constrained:
	c, w   []float64
	dots   []float64    // workspace, by link
	minusW dense.Sparse // −Σ wₖAₖ over the links
	// The constraints that have vectors add vectorsᵀ·forces to SR. The images are vectors·R.
	images, forces dense.Matrix
}

func (f *Form) newLagrangian() lagrangian {
	m, n := len(f.others), float64(len(f.home))
	l := lagrangian{
		y: make([]float64, m), c: make([]float64, m), w: make([]float64, m),
		sigma: n / float64(len(f.spheres)), t: softness, dots: make([]float64, len(f.owners)), minusW: f.links,
	}
	l.minusW.Val = make([]float64, len(f.owners))
	return l
}

// bounds returns those of the multiplier of o, in the units of the layout.
func (f *Form) bounds(o *other) (low, high float64) {
	size := math.Abs(o.norm) / f.unit // only a constraint with no slack has a negative norm
	return o.low.bound * size, o.high.bound * size
}

// apply sets values to the Aₖ•RZᵀ, and images to vectors·Z. It needs s.images for that R, which may be images.
func (s *run) apply(values []float64, images, r, z dense.Matrix) {
	clear(values)
	if len(s.dots) > 0 {
		s.split(s.parts(float64(len(s.dots))*float64(500+15*r.Cols)), 0, r.Rows, func(_ *dense.Engine, _, lo, hi int) {
			for i := lo; i < hi; i++ {
				for t, row := s.links.Start[i], r.Row(i); t < s.links.Start[i+1]; t++ {
					s.dots[t] = dense.Dot(row, z.Row(int(s.links.Col[t])))
				}
			}
		})
	}
	for t, k := range s.owners {
		values[k] += s.links.Val[t] * s.dots[t]
	}
	s.e.Gemm(dense.Plain, dense.Plain, 1, s.vectors, z, 0, images)
	for v, k := range s.factored {
		values[k] = dense.Dot(s.images.Row(v), images.Row(v))
	}
}

// violate sets c and the images for r.
func (s *run) violate(r dense.Matrix) {
	if s.images.Cols != r.Cols {
		s.images, s.forces = dense.New(s.vectors.Rows, r.Cols), dense.New(s.vectors.Rows, r.Cols)
	}
	s.apply(s.c, s.images, r, r)
	for k := range s.c {
		s.c[k] -= s.others[k].b
	}
}

// constrain sets all the terms for r. It returns by how much C•RRᵀ exceeds the sum of the λ, and
// by how much the Lagrangian exceeds C•RRᵀ.
func (s *run) constrain(r dense.Matrix) (excess, penalty float64) {
	s.violate(r)
	for k, c := range s.c {
		low, high := s.bounds(&s.others[k])
		w := min(max(s.y[k]-s.sigma*c, low), high)
		excess, penalty = excess+w*(c+s.others[k].b), penalty-w*c-(w-s.y[k])*(w-s.y[k])/(2*s.sigma)
		s.w[k] = w
	}
	for t, k := range s.owners {
		s.minusW.Val[t] = -s.w[k] * s.links.Val[t]
	}
	for v, k := range s.factored {
		floats.ScaleTo(s.forces.Row(v), -s.w[k], s.images.Row(v))
	}
	if s.balance != nil {
		v, force := s.imbalance()
		floats.AddScaledTo(force, s.mu, s.t, v)
		excess, penalty = excess-dense.Dot(force, v), penalty+dense.Dot(force, v)+dense.Dot(s.mu, v)
	}
	return excess, penalty
}

// slack returns the slack of other constraint k that is in use, if any, and its value.
func (s *run) slack(k int) (used slack, value float64) {
	o := &s.others[k]
	switch low, high := s.bounds(o); {
	case s.w[k] == high && s.c[k] < 0:
		used = o.high
	case s.w[k] == low && s.c[k] > 0:
		used = o.low
	default:
		return slack{place: none}, 0
	}
	return used, -s.c[k] * o.norm / used.a
}

// assess sets the objectives and the violations, once the λ are known.
func (s *run) assess(excess float64) {
	s.dual = floats.SumCompensated(s.lambda)
	s.primal = s.dual + excess
	given, normalized := 0.0, 0.0
	for k, o := range s.others {
		s.dual += s.w[k] * o.b
		if used, value := s.slack(k); used.place != none {
			s.primal += used.cost * value / s.unit
		} else {
			given, normalized = given+math.Pow(s.c[k]*o.norm, 2), max(normalized, math.Abs(s.c[k])/(1+math.Abs(o.b)))
		}
	}
	s.violation = math.Sqrt(given)
	s.infeasible = max(s.violation/(1+floats.Norm(s.p.B, math.Inf(1))), normalized)
	if s.balance != nil { // the answer removes this much
		v, _ := s.imbalance()
		s.infeasible = max(s.infeasible, dense.Dot(v, v)/float64(len(s.spheres)))
	}
}

// multiply sets dst to the rows from lo on of (C − Σ wₖAₖ)Z, without the diagonal of C, where the
// constraints that have vectors exert these forces.
func (s *run) multiply(w *dense.Engine, dst, z, forces dense.Matrix, lo int) {
	dense.SparseMul(rowsOf(s.coupling, lo, dst.Rows), z, 0, dst)
	if len(s.owners) > 0 {
		dense.SparseMul(rowsOf(s.minusW, lo, dst.Rows), z, 1, dst)
	}
	if forces.Rows > 0 {
		w.Gemm(dense.Transposed, dense.Plain, 1, s.vectors.View(0, lo, forces.Rows, dst.Rows), forces, 1, dst)
	}
}

func rowsOf(a dense.Sparse, lo, count int) dense.Sparse {
	a.Start = a.Start[lo : lo+count+1]
	return a
}
