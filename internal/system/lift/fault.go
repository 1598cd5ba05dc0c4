package lift

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/host/parallel"
)

// A Fault is a breach of a plug-in's contract, as opposed to an error that it returns.
type Fault struct {
	Culprit
	// Err says what the method did, as in "returned nil".
	Err error
	// Panicked tells a panic from a bad result.
	Panicked bool
}

func (f *Fault) Error() string { return fmt.Sprintf("%s: %s %v", f.Name(), f.Method, f.Err) }
func (f *Fault) Unwrap() error { return f.Err }

// A Culprit is a method of a plug-in.
type Culprit struct {
	Role   string // such as "map"
	Plugin any    // nil for a bare function
	Method string
}

// Name returns the plug-in's role, and its own name or else its type.
func (c Culprit) Name() string {
	switch plugin := c.Plugin.(type) {
	case nil:
		return "the " + c.Role
	case fmt.Stringer:
		return fmt.Sprintf("the %s %v", c.Role, plugin)
	}
	return fmt.Sprintf("the %s %T", c.Role, c.Plugin)
}

// Errorf returns the fault of a method that has done what the format says.
func (c Culprit) Errorf(format string, args ...any) error {
	return &Fault{Culprit: c, Err: fmt.Errorf(format, args...)}
}

// Watch is deferred around a call of the method. It lets a panic go on, as a [Fault].
func (c Culprit) Watch() {
	cause := recover()
	if cause == nil {
		return
	}
	caught := parallel.Caught(cause)
	if inner := new(Fault); errors.As(caught, &inner) {
		panic(caught) // a plug-in inside this one has been named already
	}
	panic(&Fault{Culprit: c, Err: caught.Brief(), Panicked: true})
}

// Contain is deferred by a function that applies a plug-in's operators. Those have no
// error to return, so a bad image is raised as a panic, which this makes an error again.
func Contain(err *error) {
	cause := recover()
	if cause == nil {
		return
	}
	caught := parallel.Caught(cause)
	var fault *Fault
	if !errors.As(caught, &fault) || fault.Panicked {
		panic(caught)
	}
	*err = fault
}

// Blame puts the role of a plug-in before its error, unless that names it already.
func Blame(role string, err error) error {
	if fault := new(Fault); err == nil || errors.As(err, &fault) {
		return err
	}
	return fmt.Errorf("the %s: %w", role, err)
}

// check returns a fault unless a is a matrix of order n. What is how the method gave it.
func (c Culprit) check(what string, a *mat.SymDense, n int) error {
	switch {
	case a == nil:
		return c.Errorf("%s nil, in place of a matrix of order %d", what, n)
	case a.SymmetricDim() != n:
		return c.Errorf("%s a matrix of order %d, in place of one of order %d", what, a.SymmetricDim(), n)
	}
	return nil
}

// Operator calls the method for an operator of order n. The images of the operator that
// it returns are checked: see [Contain].
func (c Culprit) Operator(n int, call func() (cone.Operator, error)) (cone.Operator, error) {
	defer c.Watch()
	op, err := call()
	switch {
	case err != nil:
		return nil, err
	case op == nil:
		return nil, c.Errorf("returned nil, in place of an operator of order %d", n)
	case op.Order() != n:
		return nil, c.Errorf("returned an operator of order %d, in place of one of order %d", op.Order(), n)
	}
	return &guarded{c, op, n}, nil
}

// A guarded operator answers for a plug-in's, and for those that derive from it.
type guarded struct {
	Culprit
	op cone.Operator
	n  int
}

func (g *guarded) Order() int { return g.n }

func (g *guarded) Apply(a mat.Symmetric) *mat.SymDense {
	if a.SymmetricDim() != g.n {
		panic(mat.ErrShape) // which is no fault of the plug-in
	}
	apply := Culprit{g.Role, g.Plugin, g.Method + "(…).Apply"}
	defer apply.Watch()
	image := g.op.Apply(a)
	if err := apply.check("returned", image, g.n); err != nil {
		panic(err)
	}
	return image
}

// plain has the operator's checked images, and none of its optional methods.
func (g *guarded) plain() cone.Operator { return cone.Func(g.n, g.Apply) }

// own calls an optional method of the operator.
func (g *guarded) own(method string, call func() (cone.Operator, error)) (cone.Operator, error) {
	return Culprit{g.Role, g.Plugin, g.Method + "(…)." + method}.Operator(g.n, call)
}

func (g *guarded) Inverse() (cone.Operator, error) {
	if op, ok := g.op.(cone.Inverter); ok {
		return g.own("Inverse", op.Inverse)
	}
	return cone.Inverse(g.plain())
}

func (g *guarded) Sqrt() (cone.Operator, error) {
	if op, ok := g.op.(cone.Rooter); ok {
		return g.own("Sqrt", op.Sqrt)
	}
	return cone.Sqrt(g.plain())
}

func (g *guarded) Adjoint() cone.Operator {
	op, ok := g.op.(cone.Adjointer)
	if !ok {
		return cone.Adjoint(g.plain())
	}
	adjoint, err := g.own("Adjoint", func() (cone.Operator, error) { return op.Adjoint(), nil })
	if err != nil {
		panic(err)
	}
	return adjoint
}
