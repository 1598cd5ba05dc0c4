package model

import (
	"errors"
	"fmt"

	"github.com/conepath/conepath/cone"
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

	model                  *Model
	variables, constraints groups  // the model's
	sense, offset          float64 // see Objective

	// The program that is Problem's dual side, and where its parts went.
	program program
	pivots  []pivot
	columns []int32 // the variable that each yᵢ is
	blocks  []int   // for each group of multipliers in a matrix cone, its block
	linear  []linearRow
}

// A linearRow is an entry of the nonnegative block: a row of the program, or its
// negative for the second half of an equality.
type linearRow struct {
	row  int32
	sign float64
}

// Compile returns the model as an [sdp.Problem], or the first mistake that was
// made in building it.
func (m *Model) Compile() (*Compiled, error) {
	switch {
	case m == nil:
		return nil, errors.New("model: the model is nil")
	case m.err != nil:
		return nil, m.err
	case m.Form != "" && m.Form != Primal && m.Form != Dual:
		return nil, fmt.Errorf("model: the form is %q, and must be %q, %q or empty", m.Form, Primal, Dual)
	}
	forms := m.promisingForms()
	if m.Form != "" {
		forms = []Form{m.Form}
	}
	var best *Compiled
	for _, form := range forms {
		if c := m.compile(form); best == nil || size(c.Problem) < size(best.Problem) {
			best = c
		}
	}
	if err := best.Problem.Validate(); err != nil {
		return nil, fmt.Errorf("model: the coefficients overflow in compiling: %w", err)
	}
	return best, nil
}

func (m *Model) compile(form Form) *Compiled {
	c := &Compiled{Form: form, model: m, variables: m.variables, constraints: m.constraints, sense: m.sense(), program: m.program()}
	if form == Primal {
		c.program.dualize()
	}
	c.program.freeVariables()
	c.pivots = c.program.eliminate()
	c.assemble()
	c.program.cells = nil
	return c
}

// size counts the numbers in the constraint matrices and in the Schur matrix of p.
func size(p *sdp.Problem) int64 {
	count := int64(len(p.A)) * int64(len(p.A))
	for _, a := range p.A {
		count += int64(len(a))
	}
	return count
}

// Objective turns an objective value of Problem, such as an observer sees, into
// the model's. The two differ by a constant, and maybe in sign.
func (c *Compiled) Objective(value float64) float64 {
	if c.Form == Primal {
		return -c.sense * (value + c.offset)
	}
	return c.sense * (value + c.offset)
}

// assemble writes the program as max bᵀy subject to C − Σ yᵢAᵢ in the cone.
func (c *Compiled) assemble() {
	p := &sdp.Problem{}
	c.Problem, c.blocks = p, make([]int, len(c.program.multipliers))
	for k, g := range c.program.multipliers {
		if g.isMatrixCone() {
			c.blocks[k] = len(p.Cone)
			p.Cone = append(p.Cone, cone.Block{Kind: cone.PSD, Order: g.rows})
		}
	}
	index, places := c.numberColumns(), c.placeLinearRows()
	p.A, p.B = make([]sdp.Matrix, len(c.columns)), make([]float64, len(c.columns))
	put := func(col int32, block, i, j int, value float64) {
		if col == constant {
			p.C = append(p.C, sdp.Entry{Block: block, Row: i, Col: j, Value: value})
		} else {
			p.A[index[col]] = append(p.A[index[col]], sdp.Entry{Block: block, Row: i, Col: j, Value: -value})
		}
	}
	for _, e := range c.program.cells {
		if e.row == objectiveRow {
			if e.col == constant {
				c.offset = e.value
			} else {
				p.B[index[e.col]] = e.value
			}
			continue
		}
		k := c.program.multipliers.find(e.row)
		if g := &c.program.multipliers[k]; g.isMatrixCone() {
			i, j := g.position(int(e.row))
			if i != j {
				e.value /= 2
			}
			put(e.col, c.blocks[k], i, j, e.value)
		} else if first, placed := places[e.row]; placed {
			for i := first; i < len(c.linear) && c.linear[i].row == e.row; i++ {
				put(e.col, len(p.Cone), i, i, c.linear[i].sign*e.value)
			}
		}
	}
	switch {
	case len(c.linear) > 0:
		p.Cone = append(p.Cone, cone.Block{Kind: cone.Nonnegative, Order: len(c.linear)})
	case len(p.Cone) == 0: // a problem needs a block: 1 ≥ 0
		put(constant, 0, 0, 0, 1)
		p.Cone = cone.Cone{{Kind: cone.Nonnegative, Order: 1}}
	}
}

// numberColumns gives each variable that occurs in the program a yᵢ, and returns
// the i of each.
func (c *Compiled) numberColumns() []int32 {
	index := make([]int32, c.program.variables.end())
	for _, e := range c.program.cells {
		index[e.col] = 1
	}
	for col := constant + 1; col < len(index); col++ {
		if index[col] == 1 {
			index[col] = int32(len(c.columns))
			c.columns = append(c.columns, int32(col))
		}
	}
	return index
}

// placeLinearRows lays out the nonnegative block, and returns where each of its
// rows starts. An inequality that holds whatever the variables is left out, and
// an equality that was not eliminated becomes two inequalities.
func (c *Compiled) placeLinearRows() map[int32]int {
	places := map[int32]int{}
	for _, e := range c.program.cells {
		if _, placed := places[e.row]; placed || e.row == objectiveRow {
			continue
		}
		g := &c.program.multipliers[c.program.multipliers.find(e.row)]
		if g.isMatrixCone() || g.domain != Free && e.col == constant && e.value > 0 {
			continue
		}
		places[e.row] = len(c.linear)
		c.linear = append(c.linear, linearRow{e.row, 1})
		if g.domain == Free {
			c.linear = append(c.linear, linearRow{e.row, -1})
		}
	}
	return places
}

// unpack returns the variables z and the multipliers w of the program at a point.
// For a ray, z₀ and w₀ are 0 and not 1.
func (c *Compiled) unpack(point sdp.Point, one float64) (z, w []float64) {
	z, w = make([]float64, c.program.variables.end()), make([]float64, c.program.multipliers.end())
	z[constant], w[objectiveRow] = one, one
	for i, col := range c.columns {
		z[col] = point.Y[i]
	}
	for k, g := range c.program.multipliers {
		for j := 0; j < g.rows && g.isMatrixCone(); j++ {
			copy(w[g.coordinate(0, j):], point.X.Raw(c.blocks[k])[j*g.rows:][:j+1])
		}
	}
	for i, r := range c.linear {
		w[r.row] += r.sign * point.X.At(len(c.Problem.Cone)-1, i, i)
	}
	restore(c.pivots, z, w)
	return z, w
}
