package block

import (
	"fmt"
	"math"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// A Set runs the stages of an iteration on all blocks: large ones in turn with every
// thread, small ones side by side.
type Set struct {
	engine    *dense.Engine
	nature    *Nature
	at        *Iterate
	matrix    *schur.Matrix
	operators []schur.Operator
	blocks    []block
	route     sdp.Route

	// A task is the batches that one thread takes at a time. The first few tasks are
	// the large blocks, one each.
	tasks   [][]batch
	large   int
	work    []workspace // by thread
	runTask func(*dense.Engine, int)

	// The stage that is running, and its arguments.
	stage     stage
	side      Side
	direction *Direction
	alpha     float64
	scaled    bool
	request   Request
}

// A stage calls one method of a batch, with the arguments in s.
type stage func(s *Set, b batch, e *dense.Engine)

// A workspace serves one thread.
type workspace struct {
	least [2]float64
	psd   psdScratch
}

// minTaskWork is the least work worth handing to another thread.
const minTaskWork = 2e4

// NewSet returns the blocks of the data, which work at the iterate. They choose among
// their forms of E by what those cost in the matrix.
func NewSet(e *dense.Engine, data *pattern.Data, matrix *schur.Matrix, nature *Nature, at *Iterate) *Set {
	s := &Set{
		engine: e, nature: nature, at: at, matrix: matrix, work: make([]workspace, e.Threads()),
		operators: make([]schur.Operator, len(data.Blocks)), blocks: make([]block, len(data.Blocks)),
	}
	s.runTask = func(e *dense.Engine, i int) { s.run(e, s.tasks[s.large+i]) }
	total := 0.0
	for k := range s.blocks {
		b := &s.blocks[k]
		b.Block, b.set, b.index = &data.Blocks[k], s, k
		work, _ := kinds[kindOf(b.Shape)].work(b.Order)
		total += work
	}
	s.deal(total / float64(e.Threads()))
	return s
}

// deal cuts the blocks into tasks, given each thread's share of their work.
func (s *Set) deal(share float64) {
	var small [][]batch
	var open []*block
	sum := 0.0
	for k := range s.blocks {
		b := &s.blocks[k]
		work, shared := kinds[kindOf(b.Shape)].work(b.Order)
		if shared && work > share/2 {
			s.tasks = append(s.tasks, newTask([]*block{b}))
			continue
		}
		open = append(open, b)
		if sum += work; sum >= max(minTaskWork, share/16) {
			small, open, sum = append(small, newTask(open)), nil, 0
		}
	}
	if open != nil {
		small = append(small, newTask(open))
	}
	s.large, s.tasks = len(s.tasks), append(s.tasks, small...)
}

func newTask(blocks []*block) (task []batch) {
	var byKind [len(kinds)][]*block
	for _, b := range blocks {
		byKind[kindOf(b.Shape)] = append(byKind[kindOf(b.Shape)], b)
	}
	for k, list := range byKind {
		if list != nil {
			task = append(task, kinds[k].batches(list)...)
		}
	}
	return task
}

// each runs the stage on every batch, and returns the first block's error.
func (s *Set) each(run stage) error {
	s.stage = run
	for _, task := range s.tasks[:s.large] {
		s.run(s.engine, task)
	}
	s.engine.For(len(s.tasks)-s.large, s.runTask)
	err := s.engine.Err()
	for k := range s.blocks {
		if b := &s.blocks[k]; b.err != nil {
			if err == nil {
				err = fmt.Errorf("block %d: %w", k+1, b.err)
			}
			b.err = nil
		}
	}
	return err
}

func (s *Set) run(e *dense.Engine, task []batch) {
	if e.Err() == nil {
		for _, b := range task {
			s.stage(s, b, e)
		}
	}
}

// Factor takes in one side of a new iterate, which must be interior.
func (s *Set) Factor(side Side) error {
	s.side = side
	return s.each(func(s *Set, b batch, e *dense.Engine) { b.factor(e, s.side) })
}

// Advance sets one side of the iterate to its old value plus α times d, and factors it.
func (s *Set) Advance(side Side, d *Direction, alpha float64) error {
	s.side, s.direction, s.alpha = side, d, alpha
	return s.each(func(s *Set, b batch, e *dense.Engine) { b.advance(e, s.side, s.direction, s.alpha) })
}

// routes lists the routes from the most special to the most general.
var routes = []sdp.Route{sdp.Kronecker, sdp.Entrywise, sdp.General}

// Linearize scales the iterate into C₀, and evaluates the map there. If scaled, the
// operators are for a [linear.Scaled] solver.
func (s *Set) Linearize(scaled bool) error {
	s.scaled = scaled
	if err := s.each(func(_ *Set, b batch, e *dense.Engine) { b.linearize(e) }); err != nil {
		return err
	}
	for k := range s.blocks {
		if route := s.blocks[k].route; route != s.route && slices.Index(routes, route) > slices.Index(routes, s.route) {
			s.route = route
		}
	}
	return nil
}

// Operators returns E by block, in storage that each [Set.Linearize] fills in.
func (s *Set) Operators() []schur.Operator { return s.operators }

// Route returns the most general route that any block has taken so far.
func (s *Set) Route() sdp.Route { return s.route }

// Trace returns Φ•I at the linearised iterate.
func (s *Set) Trace() (trace float64) {
	for k := range s.blocks {
		trace += s.blocks[k].trace
	}
	return trace
}

// Sample sets r.Z to the sample of the request's ΔX, where constraints touch it.
func (s *Set) Sample(r Request) error {
	s.request = r
	return s.each(func(s *Set, b batch, e *dense.Engine) { b.sample(e, &s.request) })
}

// Expand stores all of the request's ΔX in r.Direction.
func (s *Set) Expand(r Request) error {
	s.request = r
	return s.each(func(s *Set, b batch, e *dense.Engine) { b.expand(e, &s.request) })
}

// Boundary returns the longest steps along d that keep X and S in the cone.
func (s *Set) Boundary(d *Direction) (primal, dual float64) {
	s.direction = d
	for i := range s.work {
		s.work[i].least = [2]float64{}
	}
	if s.each(func(s *Set, b batch, e *dense.Engine) { b.boundary(e, s.direction) }) != nil {
		return 0, 0
	}
	for i := range s.work {
		primal, dual = min(primal, s.work[i].least[Primal]), min(dual, s.work[i].least[Dual])
	}
	return 1 / math.Abs(primal), 1 / math.Abs(dual)
}

// Cycles estimates the blocks' work at each point, and in each solve with its boundary.
func (s *Set) Cycles() (factor, solve float64) {
	for _, task := range s.tasks {
		for _, b := range task {
			f, v := b.cycles()
			factor, solve = factor+f, solve+v
		}
	}
	return factor, solve
}
