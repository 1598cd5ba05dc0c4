package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/problem/rewrite"
	"github.com/conepath/conepath/sdp"
)

// A Form is the side of an [sdp.Problem] that a model becomes.
type Form string

const (
	// Primal puts the variables in X, and gives each entry of each constraint a
	// constraint matrix. It suits a large PSD variable with few equalities.
	Primal Form = "primal"
	// Dual puts the variables in y, and gives each a constraint matrix. It suits
	// LMIs in few variables.
	Dual Form = "dual"
)

// A Compiled is a model as an [sdp.Problem], with the way back. Later changes to
// the model do not affect it.
type Compiled struct {
	// Problem is for a solver, or for package sdpa to write as a file.
	Problem *sdp.Problem
	// Form says which side of Problem is the model, and which its dual.
	Form Form

	model         *Model    // a clone of it
	parameters    []float64 // their values, by coordinate
	sense, offset float64   // see Objective

	// The problem with any kinds of block. It is Problem if cones is set, and otherwise its rewriting is.
	cones     bool
	conic     *sdp.Problem
	rewriting *rewrite.Rewriting

	// The program that is its dual side, and where the parts went.
	program program
	pivots  []pivot
	cone    cone.Cone
	columns []int32 // the variable that each yᵢ is
	blocks  []int   // for each group of multipliers in a cone of its own, its block
	linear  []linearRow
	places  map[int32]int // where in linear each of its rows starts
}

// A linearRow is an entry of the nonnegative or the free block: a row of the program, or its
// negative for the second half of an equality.
type linearRow struct {
	row          int32
	block, index int
	sign         float64
}

// Compile returns the model as an [sdp.Problem], or the first mistake that was
// made in building it, as an [Error]. The problem has PSD and nonnegative blocks only, so any
// solver and an SDPA file can take it. Parameters have the values that they have now.
func (m *Model) Compile() (*Compiled, error) { return m.compileTo(false) }

// CompileCones is [Model.Compile] for a solver that takes every [cone.Kind], as conepath.Solve does.
// It keeps second-order, Hermitian and free blocks, which makes the problem smaller.
func (m *Model) CompileCones() (*Compiled, error) { return m.compileTo(true) }

// check returns what keeps m from being compiled.
func (m *Model) check() error {
	switch {
	case m == nil:
		return errors.New("model: the model is nil")
	case m.err == nil && m.Form != "" && m.Form != Primal && m.Form != Dual:
		return fmt.Errorf("model: the form is %q, and must be %q, %q or empty", m.Form, Primal, Dual)
	}
	return m.err
}

func (m *Model) compileTo(cones bool) (*Compiled, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	lowered, atoms := m.lowered()
	if lowered.err != nil {
		return nil, lowered.err
	}
	compile := func(form Form) *Compiled {
		c := &Compiled{Form: form, model: m.Clone(), sense: m.sense(), cones: cones, program: lowered.program(atoms)}
		c.compile()
		return c
	}
	if m.Form != "" {
		return compile(m.Form).finish()
	}
	// Where the counts are close, or elimination falls short of one, only compiling both can tell.
	const margin = 2
	form, other := Dual, Primal
	if margin*lowered.count(Primal) < lowered.count(Dual) {
		form, other = other, form
	}
	best, count := compile(form), lowered.count(form)
	if cones {
		count = max(count, len(best.columns))
	}
	if margin*count >= lowered.count(other) {
		if c := compile(other); c.size() < best.size() {
			best = c
		}
	}
	return best.finish()
}

func (c *Compiled) compile() {
	if c.Form == Primal {
		c.program.dualize()
	}
	c.program.freeVariables()
	c.pivots = c.program.eliminate(c.cones)
	parametric := len(c.model.parameters) > 0
	if parametric { // the parts of a position come together
		slices.SortStableFunc(c.program.cells, func(a, b cell) int { return cmp.Or(int(a.row-b.row), int(a.col-b.col)) })
	}
	c.layOut()
	if c.write(); !parametric {
		c.program.cells = nil
	}
}

// finish sets Problem.
func (c *Compiled) finish() (*Compiled, error) {
	if c.Problem = c.conic; !c.cones {
		c.rewriting = rewrite.New(c.conic.Cone, len(c.conic.A), nil)
		c.Problem = c.rewriting.Problem(c.conic)
	}
	c.conic = nil
	if err := c.Problem.Validate(); err != nil {
		return nil, fmt.Errorf("model: the coefficients overflow in compiling: %w", err)
	}
	return c, nil
}

// size counts the numbers in the constraint matrices and in the Schur matrix of the problem. Only
// conepath.Solve is known to keep a Schur matrix sparse, so for any other solver it counts as dense.
func (c *Compiled) size() float64 {
	p := c.conic
	// A matrix block joins all the constraints that it has, and so does each row of a vector.
	type clique struct{ members, last int }
	cliques := make([][]clique, len(p.Cone))
	for k, b := range p.Cone {
		if cliques[k] = make([]clique, 1); b.Kind.IsVector() {
			cliques[k] = make([]clique, b.Order)
		}
	}
	var entries, pairs float64
	for i, a := range p.A {
		entries += float64(len(a))
		for _, e := range a {
			if q := &cliques[e.Block][min(e.Row, len(cliques[e.Block])-1)]; q.last <= i {
				pairs += float64(2*q.members + 1)
				*q = clique{q.members + 1, i + 1}
			}
		}
	}
	if full := float64(len(p.A)) * float64(len(p.A)); !c.cones || full < pairs {
		return entries + full
	}
	return entries + pairs
}

// Objective turns an objective value of Problem, such as an observer sees, into
// the model's. The two differ by a constant, and maybe in sign.
func (c *Compiled) Objective(value float64) float64 {
	if c.Form == Primal {
		return -c.sense * (value + c.offset)
	}
	return c.sense * (value + c.offset)
}
