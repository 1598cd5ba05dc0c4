package zoom

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/wide"
	"github.com/conepath/conepath/internal/system/block"
	"github.com/conepath/conepath/internal/system/plugins"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

// Cost returns the work of one stage on p by the route that a run would take, in
// multiplications of double-doubles. It is +Inf if none fits in the settings' MaxMemory.
func Cost(p *sdp.Problem, method sdp.Method, settings sdp.Settings, digits int) float64 {
	return routesFor(p, method, settings).cheapest(wide.ForDigits(digits)).work
}

// Bytes returns the least memory in which a stage on p can run.
func Bytes(p *sdp.Problem, method sdp.Method, settings sdp.Settings, digits int) float64 {
	settings.MaxMemory = 1 // in which nothing fits, so that every route is considered
	r, precision := routesFor(p, method, settings), wide.ForDigits(digits)
	if r.takesSparse {
		return min(r.explicit(precision).bytes, r.sparse(precision).bytes)
	}
	return r.explicit(precision).bytes
}

// A route is a way to run a stage, and its [Cost].
type route struct {
	precision wide.Precision
	sparse    bool
	cost      sparseCost
	// work is that of a stage of the usual length, and further that of each iteration beyond.
	work, further float64
	bytes         float64
}

// rows finds the frame's L and Q, or returns nil if the precision is too low.
func (r route) rows(f *frame) rows {
	if r.sparse {
		return newSparseRows(f, r.cost)
	}
	return newExplicitRows(f)
}

// routes holds the sizes by which a route is chosen.
type routes struct {
	m, entries          float64 // the constraints, and their entries in both triangles
	full, packed, cubes float64 // the sums of n², n(n+1)/2 and n³ over the pieces
	images              effort  // of the RᵀAᵢR
	cost                sparseCost
	takesSparse         bool
	floatBytes, room    float64 // of the blocks of a stage, and of the whole run
}

// An effort counts the multiplications in matrix products, and the time of all else in the
// same unit. More digits slow the first far more than the second.
type effort struct{ terms, rest float64 }

func (e *effort) add(terms, rest float64) { e.terms, e.rest = e.terms+terms, e.rest+rest }

func (e effort) in(p wide.Precision) float64 { return e.terms*p.Cost() + e.rest*max(1, p.Cost()/25) }

// A sparseCost is the effort at each iterate of the sparse route, and in each solve.
type sparseCost struct{ factor, solve effort }

const (
	// call is the work of a call on a small matrix, and scalar that of a multiplication
	// outside the vector kernels.
	call, scalar = 150, 8
	// stageIterations is the usual length of a stage, and stageSolves the solves in it.
	stageIterations, stageSolves = 4, 14
	// The explicit route needs half the digits on a degenerate problem. So it is taken unless
	// it costs more than leastSparseWork, and sparseGain times as much as the other.
	leastSparseWork, sparseGain = 3e7, 2
)

func routesFor(p *sdp.Problem, method sdp.Method, settings sdp.Settings) routes {
	r := routes{m: float64(len(p.A)), room: math.Inf(1)}
	if settings.MaxMemory > 0 {
		r.room = float64(settings.MaxMemory)
	}
	pieces := piecesOf(p.Cone)
	for k, t := range tallies(p, pieces) {
		n := float64(pieces[k].order)
		r.entries, r.full, r.packed, r.cubes = r.entries+t.entries, r.full+n*n, r.packed+n*(n+1)/2, r.cubes+n*n*n
		r.images.add(t.constraints*n*n*n/2, t.constraints*call*(4+n))
		r.cost.factor.add(t.lines*min(n*n, scalar*t.entries/2)+t.entries*n, t.entries*(n+call)+t.constraints*(scalar*t.entries/2+6*call)+12*call)
		r.cost.solve.add(2*min(n*n*n, t.entries*2*n), 3*call*(6+3*n))
	}
	r.cost.factor.add(r.m*r.m*r.m/6+1.5*r.cubes, 3*scalar*r.m*r.m+r.cubes/2)
	r.cost.solve.add(4*r.m*r.m+r.cubes/2, 4*r.m*r.m+r.cubes/2+20*scalar*r.full)

	// Other methods read the constraints themselves, and other sets give no Kronecker terms.
	m, set := plugins.Direction(settings.Map, settings.Scaling, nil)
	nature := block.Nature{}
	if _, ok := method.(longstep.Mehrotra); ok && (r.explicitEffort().in(wide.DoubleDouble) > leastSparseWork || r.room < math.Inf(1)) {
		nature = block.Study(new(dense.Engine), block.Plugins{Map: m, Scaling: set, Exact: settings.Exact})
		r.takesSparse = nature.Kronecker || nature.Diagonalizes
	}
	r.floatBytes = block.Bytes(p.Cone, &nature)
	return r
}

// A tally counts what the constraints have in a piece. Their rows bound the lines of an [assembly].
type tally struct{ constraints, entries, lines float64 }

func tallies(p *sdp.Problem, pieces []piece) []tally {
	all, first := make([]tally, len(pieces)), firstPieces(pieces)
	// The latest constraint, from 1, with an entry in each piece and in each row.
	inPiece, inRow := make([]int, len(pieces)), make([][]int, len(p.Cone))
	for k, b := range p.Cone {
		inRow[k] = make([]int, b.Order)
	}
	for i, a := range p.A {
		for _, e := range a {
			k := pieceAt(pieces, first, e.Block, e.Row)
			if inPiece[k] <= i {
				inPiece[k], all[k].constraints = i+1, all[k].constraints+1
			}
			if all[k].entries++; e.Row != e.Col {
				all[k].entries++
			}
			for _, row := range [...]int{e.Row, e.Col} {
				if inRow[e.Block][row] <= i {
					inRow[e.Block][row], all[k].lines = i+1, all[k].lines+1
				}
			}
		}
	}
	return all
}

func (r routes) explicitEffort() effort {
	const overhead = 2e4
	rows, e := r.m+3, r.images
	e.add(4*r.cubes+rows*rows*(r.packed+rows/6), overhead+10*scalar*rows*r.packed)
	return e
}

// iteration returns the work of an iteration in float64 on the explicit route's dense problem.
func (r routes) iteration() float64 {
	const floatTerms = 8 // in the time of one double-double
	return r.m * ((2*r.cubes+r.m*r.packed)/floatTerms + 3*scalar*r.packed)
}

// priced returns a route that takes so much work, and holds so many wide numbers and
// entries of an inner problem.
func (r routes) priced(precision wide.Precision, sparse bool, work, further, numbers, entries float64) route {
	const elements, perEntry = 24, 160 // that a frame holds; the bytes of an entry in all its layouts
	bytes := (numbers+elements*r.full+r.entries)*float64(precision.Bytes()) + perEntry*(entries+r.entries) + r.floatBytes
	if bytes > r.room {
		work = math.Inf(1)
	}
	return route{precision, sparse, r.cost, work, further, bytes}
}

func (r routes) explicit(precision wide.Precision) route {
	work := r.explicitEffort().in(precision) + stageIterations*r.iteration()
	return r.priced(precision, false, work, r.iteration(), r.m*(r.packed+maxPasses*r.m), (r.m+2)*r.packed)
}

func (r routes) sparse(precision wide.Precision) route {
	work := (1+stageIterations)*r.cost.factor.in(precision) + stageSolves*r.cost.solve.in(precision)
	return r.priced(precision, true, work, work/(1+stageIterations), 2*r.m*r.m, 2*r.packed)
}

func (r routes) cheapest(precision wide.Precision) route {
	explicit, sparse := r.explicit(precision), r.sparse(precision)
	if r.takesSparse && explicit.work > max(leastSparseWork*precision.Cost(), sparseGain*sparse.work) {
		return sparse
	}
	return explicit
}
