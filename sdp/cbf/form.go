package cbf

import (
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
)

// A form states a program as the primal of an sdp.Problem,
//
//	min cᵀx  subject to  Ax − g = −b,  x and g in their cones,
//
// or does that for the dual program, which has the same shape with the axes exchanged:
//
//	min bᵀy  subject to  −Aᵀy − s = −c,  y and s in the dual cones.
//
// Here c is negated if the program maximises. Variables that are zero and rows that are free are
// left out. A group of rows that only repeats free variables, each with a sign, lends them its
// cone, and needs no equations: that is how many writers put variables in cones.
type form struct {
	*program
	dual bool

	columns, slacks []home // of the groups of the form's variables, and of its rows
	cone            cone.Cone
	equations       int64
	free            int64         // variables
	lent            map[cell]loan // by variable
	repeats         map[cell]cell // the variable that a row repeats
}

// A home is where a group went.
type home struct {
	group
	block, offset int     // in the cone; the block is −1 for none
	equation      int64   // the first of a group of rows, or −1 for none
	gone          []int32 // the free variables that took the cone of a row, in order
}

// A loan says that a variable is a row, times a sign.
type loan struct {
	row  cell
	sign float64
}

func newForm(p *program, dual bool) *form {
	f := &form{program: p, dual: dual, columns: homes(p.vars, dual), slacks: homes(p.rows, dual)}
	if dual {
		f.columns, f.slacks = f.slacks, f.columns
	}
	f.lendCones()
	shared := map[cone.Kind]int{}
	for k := range f.columns {
		f.settle(&f.columns[k], shared)
	}
	for k := range f.slacks {
		h := &f.slacks[k]
		if h.domain == free {
			continue
		}
		f.settle(h, shared)
		if _, lends := f.repeats[cell{group: int32(k)}]; !lends {
			h.equation = f.equations
			f.equations += h.count()
		}
	}
	if len(f.cone) == 0 { // every variable is zero, and a problem needs a block
		f.cone = cone.Cone{{Kind: cone.Nonnegative, Order: 1}}
	}
	return f
}

func homes(a axis, dual bool) []home {
	list := make([]home, 0, len(a.cones)+len(a.matrices))
	for _, g := range slices.Concat(a.cones, a.matrices) {
		if dual {
			g.domain = g.domain.dual()
		}
		list = append(list, home{group: g, block: -1, equation: -1})
	}
	return list
}

// size returns the order of the Newton system: the equations, and a border of free variables.
func (f *form) size() int64 { return f.equations + f.free }

// oriented returns the form's row and variable of a term, and the sign of its value there.
func (f *form) oriented(t term) (row, variable cell, sign float64) {
	sign = 1
	if t.row == one && f.maximize || f.dual && t.row != one && t.variable != one {
		sign = -1
	}
	if f.dual {
		return t.variable, t.row, sign
	}
	return t.row, t.variable, sign
}

// lendCones finds the groups of rows that repeat free variables.
func (f *form) lendCones() {
	type repeat struct {
		variable cell
		sign     float64 // zero if the row is anything else
	}
	rows := map[cell]repeat{}
	for _, t := range f.terms {
		row, variable, sign := f.oriented(t)
		if row == one || f.slacks[row.group].domain <= zero || f.slacks[row.group].domain == semidefinite {
			continue
		}
		_, again := rows[row]
		if again || variable == one || f.columns[variable.group].domain != free || math.Abs(t.value) != 1 || t.long > 0 {
			sign = 0
		}
		rows[row] = repeat{variable, sign * t.value}
	}
	f.lent, f.repeats = map[cell]loan{}, map[cell]cell{}
	for k, h := range f.slacks {
		var taken []cell
		for i := range h.order {
			row := cell{int32(k), i, i}
			r := rows[row]
			if _, used := f.lent[r.variable]; used || r.sign == 0 {
				break
			}
			f.lent[r.variable], taken = loan{row, r.sign}, append(taken, r.variable)
		}
		for _, v := range taken {
			if len(taken) < int(h.order) {
				delete(f.lent, v)
				continue
			}
			f.repeats[f.lent[v].row] = v
			f.columns[v.group].gone = append(f.columns[v.group].gone, v.row)
		}
	}
	for _, h := range f.columns {
		slices.Sort(h.gone)
	}
}

var kinds = [...]cone.Kind{
	free: cone.Free, positive: cone.Nonnegative, negative: cone.Nonnegative,
	quadratic: cone.SecondOrder, rotated: cone.Rotated, semidefinite: cone.PSD,
}

// settle gives a group its place in the cone. All free scalars share a block, and so do all
// with a sign.
func (f *form) settle(h *home, shared map[cone.Kind]int) {
	n := int(h.order) - len(h.gone)
	if h.domain == zero || n == 0 {
		return
	}
	kind := kinds[h.domain]
	k, ok := shared[kind]
	if !ok {
		k, f.cone = len(f.cone), append(f.cone, cone.Block{Kind: kind})
	}
	if kind == cone.Free || kind == cone.Nonnegative {
		shared[kind] = k
	}
	if kind == cone.Free {
		f.free += int64(n)
	}
	h.block, h.offset = k, f.cone[k].Order
	f.cone[k].Order += n
}

// A spot is an entry of X, and the sign that makes it a variable or a row. That is zero for none.
type spot struct {
	block, row, col int
	sign            float64
}

func (h *home) spot(c cell) spot {
	if h.block < 0 {
		return spot{}
	}
	before, _ := slices.BinarySearch(h.gone, c.row)
	s := spot{h.block, h.offset + int(c.row) - before, h.offset + int(c.col) - before, 1}
	if h.domain == negative {
		s.sign = -1
	}
	return s
}

// variable returns the spot of one.
func (f *form) variable(c cell) spot {
	if len(f.columns[c.group].gone) > 0 {
		if l, ok := f.lent[c]; ok {
			s := f.slacks[l.row.group].spot(l.row)
			s.sign *= l.sign
			return s
		}
	}
	return f.columns[c.group].spot(c)
}

// equation returns that of a row, or −1.
func (f *form) equation(c cell) int {
	switch h, row := &f.slacks[c.group], int64(c.row); {
	case h.equation < 0:
		return -1
	case h.domain == semidefinite:
		return int(h.equation + row*(row+1)/2 + int64(c.col))
	default:
		return int(h.equation + row)
	}
}

// cells yields those of group k.
func (g group) cells(k int) func(yield func(cell) bool) {
	return func(yield func(cell) bool) {
		for row := range g.order {
			col := row
			if g.domain == semidefinite {
				col = 0
			}
			for ; col <= row; col++ {
				if !yield(cell{int32(k), row, col}) {
					return
				}
			}
		}
	}
}
