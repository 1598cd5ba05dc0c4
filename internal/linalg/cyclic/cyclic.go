// Package cyclic lays a square matrix out on the processes of a cluster, its ranks, as ScaLAPACK
// does: in tiles, which are dealt in turn to the rows and the columns of a grid of ranks.
package cyclic

import "github.com/conepath/conepath/internal/linalg/dense"

// An Axis deals the rows of a matrix, or its columns, to so many Places, a Tile at a time. It
// speaks for one Place.
type Axis struct{ Tile, Places, Place int }

// Before returns how many of the indices under i the place has. That is where it keeps i, if it has it.
func (a Axis) Before(i int) int {
	turn := a.Tile * a.Places
	return i/turn*a.Tile + min(max(i%turn-a.Place*a.Tile, 0), a.Tile)
}

// Has reports whether the place has index i.
func (a Axis) Has(i int) bool { return i/a.Tile%a.Places == a.Place }

// Runs returns the ranges of indices from lo to hi that the place has.
func (a Axis) Runs(lo, hi int) func(yield func(lo, hi int) bool) {
	return func(yield func(lo, hi int) bool) {
		turn := a.Tile * a.Places
		for first := lo/turn*turn + a.Place*a.Tile; first < hi; first += turn {
			if from, to := max(first, lo), min(first+a.Tile, hi); from < to && !yield(from, to) {
				return
			}
		}
	}
}

// A Matrix is one rank's share of a square matrix.
type Matrix struct {
	Order      int
	Rows, Cols Axis
	Local      dense.Matrix
}

// Grid returns the squarest grid of so many ranks, with no more rows than columns, which suits pdsyrk.
func Grid(ranks int) (rows, cols int) {
	for r := 1; r*r <= ranks; r++ {
		if ranks%r == 0 {
			rows, cols = r, ranks/r
		}
	}
	return rows, cols
}

// Tile returns the order of a tile: as large as products need to run at their full rate, unless
// that leaves a rank too few for the work to be even.
func Tile(order, ranks int) int {
	const least, most, turns = 32, 256, 8
	_, cols := Grid(ranks)
	return min(max(order/(turns*cols)/least*least, least), most)
}

// Axes returns those of one of so many ranks. The ranks go down each column of the grid in turn.
func Axes(tile, rank, ranks int) (rows, cols Axis) {
	p, q := Grid(ranks)
	return Axis{tile, p, rank % p}, Axis{tile, q, rank / p}
}

// New returns a rank's share of a zero matrix.
func New(order, tile, rank, ranks int) Matrix {
	rows, cols := Axes(tile, rank, ranks)
	// No rank's storage is empty, and no stride is a large power of two, which would defeat the cache.
	height, width := rows.Before(order), cols.Before(order)
	local := dense.New(max(height, 1), (width+7)/8*8|8)
	local.Rows, local.Cols = height, width
	return Matrix{order, rows, cols, local}
}

// Entry returns where entry (i, j) is kept, or nil if another rank has it.
func (a Matrix) Entry(i, j int) *float64 {
	if !a.Rows.Has(i) || !a.Cols.Has(j) {
		return nil
	}
	return &a.Local.Row(a.Rows.Before(i))[a.Cols.Before(j)]
}

// Part returns the rank's share of the rows top to bottom, in the columns left to right.
func (a Matrix) Part(top, bottom, left, right int) dense.Matrix {
	i, j := a.Rows.Before(top), a.Cols.Before(left)
	return a.Local.View(i, j, a.Rows.Before(bottom)-i, a.Cols.Before(right)-j)
}
