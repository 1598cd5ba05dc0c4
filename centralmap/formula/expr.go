package formula

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// maxExponent bounds p in pow(A, p). Past it, the power of anything but a
// matrix very near I overflows or vanishes.
const maxExponent = 1000

// An Expr is a matrix or a number that depends on X and S. It is immutable.
//
// A mistake, such as a division by a matrix, is carried into every expression
// that uses the result, and is returned by the methods of the map.
type Expr struct{ term *term }

// A term is an operation on up to two others.
type term struct {
	op   operation
	a, b *term
	c    float64 // the value of a constant, the factor of a multiple, or an exponent

	scalar bool // a number, which stands for that multiple of I
	text   string
	level  level
	err    error
}

type operation int

const (
	opX operation = iota
	opS
	opConstant // cI
	opSum
	opMultiple // ca
	opProduct
	opTranspose
	opTrace
	opInverse
	opSqrt
	opPower
	opLog
	opExp
	opCholesky
	opW
)

// A level is how tightly the text of a term binds.
type level int

const (
	sumLevel level = iota
	productLevel
	atomLevel
)

var (
	primal = Expr{&term{op: opX, text: "X", level: atomLevel}}
	dual   = Expr{&term{op: opS, text: "S", level: atomLevel}}
	unset  = &term{text: "?", level: atomLevel, err: errors.New("an Expr is used before it is set")}
)

// Number returns the constant c.
func Number(c float64) Expr {
	return constant(c, true).written(atomLevel, strconv.FormatFloat(c, 'g', -1, 64))
}

// I returns the identity matrix.
func I() Expr { return constant(1, false).written(atomLevel, "I") }

// W returns the positive definite solution of WXW = S, for x, s ≻ 0.
func W(x, s Expr) Expr { return apply(term{op: opW}, x, s).ofPair("W", x, s) }

// V returns W^½XW^½, which equals W^-½SW^-½.
func V(x, s Expr) Expr {
	root := W(x, s).Sqrt()
	return root.Mul(x).Mul(root).ofPair("V", x, s)
}

// Add returns a + b.
func (a Expr) Add(b Expr) Expr {
	return apply(term{op: opSum}, a, b).written(sumLevel, a.String()+" + "+b.String())
}

// Sub returns a − b.
func (a Expr) Sub(b Expr) Expr {
	return a.Add(b.Scale(-1)).written(sumLevel, a.String()+" - "+b.operand(productLevel))
}

// Scale returns ca.
func (a Expr) Scale(c float64) Expr { return Number(c).Mul(a) }

// Mul returns the matrix product ab.
func (a Expr) Mul(b Expr) Expr {
	return apply(term{op: opProduct}, a, b).written(productLevel, a.operand(productLevel)+"*"+b.operand(productLevel))
}

// Div returns a/b, for a number b.
func (a Expr) Div(b Expr) Expr {
	quotient := a.Mul(b.Inv())
	switch divisor := b.get(); {
	case divisor.err != nil:
	case !divisor.scalar:
		quotient = mistake("cannot divide by the matrix %[1]v: multiply by inv(%[1]v) on the left or the right", b)
	case divisor.op == opConstant && divisor.c == 0:
		quotient = mistake("division by zero")
	}
	return quotient.written(productLevel, a.operand(productLevel)+"/"+b.operand(atomLevel))
}

// T returns the transpose of a.
func (a Expr) T() Expr { return apply(term{op: opTranspose}, a).called("t", a) }

// Sym returns (a + aᵀ)/2.
func (a Expr) Sym() Expr { return a.Add(a.T()).Scale(0.5).called("sym", a) }

// Inv returns the inverse of a.
func (a Expr) Inv() Expr { return apply(term{op: opInverse}, a).called("inv", a) }

// Sqrt returns the principal square root of a.
func (a Expr) Sqrt() Expr { return apply(term{op: opSqrt}, a).called("sqrt", a) }

// Log returns the principal logarithm of a.
func (a Expr) Log() Expr { return apply(term{op: opLog}, a).called("log", a) }

// Exp returns the matrix exponential of a.
func (a Expr) Exp() Expr { return apply(term{op: opExp}, a).called("exp", a) }

// Chol returns the lower Cholesky factor of a, which must be symmetric.
func (a Expr) Chol() Expr { return apply(term{op: opCholesky}, a).called("chol", a) }

// Pow returns the principal power aᵖ, for |p| ≤ 1000.
func (a Expr) Pow(p float64) Expr {
	power := apply(term{op: opPower, c: p}, a)
	if !(math.Abs(p) <= maxExponent) {
		power = mistake("the exponent %g is not between -%[2]d and %[2]d", p, maxExponent)
	}
	return power.written(atomLevel, fmt.Sprintf("pow(%v, %g)", a, p))
}

// Trace returns the trace of the matrix a, which is a number.
func (a Expr) Trace() Expr {
	trace := apply(term{op: opTrace}, a)
	if t := a.get(); t.scalar && t.err == nil {
		trace = mistake("%v is a number, and trace takes a matrix", a)
	}
	return trace.called("trace", a)
}

// String returns a in the grammar of [Parse]. A part that is longer than Parse
// allows is elided.
func (a Expr) String() string { return a.get().text }

func (a Expr) get() *term {
	if a.term == nil {
		return unset
	}
	return a.term
}

// apply returns the operation t on its operands, with constants folded.
func apply(t term, operands ...Expr) Expr {
	t.scalar = true
	fixed := t.op != opTrace // the trace of a constant depends on the order
	for i, operand := range operands {
		u := operand.get()
		if u.err != nil {
			return Expr{u}
		}
		t.scalar = t.scalar && u.scalar
		fixed = fixed && u.op == opConstant
		if i == 0 {
			t.a = u
		} else {
			t.b = u
		}
	}
	t.scalar = t.scalar || t.op == opTrace
	switch {
	case fixed:
		return constant(t.op.onNumbers(t.a.c, operands[len(operands)-1].term.c, t.c), t.scalar)
	case t.op == opProduct && t.a.op == opConstant:
		t.op, t.c, t.a, t.b = opMultiple, t.a.c, t.b, nil
	case t.op == opProduct && t.b.op == opConstant:
		t.op, t.c, t.b = opMultiple, t.b.c, nil
	}
	return Expr{&t}
}

func constant(c float64, scalar bool) Expr {
	if !dense.Finite(c) {
		return mistake("a constant comes to %g", c)
	}
	return Expr{&term{op: opConstant, c: c, scalar: scalar}}
}

func mistake(format string, args ...any) Expr {
	return Expr{&term{err: fmt.Errorf(format, args...)}}
}

// written returns a with the given text. Without the bound on its length, an
// expression that uses each part twice would have a text of exponential size.
func (a Expr) written(l level, text string) Expr {
	t := *a.get()
	t.level, t.text = l, text
	if len(text) > maxLength {
		t.level, t.text = atomLevel, "…"
	}
	return Expr{&t}
}

func (a Expr) called(name string, argument Expr) Expr {
	return a.written(atomLevel, name+"("+argument.String()+")")
}

func (a Expr) ofPair(name string, x, s Expr) Expr {
	if x != primal || s != dual {
		name = fmt.Sprintf("%s(%v, %v)", name, x, s)
	}
	return a.written(atomLevel, name)
}

// operand returns the text of a, in brackets if it binds more loosely than l.
func (a Expr) operand(l level) string {
	if a.get().level < l {
		return "(" + a.String() + ")"
	}
	return a.String()
}
