package newton

import (
	"cmp"
	"errors"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/schur"
)

// A schurSolver solves M·Δy = rhs.
type schurSolver struct {
	system    *System
	matrix    *schur.Matrix
	operators []schur.Operator
	shift     float64 // the share of its diagonal that was added to M
	inexact   bool    // the assembled matrix is only near M
	sampled   bool    // the last solve applied E

	// A run moves from a factor in single precision to one in double, and may end
	// with a basis in place of any factor.
	rounded, needsDouble, basisTried bool
	basis                            *schur.Basis

	rhs, correction []float64
	ds              []float64 // on the pattern
	krylov          krylov
}

func (q *schurSolver) init(s *System, matrix *schur.Matrix) {
	m := len(s.data.B)
	*q = schurSolver{
		system: s, matrix: matrix, operators: make([]schur.Operator, len(s.data.Blocks)),
		rhs: make([]float64, m), correction: make([]float64, m), ds: s.data.Vector(),
	}
}

const (
	// The diagonal of M is always raised by the size of its rounding errors, which
	// keeps Δy out of the directions that the operator cannot resolve. Where rounding
	// makes M indefinite all the same, the shift grows, and refinement makes up for it.
	minShift, maxShift = epsilon / 4, 1e-4
	shiftGrowth        = 16
	// Single precision is tried where the factorisation outweighs the further
	// products with E that it calls for.
	roundedLeverage = 6
)

// factor forms and factors M.
func (q *schurSolver) factor() error {
	e := q.system.engine
	if q.system.solver.options.Iterative != nil {
		return nil
	}
	if q.basis != nil {
		if q.fillBasis(e) {
			return q.basis.Factor(e)
		}
		q.basis = nil
	}
	q.shift = max(minShift, q.shift/2)
	q.assemble(e)
	if q.rounded = !q.needsDouble && q.system.Leverage() >= roundedLeverage && q.matrix.FactorRounded(e); q.rounded {
		return nil
	}
	return q.factorDouble(e)
}

// factorDouble factors the assembled M in double precision, as will every later point.
func (q *schurSolver) factorDouble(e *dense.Engine) error {
	q.rounded, q.needsDouble = false, true
	for e.Err() == nil && q.matrix.Factor(e) != nil && e.Err() == nil {
		if q.shift *= shiftGrowth; q.shift > maxShift {
			q.shift = 0
			return errors.New("the Schur matrix is not positive definite: the constraints may be linearly dependent")
		}
		q.assemble(e)
	}
	return e.Err()
}

// fillBasis forms the scaled constraints, and reports whether every block's route has them.
func (q *schurSolver) fillBasis(e *dense.Engine) bool {
	q.basis.Clear()
	for k := range q.system.blocks.list {
		switch b := q.system.blocks.list[k].equation.(type) {
		case *scalars:
			q.basis.SetDiagonal(k, b.ratio)
		case *entrywise:
			b.terms, b.exact = nil, true
			q.basis.SetWeighted(e, k, b.z, b.k)
		default:
			return false
		}
	}
	return true
}

// assemble forms M from each block's route.
func (q *schurSolver) assemble(e *dense.Engine) {
	blocks := q.system.blocks.list
	for k := range blocks {
		q.operators[k] = blocks[k].equation.operator()
		if _, ok := blocks[k].equation.(*general); ok {
			q.matrix.KeepDense()
		}
	}
	q.matrix.Assemble(e, q.operators)
	q.inexact = false
	for k := range blocks {
		if b, ok := blocks[k].equation.(*entrywise); ok {
			if q.inexact = q.inexact || !b.exact; b.terms == nil {
				q.matrix.AddWeighted(e, k, b.z, b.k)
			}
		}
	}
	for k := range blocks {
		if b, ok := blocks[k].equation.(*general); ok {
			q.matrix.AddGeneral(e, k, b.apply)
		}
	}
	q.matrix.Shift(q.shift)
}

const (
	// inexactReduction is the least reduction of the residual in a solve with a
	// factor that is only near M.
	inexactReduction = 1e-4
	// M grows worse with every point. Once a solve with a factor in single precision
	// takes wornSteps, the next point does without; after roundedSteps this one does.
	wornSteps, roundedSteps = 3, 8
)

// solve sets dy to M⁻¹rhs. A residual of size goal is good enough.
func (q *schurSolver) solve(dy, rhs []float64, goal float64) error {
	iterative := q.system.solver.options.Iterative
	q.sampled = iterative != nil || q.inexact || q.rounded
	goal = max(min(goal, inexactReduction*norm(rhs)), 16*epsilon*norm(rhs))
	if q.rounded {
		left, err := q.iterate(dy, rhs, goal, roundedSteps)
		if q.needsDouble = q.needsDouble || q.krylov.taken >= wornSteps; err != nil || left <= goal {
			return err
		}
		if err := q.factorDouble(q.system.engine); err != nil {
			return err
		}
	}
	switch {
	case iterative != nil:
		return q.solveBy(iterative, dy, rhs)
	case q.inexact:
		_, err := q.iterate(dy, rhs, goal, maxKrylovSteps)
		return err
	}
	copy(dy, rhs)
	q.matrix.Solve(q.system.engine, dy)
	return nil
}

func (q *schurSolver) solveBy(method Iterative, dy, rhs []float64) error {
	var failure error
	clear(dy)
	err := method(func(dst, v []float64) { failure = cmp.Or(failure, q.apply(dst, v)) }, rhs, dy)
	return cmp.Or(failure, err)
}

// apply sets dst to M·v = A(E(Aᵀv)), by the operator.
func (q *schurSolver) apply(dst, v []float64) error {
	s := q.system
	clear(q.ds)
	s.data.Adjoint(q.ds, -1, v)
	err := s.serve(request{ds: q.ds, z: s.scratch}, (*block).sampleEquation)
	clear(dst)
	s.data.Apply(dst, 1, s.scratch)
	return err
}
