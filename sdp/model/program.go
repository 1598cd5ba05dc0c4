package model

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
	cells                  []cell // each position at most once
}

// A cell is a nonzero of T.
type cell struct {
	row, col int32
	value    float64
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

func (m *Model) program() program {
	p := program{variables: append(groups(nil), m.variables...), multipliers: append(groups(nil), m.constraints...)}
	for _, t := range m.objective.shaped().list() {
		p.cells = append(p.cells, cell{objectiveRow, t.coordinate, m.sense() * t.value})
	}
	var terms []term
	for k, slack := range m.slacks {
		g := &p.multipliers[k]
		terms = terms[:0]
		for _, t := range slack.list() {
			row := int32(g.coordinate(int(t.row), int(t.col)))
			terms = append(terms, term{row: row, coordinate: t.coordinate, value: t.value})
		}
		for _, t := range collect(terms) {
			p.cells = append(p.cells, cell{t.row, t.coordinate, t.value})
		}
	}
	return p
}

// dualize turns p into its dual.
func (p *program) dualize() {
	p.variables, p.multipliers = p.multipliers, p.variables
	for i, c := range p.cells {
		p.cells[i] = cell{c.col, c.row, -c.value}
	}
}

// promisingForms returns the forms that may give the smaller problem. It counts
// constraint matrices as if each equality removed a variable and each free
// variable an equality. Where the counts are close, only elimination can tell.
func (m *Model) promisingForms() []Form {
	const margin = 2
	primal := max(0, m.constraints.end()-1-m.variables.count(Free))
	dual := max(0, m.variables.end()-1-m.constraints.count(Free))
	switch {
	case margin*primal < dual:
		return []Form{Primal}
	case margin*dual < primal:
		return []Form{Dual}
	}
	return []Form{Dual, Primal}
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
			c := cell{int32(rows.first + k), int32(variable.first + k), 1}
			if variable.isMatrixCone() {
				if i, j := variable.position(int(c.col)); i != j {
					c.value = 2
				}
			} else if !occurs[c.col] {
				continue
			}
			p.cells = append(p.cells, c)
		}
	}
}
