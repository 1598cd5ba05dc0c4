package formula

import "github.com/conepath/conepath/internal/linalg/dense"

// A tape is the record of a formula's evaluation at one pair: the steps in the
// order taken. It does not change once it is complete.
type tape struct {
	n      int
	budget *dense.Budget
	steps  []step
	result slot
	// corner says why Φ, though defined, has no derivative at the pair.
	corner error
}

// A slot is the index of a step on its tape.
type slot int

// The first two steps of a tape are the arguments of Φ.
const (
	slotX slot = iota
	slotS
)

// A step is one operation v = f(a, b). Along a curve,
//
//	v′ = f_a(a′) + f_b(b′)      v″ = f_a(a″) + f_b(b″) + f″[a′, b′]²
type step struct {
	value    matrix
	operands []operand
	// bend adds f″[a′, b′]² to dst. It is nil if f is linear.
	bend func(w *workspace, dst *matrix, da, db, dv matrix)
	// lastUse is the last step that has this one as an operand.
	lastUse slot
}

// An operand is an earlier step, and the derivative of f with respect to it.
type operand struct {
	slot    slot
	partial linear
}

// A jet is the first two derivatives of a step's value along a curve.
type jet struct{ first, second matrix }

// forward returns the first derivative of t ↦ Φ(X+tA, S+tB) at 0, and the second
// if it is asked for. It takes over the storage of a and b.
func (t *tape) forward(w *workspace, a, b matrix, second bool) jet {
	jets := make([]jet, len(t.steps))
	jets[slotX].first, jets[slotS].first = a, b
	for k, s := range t.steps[:t.result+1] {
		v := &jets[k]
		var d [2]matrix
		for i, o := range s.operands {
			u := jets[o.slot]
			d[i] = u.first
			if !u.first.isZero() {
				o.partial.addTo(w, &v.first, u.first)
			}
			if !u.second.isZero() {
				o.partial.addTo(w, &v.second, u.second)
			}
		}
		if second && s.bend != nil {
			s.bend(w, &v.second, d[0], d[1], v.first)
		}
		for _, o := range s.operands {
			if t.steps[o.slot].lastUse == slot(k) {
				w.recycle(&jets[o.slot].first)
				w.recycle(&jets[o.slot].second)
			}
		}
	}
	return jets[t.result]
}

// backward applies to g the adjoint of Φ's derivative with respect to one of its
// arguments. It takes over the storage of g.
func (t *tape) backward(w *workspace, argument slot, g matrix) matrix {
	moves := make([]bool, len(t.steps)) // whether a step depends on the argument
	moves[argument] = true
	for k, s := range t.steps {
		for _, o := range s.operands {
			moves[k] = moves[k] || moves[o.slot]
		}
	}
	gradients := make([]matrix, len(t.steps))
	gradients[t.result] = g
	for k := t.result; k > slotS; k-- {
		for _, o := range t.steps[k].operands {
			if moves[o.slot] && !gradients[k].isZero() {
				o.partial.adjoint(w).addTo(w, &gradients[o.slot], gradients[k])
			}
		}
		w.recycle(&gradients[k])
	}
	return gradients[argument]
}
