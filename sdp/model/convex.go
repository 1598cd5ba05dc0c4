package model

import (
	"fmt"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// A function is convex, and takes a matrix to a number. A concave g is −f(−a) for such an f.
type function struct {
	takes argument
	// nonnegative says that the value always is.
	nonnegative bool
	value       func(a numbers) float64
	// bound adds constraints to m that can be met just if value(a) ≤ t.
	bound func(m *Model, a, t Expr)
}

// An argument says what a function may be applied to, and stay convex.
type argument int

const (
	affine      argument = iota
	selfAdjoint          // affine, and symmetric or Hermitian
	convex               // the function grows with each entry, which is real
	sized                // it grows with each entry's size: affine, convex and ≥ 0, or concave and ≤ 0
)

// An atom is a function of an expression. It has a coordinate, as a variable has, so that sums,
// products and rearrangements need know nothing of it. An entry is then convex if each atom in
// it has a positive coefficient, and compiling puts a variable t ≥ value(a) in the atom's place.
type atom struct {
	*function
	a Expr
	// What the user called: sign is −1 if that is concave, and so −value(−a).
	name        string
	sign        float64
	nonnegative bool
}

// apply returns sign·f(sign·a).
func (f *function) apply(name string, sign float64, a Expr) Expr {
	if a = a.checked(); a.err != nil {
		return a
	}
	if sign < 0 {
		a = a.Scale(-1)
	}
	if err := f.accepts(name, a); err != nil {
		return mistake("%w", err)
	}
	if a.scope == nil {
		value := sign * f.of((&point{}).evaluate(a))
		if !dense.Finite(value) {
			return mistake("%s of a constant is %g", name, value)
		}
		return Number(value)
	}
	at := &atom{function: f, a: a, name: name, sign: sign, nonnegative: f.nonnegative}
	if f.takes == convex { // a maximum is at least each entry, and one without terms is 0
		negative := 0
		for entry := range entries(a.list()) {
			if !a.scope.hasSign(entry, 1) {
				negative++
			}
		}
		at.nonnegative = negative < a.rows*a.cols
	}
	e := Expr{traits: traits{scope: a.scope, variable: true, curved: true}}
	return e.with(1, 1, []term{{coordinate: a.scope.atoms.add(at), value: sign}})
}

// accepts returns an error unless f(a) is known to be convex.
func (f *function) accepts(name string, a Expr) error {
	switch {
	case f.takes == convex && a.complex:
		return fmt.Errorf("%s: %w", name, errComplex)
	case f.takes == selfAdjoint:
		if err := a.symmetry(lmiSkew); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	if !a.curved {
		return nil
	}
	for entry := range entries(a.list()) {
		want, where := 0.0, "inside "+name+", whose argument must be affine"
		switch f.takes {
		case convex:
			want, where = 1, "inside "+name+" with the wrong sign"
		case sized:
			where = "inside " + name + ", in an entry that may be positive or negative (Max or Min with 0 gives it one sign)"
			if a.scope.hasSign(entry, 1) {
				want = 1
			} else if a.scope.hasSign(entry, -1) {
				want = -1
			}
		}
		if err := a.scope.curvature(entry, want, [2]string{where, where}); err != nil {
			return err
		}
	}
	return nil
}

// curvature returns an error unless the sum of the terms is convex (want is 1), concave (−1) or
// affine (0). Where says what the wrong use is, of a convex function and of a concave one.
func (s *scope) curvature(terms []term, want float64, where [2]string) error {
	for _, t := range terms {
		if t.coordinate >= 0 || want*s.factor(t) > 0 {
			continue
		}
		at := s.atoms.at(t.coordinate)
		kind, use, here := "convex", "minimised or bounded above", where[0]
		if at.sign < 0 {
			kind, use, here = "concave", "maximised or bounded below", where[1]
		}
		if t.symbol.isImaginary() {
			here = "multiplied by a complex number"
		} else if want != 0 && s.factor(t) == 0 {
			here = "multiplied by a parameter that is not declared Nonnegative"
		}
		return fmt.Errorf("not convex: %s is %s, so it may only be %s, and here it is %s", at.name, kind, use, here)
	}
	return nil
}

// factor returns a number with the sign of what multiplies the coordinate of t, or 0 if that has none.
func (s *scope) factor(t term) float64 {
	if p := t.symbol.parameter(); t.symbol.isImaginary() || p != constant && s.parameters[s.parameters.find(p)].domain != Nonnegative {
		return 0
	}
	return t.value
}

// hasSign reports whether sign times each of the terms is known to be at least zero.
func (s *scope) hasSign(terms []term, sign float64) bool {
	return !slices.ContainsFunc(terms, func(t term) bool {
		return sign*s.factor(t) <= 0 || t.coordinate < 0 && !s.atoms.at(t.coordinate).nonnegative ||
			t.coordinate > 0 && s.variables[s.variables.find(t.coordinate)].domain != Nonnegative
	})
}

// lowered returns a clone of m with a variable and constraints for each atom that it uses, and
// the coordinate of that variable by the atom's.
func (m *Model) lowered() (*Model, map[int32]int32) {
	l, variables := m.Clone(), map[int32]int32{}
	lower := func(e Expr) {
		for i := 0; e.curved && i < len(e.list()) && l.err == nil; i++ {
			if k := e.list()[i].coordinate; k < 0 && variables[k] == 0 {
				variables[k] = int32(l.variables.end())
				at := e.scope.atoms.at(k)
				at.bound(l, at.a, l.Scalar(Free))
			}
		}
	}
	lower(l.objective)
	for i := 0; i < len(l.records); i++ { //nolint:intrange // the list grows
		lower(l.records[i].slack)
	}
	return l, variables
}
