package presolve

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/sdp"
)

// A Strategy selects the reductions. Where both X and S are confined to faces of
// the cone, the side reduced first decides which optimal value is kept, and the
// two differ if the problem has a duality gap.
type Strategy int

const (
	// SlackFirst applies every reduction, faces of S before faces of X.
	SlackFirst Strategy = iota
	// SlackLast applies every reduction, faces of X before faces of S.
	SlackLast
	// Cautious removes only what no method could run with: constant blocks, and
	// constraints that are dependent to rounding.
	Cautious
)

const (
	// maxRounds bounds the passes over the data. A face can expose another, but a
	// point lifted through many of them is too large to use.
	maxRounds = 24
	// maxRefusals bounds the rays that are tried in vain; each costs a dense point.
	maxRefusals = 4
	// exactSlack is the relative size of what rounding alone leaves over.
	exactSlack = 1e-13
)

// Options controls [Plan.Reduce].
type Options struct {
	Strategy  Strategy
	Tolerance float64
	// Memory is the limit in bytes.
	Memory int64
	// Start, if not nil, is a point of the given problem.
	Start *sdp.Point
	// Takes tells which kinds of block the method takes. Nil means the basic ones alone.
	Takes func(cone.Kind) bool
	// EliminateFree eliminates free variables even where the method would do well with them.
	EliminateFree bool
	// Hasty spares the search for faces and for dependent constraints. The problem that is left
	// has the right optimum all the same, but a method may fail on it.
	Hasty bool
	// Interior spares a side whose objective is zero the reductions that would bring it back next to
	// the boundary, or as zero.
	Interior bool
}

// A Finding is a proof of infeasibility that presolve came upon.
type Finding struct {
	Status sdp.Status
	Reason string
	// Ray is in the variables of Scaled. Lifted is false if it could not be taken
	// there: the problem is infeasible, but may have no certificate.
	Ray    sdp.Point
	Lifted bool
}

// work is a problem in the course of its reduction. A row or constraint that is
// dropped keeps its number, and has no entries.
type work struct {
	*Reduced
	Options
	engine *dense.Engine
	p      sdp.Problem // its matrices are replaced, never changed
	rows   numbering

	droppedRow, droppedConstraint []bool
	// slack is the relative misfit of data that still counts as none.
	slack    float64
	refusals int
}

// Reduce reduces Scaled. Its error says that the problem cannot fit in memory. If
// the engine's context ends, it stops early with the reductions made so far.
func (p *Plan) Reduce(e *dense.Engine, opts Options) (*Reduced, error) {
	scaled := p.Scaled.Problem
	w := &work{Reduced: &Reduced{Stage: Stage{before: scaled}, Plan: p}, Options: opts, engine: e, p: *scaled, rows: number(scaled.Cone), slack: exactSlack}
	if opts.Start != nil {
		start := p.Scaled.Forward(e, p.Split.Forward(e, *opts.Start)).Clone()
		w.Start = &start
	}
	w.p.A, w.p.B = slices.Clone(w.p.A), slices.Clone(w.p.B)
	w.zeroX, w.zeroS = floats.Norm(w.p.B, 1) == 0, len(w.p.C) == 0
	w.keepsBoth = opts.Interior && w.zeroX && w.zeroS
	w.droppedRow, w.droppedConstraint = make([]bool, w.rows.count()), make([]bool, len(w.p.A))
	if opts.Strategy != Cautious && !p.bare && !opts.Hasty {
		w.slack = max(exactSlack, min(opts.Tolerance, sdp.DefaultTolerance)/2)
		w.restrict()
	}
	inexact := w.Inexact
	w.Inexact = false
	w.dropEmpty()
	if err := w.dropDependent(); err != nil {
		return nil, err
	}
	w.relaxed, w.Inexact = w.Inexact, inexact
	if !p.bare || !slices.Contains(w.droppedConstraint, false) {
		w.dropConstant()
	}
	if w.Finding == nil {
		w.finish()
	}
	return w.Reduced, nil
}

// restrict applies the reductions that can expose one another, until none applies.
func (w *work) restrict() {
	centreX, centreS := w.Interior && w.zeroS, w.Interior && w.zeroX
	first := func() bool { return !centreX && w.faceOfS() }
	second := func() bool { return !centreS && (w.faceOfX(nil) || w.faceOfRankOne()) }
	if w.Strategy == SlackLast {
		first, second = second, first
	}
	for range maxRounds {
		if w.done() || !(w.eliminateFree() || !centreX && w.mergePairs() || first() || second()) {
			return
		}
		w.Bold = true
	}
}

func (w *work) done() bool { return w.Finding != nil || w.engine.Err() != nil }

// record notes a reduction of the problem, and takes the start along.
func (w *work) record(r reduction) {
	w.reductions = append(w.reductions, r)
	if w.Start != nil {
		*w.Start = r.forward(w.engine, *w.Start)
	}
}

func (w *work) finish() {
	if w.Plan.bare && !slices.Contains(w.droppedRow, true) {
		w.layout = &layout{from: w.p.Cone, to: w.p.Cone, constraints: len(w.p.A)}
		w.Problem = w.layout.rewrite(&w.p, w.rows, nil, w.droppedConstraint)
	} else {
		w.layout, w.Problem = arrange(&w.p, w.droppedRow, w.droppedConstraint)
	}
	if !w.layout.same() || len(w.layout.kept) < len(w.p.A) {
		w.record(w.layout)
	}
	w.rewriteKinds()
	w.startInside()
}

// startInside makes the start, if there is one, fit for a method.
func (w *work) startInside() {
	if w.Initial = w.Start; w.Start != nil {
		pushInside(w.engine, w.Start.X)
		pushInside(w.engine, w.Start.S)
		definite.ClearFree(w.Start.S)
	}
}

func (w *work) dropConstraint(i int) {
	w.p.A[i], w.p.B[i], w.droppedConstraint[i] = nil, 0, true
}

// dropRows removes the marked rows, and returns the entries that were in them.
func (w *work) dropRows(marked []bool) []owned {
	var removed []owned
	goes := func(e sdp.Entry) bool {
		row, col := w.rows.of(e)
		return marked[row] || marked[col]
	}
	for i, a := range matrices(&w.p) {
		for _, e := range a {
			if goes(e) {
				removed = append(removed, owned{i, e})
			}
		}
		*matrixOf(&w.p, i) = without(a, goes)
	}
	for j, drop := range marked {
		w.droppedRow[j] = w.droppedRow[j] || drop
	}
	return removed
}

// owned is an entry with the index of its matrix.
type owned struct {
	matrix int
	sdp.Entry
}

// tolerates reports whether a misfit of the given relative size counts as none.
func (w *work) tolerates(misfit float64) bool {
	if !(misfit <= w.slack) {
		return false
	}
	if misfit > exactSlack {
		w.Bold, w.Inexact = true, true
	}
	return true
}

// overlooks is tolerates for a number that no rounding explains, unless it is zero.
func (w *work) overlooks(number float64) bool {
	ok := w.tolerates(number)
	w.Inexact = w.Inexact || ok && number > 0
	return ok
}

// proposeY makes a finding of y, if it proves that no X is feasible.
func (w *work) proposeY(reason string, fill func(y []float64)) {
	w.propose(sdp.PrimalInfeasible, reason, func(ray *sdp.Point) {
		ray.Y = make([]float64, len(w.p.A))
		fill(ray.Y)
	})
}

// propose makes a finding of a ray, if it proves status.
func (w *work) propose(status sdp.Status, reason string, fill func(ray *sdp.Point)) {
	if w.done() || w.refusals == maxRefusals {
		return
	}
	var r sdp.Point
	fill(&r)
	if r, ok := ray.Purify(&w.p, status, r); ok {
		w.found(status, reason, r)
	} else {
		w.refusals++
	}
}

// found records a ray of the problem as it now stands.
func (w *work) found(status sdp.Status, reason string, ray sdp.Point) {
	w.Finding = &Finding{Status: status, Reason: reason}
	w.Finding.Ray, w.Finding.Lifted = w.BackRay(w.engine, status, ray)
}

// dropEmpty removes the constraints that read 0 = bᵢ. Their yᵢ is zero, unless
// bᵢ ≠ 0 makes it a certificate.
func (w *work) dropEmpty() {
	for i, a := range w.p.A {
		if len(a) > 0 || w.droppedConstraint[i] {
			continue
		}
		if b := w.p.B[i]; !w.overlooks(math.Abs(b)) {
			reason := fmt.Sprintf("constraint matrix %d (counting from 1) has no entry that can be nonzero, and its right-hand side is not zero", i+1)
			w.proposeY(reason, func(y []float64) { y[i] = math.Copysign(1, b) })
		}
		w.dropConstraint(i)
	}
}
