package cbf

import (
	"cmp"
	"math/big"
	"sort"
)

// A domain is the cone of a group of variables or rows.
type domain int8

const (
	free domain = iota
	zero
	positive
	negative
	quadratic
	rotated
	semidefinite
)

var domainNames = [...]string{free: "F", zero: "L=", positive: "L+", negative: "L-", quadratic: "Q", rotated: "QR"}

// dual returns the dual cone.
func (d domain) dual() domain {
	switch d {
	case free:
		return zero
	case zero:
		return free
	}
	return d
}

// A group is a vector in a cone, or a matrix.
type group struct {
	domain       domain
	first, order int32 // the index of a vector's first scalar; its length, or a matrix's rows
}

// count returns how many numbers determine the group.
func (g group) count() int64 {
	if n := int64(g.order); g.domain == semidefinite {
		return n * (n + 1) / 2
	}
	return int64(g.order)
}

// An axis is all the variables, or all the rows. Its groups are numbered with the cones first.
type axis struct {
	cones, matrices []group
	scalars         int
}

// A cell is one number of an axis: row ≥ col in a matrix, and row = col in a vector.
type cell struct{ group, row, col int32 }

// one is the row of the objective, and the variable that constants multiply.
var one = cell{group: -1}

func (c cell) compare(d cell) int {
	if c.group != d.group {
		return cmp.Compare(c.group, d.group)
	}
	return cmp.Or(cmp.Compare(c.row, d.row), cmp.Compare(c.col, d.col))
}

// scalar returns the cell of the scalar with a valid index.
func (a *axis) scalar(index int) cell {
	k := sort.Search(len(a.cones), func(k int) bool { return int(a.cones[k].first) > index }) - 1
	i := int32(index) - a.cones[k].first
	return cell{int32(k), i, i}
}

// entry returns the cell of a valid entry of matrix k.
func (a *axis) entry(k, row, col int) cell {
	return cell{int32(len(a.cones) + k), int32(max(row, col)), int32(min(row, col))}
}

// A term is the coefficient of a variable in a row. One off the diagonal of a matrix stands for
// its mirror image too.
type term struct {
	row, variable cell
	line          int32
	long          int32 // if positive, the number of its decimal in the program's, from 1
	value         float64
}

// A program is what a file states.
type program struct {
	maximize   bool
	vars, rows axis
	terms      []term   // none is zero, and no two share a place
	constant   *big.Rat // of the objective, or nil
	decimals   []string // those that their float64 does not determine
}
