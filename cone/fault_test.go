package cone_test

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
)

func TestElementsOfEqualSizeAndAnotherShapeDoNotMix(t *testing.T) {
	square := cone.Cone{{Order: 2}}.Identity()
	for _, c := range []cone.Cone{{{Kind: cone.Nonnegative, Order: 4}}, {{Kind: cone.Nonnegative, Order: 3}, {Order: 1}}} {
		for name, mix := range map[string]func(*cone.Element){
			"AddScaled": func(e *cone.Element) { e.AddScaled(1, square) },
			"Copy":      func(e *cone.Element) { e.Copy(square) },
			"Dot":       func(e *cone.Element) { e.Dot(square) },
		} {
			func() {
				defer func() {
					if cause := recover(); cause != mat.ErrShape {
						t.Errorf("%s on %v: the panic is %v", name, c, cause)
					}
				}()
				mix(c.Identity())
			}()
		}
	}
	if (cone.Cone{{Order: 1}}).Identity().Dot(cone.Cone{{Kind: cone.Nonnegative, Order: 1}}.Identity()) != 1 {
		t.Error("blocks of order one differ by their kind")
	}
}

// forgetful has optional methods that return nothing.
type forgetful struct{ cone.Operator }

func (forgetful) Inverse() (cone.Operator, error) { return nil, nil }
func (forgetful) Sqrt() (cone.Operator, error)    { return cone.Identity(1), nil }

func TestABadOperatorIsAnError(t *testing.T) {
	for want, op := range map[string]cone.Operator{
		"the operator is nil":             nil,
		"has order 0":                     cone.Func(0, nil),
		"Apply returned no matrix":        cone.Func(2, func(mat.Symmetric) *mat.SymDense { return nil }),
		"no matrix of order 3":            cone.Func(3, func(mat.Symmetric) *mat.SymDense { return mat.NewSymDense(4, nil) }),
		"returned no operator of order 2": forgetful{cone.Identity(2)},
	} {
		for _, f := range []func(cone.Operator) (cone.Operator, error){cone.Inverse, cone.Sqrt} {
			if _, err := f(op); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("the error is %v, want %q", err, want)
			}
		}
	}
}
