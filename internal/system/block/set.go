package block

import (
	"fmt"
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/lift"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/internal/system/plugins"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// A Set runs the stages of an iteration on all blocks: large ones in turn with every
// thread, small ones side by side.
type Set struct {
	// The iterate, and on the pattern the sample of its X and the values of its S.
	sdp.Point
	Sample, Slack []float64
	// OldX and OldSlack are where a step starts.
	OldX     *cone.Element
	OldSlack []float64

	// What [Set.Linearize] finds: E by block, Φ•I, and the most general route so far.
	Operators []schur.Operator
	Trace     float64
	Route     sdp.Route
	// Detour says why a block first took the general route.
	Detour string

	engine   *dense.Engine
	nature   *Nature
	matrix   *schur.Matrix
	blocks   []block
	outcomes []outcome

	path     path
	level    Level // of the path at this point, or zero
	law      shortcut
	schedule schedule
	due      bool // closed forms are confirmed at this point
	curved   bool // see [Set.Curve]

	implicit bool // the data's constraints are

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

// NewSet returns the blocks of the data. They choose among their forms of E by what
// those cost in the matrix.
func NewSet(e *dense.Engine, data *pattern.Data, matrix *schur.Matrix, nature *Nature) *Set {
	s := &Set{
		engine: e, nature: nature, matrix: matrix, blocks: make([]block, len(data.Blocks)), work: make([]workspace, e.Threads()),
		Sample: data.Vector(), Slack: data.Vector(), Operators: make([]schur.Operator, len(data.Blocks)),
		outcomes: make([]outcome, len(data.Blocks)), implicit: data.Implicit != nil,
	}
	s.runTask = func(e *dense.Engine, i int) { s.run(e, s.tasks[s.large+i]) }
	total := 0.0
	for k := range s.blocks {
		b := &s.blocks[k]
		b.Block, b.set, b.index, b.outcome = &data.Blocks[k], s, k, &s.outcomes[k]
		work, _ := kinds[kindOf(b.Shape)].work(b.Order)
		total += work
	}
	s.deal(total / float64(e.Threads()))
	s.schedule.always = total <= smallWork
	s.readProfiles()
	return s
}

// readProfiles gives each block the profile of its order, and the closed forms that
// this allows.
func (s *Set) readProfiles() {
	degree, same := 0, plugins.BuiltinMap(s.nature.Map)
	for k := range s.blocks {
		degree += s.blocks[k].Shape.Degree()
	}
	byOrder := map[int]profile{}
	for k := range s.blocks {
		b := &s.blocks[k]
		_, order := lift.Shape(b.Shape)
		if same {
			order = 1
		}
		if _, ok := byOrder[order]; !ok {
			byOrder[order] = newProfile(s.nature.Plugins, order)
		}
		b.profile = byOrder[order]
		b.hkm.allowed, b.bilinear.allowed = s.nature.Kronecker && b.profile.linear(), s.nature.Bilinear && b.profile.linear()
		s.path = s.path.add(b.profile, float64(b.Shape.Degree())/float64(degree))
	}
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
	for k := range s.outcomes {
		if b := &s.outcomes[k]; b.err != nil {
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

// MoveTo makes an interior point, whose S lies on the pattern, the iterate.
func (s *Set) MoveTo(point sdp.Point) error {
	s.Point, s.OldX = point, nil
	for k := range s.blocks {
		s.blocks[k].Gather(s.blocks[k].slack(), point.S.Raw(k))
	}
	if err := s.each(func(_ *Set, b batch, e *dense.Engine) { b.factor(e, Primal) }); err != nil {
		return err
	}
	return s.each(func(_ *Set, b batch, e *dense.Engine) { b.factor(e, Dual) })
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
	s.scaled, s.level = scaled, Level{}
	s.due = !s.nature.builtin && s.schedule.due(dense.Dot(s.Sample, s.Slack))
	if err := s.each(func(_ *Set, b batch, e *dense.Engine) { b.linearize(e) }); err != nil {
		return err
	}
	s.Trace = 0
	for k := range s.blocks {
		b := &s.blocks[k]
		if s.Trace += b.trace; b.route != s.Route && slices.Index(routes, b.route) > slices.Index(routes, s.Route) {
			if s.Route = b.route; b.route == sdp.General {
				s.Detour = fmt.Sprintf("in block %d, %s", k+1, b.detour)
			}
		}
	}
	return nil
}

// Level returns that of the central path at the gap of the point, which is linearised.
func (s *Set) Level(gap float64) (level Level, err error) {
	if s.level == (Level{}) {
		if level, err = s.path.at(gap, s.due); err != nil {
			return level, err
		}
		s.level = level
		s.law.note(slices.ContainsFunc(s.path, func(part pathPart) bool { return part.closed }), s.due)
	}
	return s.level, nil
}

// Reaches reports whether a request's Reach is of use: the map's φ is linear, and the
// remainder is not known to be ½Φ″ itself.
func (s *Set) Reaches() bool {
	n := s.nature
	return s.path.linear() && !(n.builtin && (n.Bilinear || n.Kronecker))
}

// SampleFor sets r.Z to the sample of the request's ΔX, where constraints touch it.
func (s *Set) SampleFor(r Request) error {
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
