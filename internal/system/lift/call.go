package lift

import (
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/plugins"
	"github.com/conepath/conepath/scaling"
)

// The roles of the plug-ins, as messages name them.
const (
	MapRole = "map"
	SetRole = "scaling set"
)

var errNoMap = errors.New("the map is nil")

// Phi returns Φ(X,S).
func Phi(m centralmap.CentralMap, x, s mat.Symmetric) (*mat.SymDense, error) {
	if m == nil {
		return nil, errNoMap
	}
	c := Culprit{MapRole, m, "Phi"}
	defer c.Watch()
	phi, err := m.Phi(x, s)
	if err != nil {
		return nil, err
	}
	return phi, c.check("returned", phi, x.SymmetricDim())
}

// Differentiate returns Φ, Φₓ and Φₛ at (X,S).
func Differentiate(m centralmap.CentralMap, x, s mat.Symmetric) (phi *mat.SymDense, phiX, phiS cone.Operator, err error) {
	partial := func(method string, call func(x, s mat.Symmetric) (cone.Operator, error)) (cone.Operator, error) {
		if plugins.BuiltinMap(m) {
			return call(x, s)
		}
		return Culprit{MapRole, m, method}.Operator(x.SymmetricDim(), func() (cone.Operator, error) { return call(x, s) })
	}
	if phi, err = Phi(m, x, s); err == nil {
		phiX, err = partial("PhiX", m.PhiX)
	}
	if err == nil {
		phiS, err = partial("PhiS", m.PhiS)
	}
	return phi, phiX, phiS, err
}

// Second returns Φ″ at (X,S).
func Second(m centralmap.CentralMap, x, s mat.Symmetric) (centralmap.Quadratic, error) {
	if m == nil {
		return nil, errNoMap
	}
	c, n := Culprit{MapRole, m, "PhiSecond"}, x.SymmetricDim()
	defer c.Watch()
	second, err := m.PhiSecond(x, s)
	switch {
	case err != nil:
		return nil, err
	case second == nil:
		return nil, c.Errorf("returned nil, in place of a function")
	}
	return func(a, b mat.Symmetric) *mat.SymDense {
		defer c.Watch()
		image := second(a, b)
		if err := c.check("returned a function that gave", image, n); err != nil {
			panic(err)
		}
		return image
	}, nil
}

// Choose returns the set's transform for (X,S).
func Choose(set scaling.ScalingSet, x, s mat.Symmetric) (scaling.Transform, error) {
	c, n := Culprit{SetRole, set, "Choose"}, x.SymmetricDim()
	defer c.Watch()
	t, err := set.Choose(x, s)
	if err != nil {
		return t, err
	}
	for i, p := range []*mat.Dense{t.P, t.Inverse} {
		field := [...]string{"P", "Inverse"}[i]
		if p == nil {
			return t, c.Errorf("returned a transform whose %s is nil", field)
		}
		if rows, cols := p.Dims(); rows != n || cols != n {
			return t, c.Errorf("returned a transform whose %s is %d×%d, for a pair of order %d", field, rows, cols, n)
		}
		if !dense.Finite(mat.Sum(p)) {
			return t, c.Errorf("returned a transform whose %s is not finite", field)
		}
	}
	for i, a := range []mat.Symmetric{t.X, t.S} {
		if a != nil && a.SymmetricDim() != n {
			return t, c.Errorf("returned a transform whose %c has order %d, for a pair of order %d", "XS"[i], a.SymmetricDim(), n)
		}
	}
	return t, nil
}
