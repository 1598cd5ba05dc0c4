package schur

import (
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// diagonal is the form of a block on whose entries E acts one by one.
type diagonal struct{}

func (diagonal) coupled() bool                                      { return false }
func (diagonal) byColumns() bool                                    { return true }
func (diagonal) terms(cone.Block) int                               { return 0 }
func (diagonal) arrange(b *block)                                   { b.columns = newColumns(b) }
func (diagonal) panels(list []panel, _ *block, _, _, _ int) []panel { return list }

// columns holds the constraints of a diagonal block by position: position p has
// the entries from start[p] to start[p+1].
type columns struct {
	start []int32
	rank  []int32 // of the entry's constraint, ascending
	index []int32 // of the same among the block's constraints
	value []float64
	long  []int32 // the positions that are treated as dense columns
	limit int32   // a column of so many entries or more is in the border
	where []int32 // if M is sparse, the place of each pair in the other columns, or nil
}

// at returns the entries at a position.
func (c *columns) at(p int) (ranks []int32, values []float64) {
	return c.rank[c.start[p]:c.start[p+1]], c.value[c.start[p]:c.start[p+1]]
}

// gramBatch is the number of dense columns in one update of M.
const gramBatch = 256

func newColumns(b *block) columns {
	count := len(b.a.Col)
	c := columns{start: make([]int32, b.Order+2), rank: make([]int32, count), index: make([]int32, count), value: make([]float64, count)}
	for _, p := range b.a.Col {
		c.start[p+2]++
	}
	for p := range b.Order {
		c.start[p+2] += c.start[p+1]
	}
	for j, r := range b.a.Row {
		for t := b.a.Start[j]; t < b.a.Start[j+1]; t++ {
			next := &c.start[b.a.Col[t]+1]
			c.rank[*next], c.index[*next], c.value[*next] = r, int32(j), b.a.Val[t]
			*next++
		}
	}
	return c
}

// findLong lists the dense columns outside the border, for a block that so many constraints touch.
func (c *columns) findLong(size int) {
	lengths := make([]int32, len(c.start)-2)
	for p := range lengths {
		if length := c.start[p+1] - c.start[p]; length < c.limit {
			lengths[p] = length
		}
	}
	c.long, c.where = longColumns(lengths, size), nil
}

// scattered yields the positions whose columns add to M entry by entry.
func (c *columns) scattered(yield func(p int) bool) {
	long := c.long
	for p := range len(c.start) - 2 {
		if len(long) > 0 && int(long[0]) == p {
			long = long[1:]
		} else if c.start[p+1]-c.start[p] < c.limit && !yield(p) {
			return
		}
	}
}

// longColumns returns the positions that are best treated as dense columns, given the
// entries at each and the constraints of the block. A dense update does some 25 products
// in the time of one scattered one, but then has to be added to M.
func longColumns(lengths []int32, size int) (long []int32) {
	squares := 0.0
	for p, length := range lengths {
		if length > 16 && 5*int(length) > size {
			long = append(long, int32(p))
			squares += float64(length) * float64(length)
		}
	}
	if squares < 2*float64(size)*float64(size) {
		return nil
	}
	return long
}

// addDiagonal adds Σ wₚaₚaₚᵀ to M, where aₚ holds the constraints' entries at
// position p.
func (m *Matrix) addDiagonal(e *dense.Engine, b *block, weights []float64) {
	c, where := &b.columns, b.columns.where
	for p := range c.scattered {
		ranks, values := c.at(p)
		for t, r := range ranks {
			scaled := weights[p] * values[t]
			if where != nil {
				for u, place := range where[:t+1] {
					m.values[place] += scaled * values[u]
				}
				where = where[t+1:]
				continue
			}
			for u, s := range ranks[:t+1] {
				m.values[m.index(r, s)] += scaled * values[u]
			}
		}
	}
	if len(c.long) > 0 {
		m.addGram(e, b, m.longBatches(b, weights))
	}
}

// longBatches returns the long columns, each times the root of its weight, as [Matrix.addGram] takes them.
func (m *Matrix) longBatches(b *block, weights []float64) func() dense.Matrix {
	c, long := &b.columns, b.columns.long
	return func() dense.Matrix {
		g := m.work[0].samples.Matrix(b.size(), min(len(long), gramBatch))
		clear(g.Data)
		for column, p := range long[:g.Cols] {
			root := math.Sqrt(weights[p])
			for t := c.start[p]; t < c.start[p+1]; t++ {
				g.Set(int(c.index[t]), column, root*c.value[t])
			}
		}
		long = long[g.Cols:]
		return g
	}
}
