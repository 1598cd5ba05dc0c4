package gram

import (
	"math"
	"slices"

	"github.com/conepath/conepath/internal/linalg/cyclic"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/linalg/sparse"
)

const (
	// A Gram matrix of order up to alwaysDense is not worth analysing.
	alwaysDense = 200
	// lookupFlops is the cost of finding an entry of a sparse factor, in dense arithmetic.
	lookupFlops = 1000
	// A column of minLong entries or more may be a term of a product. That costs termFlops
	// for each vector, in each earlier term and in about so many solves.
	minLong, termFlops, solves = 64, 100, 8
	// maxPlaces bounds the table that spares the lookups.
	maxPlaces = 1 << 20
)

// Columns holds some vectors column by column.
type Columns struct {
	order   int // the number of vectors
	start   []int
	members []int32
	values  []float64
}

// ByColumns collects so many vectors of the given width. It runs each twice, and that visits the
// vectors in pieces, whose columns count from first. A column's pieces come in the vectors' order.
func ByColumns(count, width int, each func(visit func(i, first int, piece Vector))) *Columns {
	start := make([]int, width+2)
	each(func(_, first int, v Vector) {
		for _, c := range v.Columns {
			start[first+int(c)+2]++
		}
	})
	for c := range width {
		start[c+2] += start[c+1]
	}
	members, values := make([]int32, start[width+1]), make([]float64, start[width+1])
	each(func(i, first int, v Vector) {
		for k, c := range v.Columns {
			next := &start[first+int(c)+1]
			members[*next], values[*next] = int32(i), v.Values[k]
			*next++
		}
	})
	return &Columns{count, start[:width+1], members, values}
}

// At returns the vectors that have column c, in ascending order, and their values there.
func (v *Columns) At(c int) (members []int32, values []float64) {
	return v.members[v.start[c]:v.start[c+1]], v.values[v.start[c]:v.start[c+1]]
}

func (v *Columns) length(c int32) int { return v.start[c+1] - v.start[c] }

// A Plan is the way to factor the Gram matrix of some vectors, whatever the weights of their
// columns. It does not change.
type Plan struct {
	*Columns
	// The columns that two vectors or more share. The first long of them stay out of a
	// sparse factor, and are terms of a product.
	shared   []int32
	long     int
	symbolic *sparse.Symbolic // nil if the factor is dense
	places   []int32          // in a sparse factor, of the pairs in the other columns, unless they far outnumber its entries
}

// Analyze returns the plan, unless the factor would take more than limit bytes.
func (v *Columns) Analyze(limit int64) (*Plan, error) {
	p := &Plan{Columns: v}
	for c := range int32(len(v.start) - 1) {
		if v.length(c) > 1 {
			p.shared = append(p.shared, c)
		}
	}
	p.analyze(p.Bytes() > float64(limit))
	if p.Bytes() > float64(limit) {
		p.places = nil
	}
	if p.Bytes() > float64(limit) {
		return nil, &memory.Error{Need: p.Bytes(), Limit: limit, Reason: "that is for the factor of AAᵀ", Partial: true}
	}
	return p, nil
}

// Bytes returns the memory of a factor.
func (p *Plan) Bytes() float64 {
	n := float64(p.order)
	if p.spreads() {
		return cyclic.Held(p.order)
	} else if p.symbolic == nil {
		return 8 * n * n
	}
	return float64(p.symbolic.Bytes()) + 16*n*float64(p.long) + 4*float64(len(p.places))
}

// analyze finds the structure of a sparse factor, unless a dense one is cheaper. That is
// taken for granted where the columns make many pairs, unless a dense one is too large.
func (p *Plan) analyze(tooLarge bool) {
	if p.order <= alwaysDense {
		return
	}
	long := p.moveLong()
	n, pairs := float64(p.order), 0.0
	for _, c := range p.shared[long:] {
		pairs += float64(p.length(c)) * float64(p.length(c)) / 2
	}
	if lookupFlops*pairs >= n*n*n/3 && !tooLarge {
		return
	}
	cliques := make([][]int32, len(p.shared)-long)
	for k, c := range p.shared[long:] {
		cliques[k], _ = p.At(int(c))
	}
	s := sparse.Analyze(p.order, cliques)
	if s.Flops() >= n*n*n/6 {
		return
	}
	if p.symbolic, p.long = s, long; pairs <= min(maxPlaces, 8*float64(s.Nonzeros())) && s.Bytes() < math.MaxInt32 {
		p.places = make([]int32, 0, int(pairs))
		for _, clique := range cliques {
			for a, i := range clique {
				for _, j := range clique[:a] {
					p.places = append(p.places, int32(s.Position(int(i), int(j))))
				}
			}
		}
	}
}

// moveLong puts first the columns that are cheaper as terms of a [sparse.Product] than as
// cliques, and returns how many there are.
func (p *Plan) moveLong() int {
	var long []int
	for k, c := range p.shared {
		if p.length(c) >= minLong {
			long = append(long, k)
		}
	}
	slices.SortStableFunc(long, func(j, k int) int { return p.length(p.shared[k]) - p.length(p.shared[j]) })
	count, saved, most := 0, 0.0, 0.0
	for t, k := range long {
		length, terms := float64(p.length(p.shared[k])), float64(t+1)
		saved += lookupFlops * length * length / 2
		if gain := saved - termFlops*terms*(terms+solves)*float64(p.order); gain > most && terms*solves < length {
			count, most = t+1, gain
		}
	}
	long = long[:count]
	slices.Sort(long)
	for t, k := range long {
		p.shared[t], p.shared[k] = p.shared[k], p.shared[t]
	}
	return count
}
