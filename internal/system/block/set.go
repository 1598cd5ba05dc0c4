package block

import (
	"cmp"
	"errors"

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

	// Each task is one thread's work at a time: a batch for each kind among its blocks.
	// The first few are the large blocks, one each.
	tasks   []task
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

type task struct {
	batches []batch
	err     error // of the last stage
}

// A stage calls one method of a batch, with the arguments in s.
type stage func(s *Set, b batch, e *dense.Engine) error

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
	s.runTask = func(e *dense.Engine, i int) { s.run(e, &s.tasks[s.large+i]) }
	for k := range s.blocks {
		s.blocks[k] = block{Block: &data.Blocks[k], set: s, index: k}
	}
	s.deal()
	return s
}

// deal cuts the blocks into tasks.
func (s *Set) deal() {
	threads, total := float64(s.engine.Threads()), 0.0
	for k := range s.blocks {
		work, _ := kinds[kindOf(s.blocks[k].Shape)].work(s.blocks[k].Order)
		total += work
	}
	var small []task
	var open []*block
	sum := 0.0
	for k := range s.blocks {
		b := &s.blocks[k]
		work, shared := kinds[kindOf(b.Shape)].work(b.Order)
		if shared && work > total/(2*threads) {
			s.tasks = append(s.tasks, newTask([]*block{b}))
			continue
		}
		open = append(open, b)
		if sum += work; sum >= max(minTaskWork, total/(16*threads)) {
			small, open, sum = append(small, newTask(open)), nil, 0
		}
	}
	if open != nil {
		small = append(small, newTask(open))
	}
	s.large, s.tasks = len(s.tasks), append(s.tasks, small...)
}

func newTask(blocks []*block) task {
	var byKind [len(kinds)][]*block
	for _, b := range blocks {
		byKind[kindOf(b.Shape)] = append(byKind[kindOf(b.Shape)], b)
	}
	var t task
	for k, list := range byKind {
		if list != nil {
			t.batches = append(t.batches, kinds[k].newBatch(list))
		}
	}
	return t
}

// each runs the stage on every batch, and returns the error of the first block that failed.
func (s *Set) each(run stage) (err error) {
	s.stage = run
	for i := range s.large {
		s.run(s.engine, &s.tasks[i])
	}
	s.engine.For(len(s.tasks)-s.large, s.runTask)
	if err := s.engine.Err(); err != nil {
		return err
	}
	for i := range s.tasks {
		err = earlier(err, s.tasks[i].err)
	}
	return err
}

func (s *Set) run(e *dense.Engine, t *task) {
	if t.err = nil; e.Err() == nil {
		for _, b := range t.batches {
			t.err = earlier(t.err, s.stage(s, b, e))
		}
	}
}

// earlier returns, of two errors that may be nil, that of the earlier block.
func earlier(a, b error) error {
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	var f, g *failure
	if errors.As(a, &f) && errors.As(b, &g) && g.index < f.index {
		return b
	}
	return a
}
