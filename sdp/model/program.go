package model

import "slices"

// A program is a model as one sparse matrix T. With z₀ = 1, it is
//
//	max (Tz)₀  subject to  each other group of rows of Tz in its cone
//
// over variables z in their domains. A group of rows has multipliers w in a
// domain too, and the cone of the rows is that domain's dual: rows are zero where
// w is free. With w₀ = 1, the program is the saddle point max_z min_w wᵀTz, so
// its dual is the same with −Tᵀ. The rest of the compiler knows one form only.
//
// In a symmetric group, the row of an entry off the diagonal holds the sum of that
// entry and its mirror image, as both meet the one multiplier.
type program struct {
	variables, multipliers groups
	cells                  []cell // each position at most once for each parameter
}

// A cell is a nonzero of T, or the part of one that an entry of a parameter multiplies.
type cell struct {
	row, col, parameter int32
	value               float64
}

// objectiveRow is the row of T that is maximised.
const objectiveRow = constant

// sense returns the factor that turns the objective into one to maximise.
func (m *Model) sense() float64 {
	if m.minimize {
		return -1
	}
	return 1
}

// program returns the program of a lowered model, given the variable of each atom.
func (m *Model) program(atoms map[int32]int32) program {
	p := program{variables: slices.Clone(m.variables), multipliers: slices.Clone(m.constraints)}
	add := func(t term) {
		if t.coordinate < 0 {
			t.coordinate = atoms[t.coordinate]
		}
		p.cells = append(p.cells, cell{t.row, t.coordinate, t.symbol.parameter(), t.value})
	}
	for _, t := range m.objective.shaped().list() {
		t.value *= m.sense()
		add(t)
	}
	var terms []term
	for k, r := range m.records {
		g := &p.multipliers[k]
		terms = slices.Grow(terms[:0], len(r.slack.list()))
		for _, t := range r.slack.list() {
			row, sign := g.coordinate(int(t.row), int(t.col)), 1.0
			if t.symbol.isImaginary() {
				row, sign = g.imaginary(int(t.row), int(t.col))
			}
			terms = append(terms, term{int32(row), 0, t.coordinate, t.symbol &^ imaginary, sign * t.value})
		}
		p.cells = slices.Grow(p.cells, len(terms))
		for _, t := range collect(terms) {
			add(t)
		}
	}
	return p
}

// dualize turns p into its dual.
func (p *program) dualize() {
	p.variables, p.multipliers = p.multipliers, p.variables
	for i, c := range p.cells {
		p.cells[i] = cell{c.col, c.row, c.parameter, -c.value}
	}
}

// count returns the number of constraint matrices in a form, if each equality removes a variable
// and each free variable an equality.
func (m *Model) count(form Form) int {
	if form == Primal {
		return max(0, m.constraints.end()-1-m.variables.count(Free))
	}
	return max(0, m.variables.end()-1-m.constraints.count(Free))
}

// freeVariables restates the domains of the variables as further constraints.
// A nonnegative variable that occurs nowhere gets none and stays zero, since its
// multiplier would have no interior.
func (p *program) freeVariables() {
	occurs := make([]bool, p.variables.end())
	for _, c := range p.cells {
		occurs[c.col] = true
	}
	for _, variable := range p.variables {
		if variable.domain == Free {
			continue
		}
		rows := p.multipliers.add(variable)
		for k := range variable.size() {
			c := cell{int32(rows.first + k), int32(variable.first + k), constant, 1}
			if variable.isBlock() {
				if i, j := variable.place(int(c.col)); i != j {
					c.value = 2
				}
			} else if !occurs[c.col] {
				continue
			}
			p.cells = append(p.cells, c)
		}
	}
}
