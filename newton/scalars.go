package newton

import (
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// scalars is the equation of a diagonal block. Each entry has Φ = ψ(xs), so
//
//	ψ'·(sΔx + xΔs) = ν − τψ − ψ'·ΔxₐΔsₐ − ½ψ''·(sΔxₐ + xΔsₐ)²
//
// and E is x/s for every map.
type scalars struct {
	*block
	ratio              []float64 // x/s
	value, slope, bend []float64 // ψ, ψ' and ψ''
}

func (q *scalars) at(b *block) (equation, error) {
	if n := b.Order; q.block == nil {
		all := make([]float64, 4*n)
		*q = scalars{block: b, ratio: all[:n], value: all[n : 2*n], slope: all[2*n : 3*n], bend: all[3*n:]}
	}
	s, psi := b.slack(), b.system.solver.nature.profile
	b.trace = 0
	for i, x := range b.x() {
		var err error
		if q.value[i], q.slope[i], q.bend[i], err = psi.at(x * s[i]); err != nil {
			return nil, err
		}
		q.ratio[i] = x / s[i]
		b.trace += q.value[i]
	}
	return q, nil
}

func (q *scalars) route() sdp.Route         { return sdp.Kronecker }
func (q *scalars) operator() schur.Operator { return schur.Operator{Weights: q.ratio} }

func (q *scalars) sample(_ *dense.Engine, z []float64, r *request) {
	clear(z)
	q.addTo(z, r)
}

func (q *scalars) expand(_ *dense.Engine, r *request) {
	dx := r.direction.x.Raw(q.index)
	if !r.add {
		clear(dx)
	}
	q.addTo(dx, r)
}

func (q *scalars) addTo(dx []float64, r *request) {
	x, s := q.x(), q.slack()
	if r.images != nil {
		r.images.AddImage(q.index, dx)
	} else {
		dense.MulAdd(-1, q.ratio, q.Of(r.ds), dx)
	}
	if r.nu != 0 || r.tau != 0 {
		for i := range dx {
			dx[i] += (r.nu - r.tau*q.value[i]) / (q.slope[i] * s[i])
		}
	}
	if r.earlier == nil {
		return
	}
	dxa, dsa := r.earlier.x.Raw(q.index), q.Of(r.earlier.s)
	for i := range dx {
		change := s[i]*dxa[i] + x[i]*dsa[i]
		dx[i] -= (dxa[i]*dsa[i] + q.bend[i]*change*change/(2*q.slope[i])) / s[i]
	}
}
