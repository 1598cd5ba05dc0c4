package formula

import (
	"errors"
	"math"

	"github.com/conepath/conepath/internal/linalg/algebra"
)

// Why an operation has no value, or no derivative.
var (
	errOverflow    = errors.New("a value overflows")
	errSingular    = errors.New("the argument is singular")
	errIndefinite  = errors.New("the argument is not positive definite")
	errUnsymmetric = errors.New("the argument is not symmetric")
	errBranch      = errors.New("the argument has an eigenvalue that is zero or negative, or too nearly so")
)

// A recorder evaluates operations and writes them on a tape.
//
// A nonlinear operation on a full matrix is recorded as a constant change of
// basis that makes the matrix diagonal, and the operation there. So each rule of
// differentiation is needed at a diagonal matrix only, where it is entrywise.
type recorder struct {
	*workspace
	tape *tape
}

func (r *recorder) value(a slot) matrix { return r.tape.steps[a].value }

func (r *recorder) view(a slot) algebra.Matrix { return r.value(a).view().On(r.tape.budget) }

func (r *recorder) push(s step) slot {
	k := slot(len(r.tape.steps))
	for _, o := range s.operands {
		r.tape.steps[o.slot].lastUse = k
	}
	r.tape.steps = append(r.tape.steps, s)
	return k
}

func (r *recorder) constant(value matrix) slot { return r.push(step{value: value}) }

// linear records the sum of the images of the operands.
func (r *recorder) linear(operands ...operand) slot {
	var value matrix
	for _, o := range operands {
		o.partial.addTo(r.workspace, &value, r.value(o.slot))
	}
	return r.push(step{value: value, operands: operands})
}

func (r *recorder) multiple(c float64, a slot) slot { return r.linear(operand{a, scaled(c)}) }

// combination records αa + βb.
func (r *recorder) combination(alpha float64, a slot, beta float64, b slot) slot {
	return r.linear(operand{a, scaled(alpha)}, operand{b, scaled(beta)})
}

// toBasis records PAPᵀ for a constant P, where that is known to be diag(d).
func (r *recorder) toBasis(p matrix, a slot, d matrix) slot {
	return r.push(step{value: d, operands: []operand{{a, sandwich{1, p, r.transpose(p)}}}})
}

// fromBasis records PᵀAP for a constant P.
func (r *recorder) fromBasis(p matrix, a slot) slot {
	return r.linear(operand{a, sandwich{1, r.transpose(p), p}})
}

// times records ab: (ab)″ = a″b + ab″ + 2a′b′.
func (r *recorder) times(a, b slot) slot {
	va, vb := r.value(a), r.value(b)
	return r.push(step{
		value:    r.product(va, vb),
		operands: []operand{{a, onRight{vb}}, {b, onLeft{va}}},
		bend:     func(w *workspace, dst *matrix, da, db, _ matrix) { w.addProduct(dst, 2, da, db) },
	})
}

// inverse records v = a⁻¹: v′ = −va′v and v″ = −va″v − 2v′a′v.
func (r *recorder) inverse(a slot) (slot, error) {
	inverse, err := r.view(a).Inverse()
	if err != nil {
		return 0, errSingular
	}
	v := fromView(inverse)
	return r.push(step{
		value:    v,
		operands: []operand{{a, sandwich{-1, v, v}}},
		bend:     func(w *workspace, dst *matrix, da, _, dv matrix) { sandwich{-2, dv, v}.addTo(w, dst, da) },
	}), nil
}

// cholesky records chol(a) = L·chol(L⁻¹aL⁻ᵀ), with L its value here. At I, the
// equation vvᵀ = a gives v′ = K∘a′ and v″ = K∘(a″ − 2v′v′ᵀ), where K keeps the
// lower triangle and halves the diagonal.
func (r *recorder) cholesky(a slot) (slot, error) {
	l, err := r.view(a).Cholesky()
	if err != nil {
		return 0, errIndefinite
	}
	k := &weighted{weight: func(i, j int) float64 { return float64(1+min(1, max(-1, i-j))) / 2 }}
	identity := r.scalar(1)
	v := r.push(step{
		value:    identity,
		operands: []operand{{r.toBasis(fromView(l.InverseLower()), a, identity), k}},
		bend: func(w *workspace, dst *matrix, _, _, dv matrix) {
			t := w.transpose(dv)
			square := w.product(dv, t)
			k.addScaled(w, dst, -2, square)
			w.recycle(&square)
			w.recycle(&t)
		},
	})
	return r.linear(operand{v, onLeft{fromView(l)}}), nil
}

// scalingPoint records the solution of wxw = s as PᵀuP, where P takes the pair to
// x = s = diag(v), and u solves the scaled equation. There u = I, and with
// Kᵢⱼ = 1/(vᵢ + vⱼ) and T = u′(diag(v)u′ + 2x′),
//
//	u′ = K∘(s′ − x′)      u″ = K∘(s″ − x″ − T − Tᵀ)
func (r *recorder) scalingPoint(x, s slot) (slot, error) {
	p, inverseT, v, err := balance(r.view(x), r.view(s))
	if err != nil {
		return 0, err
	}
	x, s = r.toBasis(p, x, v), r.toBasis(inverseT, s, v)
	k := &weighted{weight: func(i, j int) float64 { return 1 / (v.diag[i] + v.diag[j]) }}
	u := r.push(step{
		value:    r.scalar(1),
		operands: []operand{{r.combination(1, s, -1, x), k}, {x, scaled(0)}}, // x enters by the curvature alone
		bend: func(w *workspace, dst *matrix, _, dx, du matrix) {
			right := w.product(v, du)
			w.add(&right, 2, dx)
			t := w.product(du, right)
			if t.isFull() {
				w.engine.Symmetrize(t.full)
			}
			k.addScaled(w, dst, -2, t)
			w.recycle(&t)
			w.recycle(&right)
		},
	})
	return r.fromBasis(p, u), nil
}

// balance returns P, P⁻ᵀ and the diagonal v = PxPᵀ = P⁻ᵀsP⁻¹. With the singular
// value decomposition LₛᵀLₓ = UvQᵀ, they are v^-½UᵀLₛᵀ and v^-½QᵀLₓᵀ.
func balance(x, s algebra.Matrix) (p, inverseT, v matrix, err error) {
	lx, errX := x.Cholesky()
	ls, errS := s.Cholesky()
	if errX != nil || errS != nil {
		return p, inverseT, v, errIndefinite
	}
	u, q, err := ls.T().Mul(lx).Polar()
	if err != nil {
		return p, inverseT, v, err
	}
	root := algebra.Map(u.Values, func(v float64) float64 { return 1 / math.Sqrt(v) })
	return fromView(ls.Mul(u.Q).Mul(root).T()), fromView(lx.Mul(q.Q).Mul(root).T()), matrix{diag: u.Values}, nil
}
