package block

import (
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// oneTerm is what the two forms of the HRVW/KSH/M equation share. With ψ(t) = ct,
//
//	ΔX = sym(S⁻¹(ν/c·I − T)) − τX,   T = ΔS·X + ΔSₐΔXₐ,
//
// which needs no scaling matrix and no eigenvalues.
type oneTerm struct {
	*psd
	inverse dense.Matrix // S⁻¹
	terms   [1]schur.Term
}

func (q *oneTerm) update(b *psd) {
	if q.psd == nil {
		q.psd, q.inverse = b, dense.New(b.Order, b.Order)
	}
	q.terms[0] = schur.Term{U: b.square(b.x()), V: q.inverse}
	b.trace = b.profile.factor * dense.Dot(b.Of(b.set.Sample), b.slack())
}

func (q *oneTerm) route() sdp.Route         { return sdp.Kronecker }
func (q *oneTerm) operator() schur.Operator { return schur.Operator{Terms: q.terms[:]} }

// center returns ν/c.
func (q *oneTerm) center(r *Request) float64 { return r.Nu / q.profile.factor }

// finishSample turns z, which times the factor is the sample of sym(S⁻¹T), into that of ΔX.
func (q *oneTerm) finishSample(z []float64, factor float64, r *Request) {
	z = z[:q.Touched]
	dense.Axpby(-r.Tau, q.Of(q.set.Sample)[:len(z)], -factor, z)
	if nu := q.center(r); nu != 0 {
		for p := range z {
			if entry := q.inverse.At(int(q.Row[p]), int(q.Col[p])); p < q.Order {
				z[p] += q.Share() * nu * entry
			} else {
				z[p] = z[p] + nu*entry + nu*entry
			}
		}
	}
}

// kronecker is the HRVW/KSH/M equation of a block with a dense factor of S.
type kronecker struct {
	oneTerm
	t       dense.Matrix // T
	empty   bool         // T is zero, whatever t holds
	sampled []float64    // the ΔS in T
	product slackProduct
}

func (q *kronecker) at(e *dense.Engine, b *psd) equation {
	if q.psd == nil {
		q.t, q.sampled = dense.New(b.Order, b.Order), make([]float64, len(b.Row))
	}
	q.update(b)
	b.denseSlack().invert(e, q.inverse)
	return q
}

// accumulate adds to T the product of the matrix with the given values and right.
func (q *kronecker) accumulate(e *dense.Engine, values, right []float64) {
	beta := 1.0
	if q.empty {
		beta = 0
	}
	if q.product.multiply(e, q.psd, q.field, values, q.square(right), beta, q.t) {
		q.empty = false
	}
}

func (q *kronecker) formT(e *dense.Engine, r *Request) {
	q.empty = true
	copy(q.sampled, q.Of(r.DS))
	q.accumulate(e, q.sampled, q.x())
	if r.Earlier != nil {
		q.accumulate(e, q.Of(r.Earlier.S), r.Earlier.X.Raw(q.index))
	}
}

func (q *kronecker) sample(e *dense.Engine, z []float64, r *Request) {
	if q.formT(e, r); q.empty {
		clear(z)
	} else {
		q.scratch(e).sampler.Product(e, q.Block, z, dense.Transposed, q.field.rows(q.inverse), q.field.rows(q.t))
	}
	q.finishSample(z, 1/q.Share(), r) // the odd rows of a Hermitian block add as much again
}

func (q *kronecker) expand(e *dense.Engine, r *Request) {
	if r.Resume {
		dense.Axpby(1, q.Of(r.DS), -1, q.sampled)
		q.accumulate(e, q.sampled, q.x())
	} else {
		q.formT(e, r)
	}
	if q.empty {
		clear(q.t.Data)
	}
	q.t.AddToDiagonal(-q.center(r))
	dx := q.square(r.Direction.X.Raw(q.index))
	x, rows := q.field.rows(q.square(q.x())), q.field.rows(dx)
	if rows.Rows == dx.Rows {
		dense.Axpby(-r.Tau, x.Data, r.kept(), dx.Data)
	} else {
		for i := range rows.Rows {
			dense.Axpby(-r.Tau, x.Row(i), r.kept(), rows.Row(i))
		}
	}
	e.Gemm(dense.Plain, dense.Plain, -1, q.field.rows(q.inverse), q.t, 1, rows)
	q.field.symmetrize(e, dx)
}
