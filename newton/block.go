package newton

import (
	"errors"
	"fmt"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/eigen"
	"github.com/conepath/conepath/internal/system/pattern"
)

// A block is the state of one block of the cone.
type block struct {
	*pattern.Block
	system *System
	index  int

	lx               dense.Matrix // the Cholesky factor of X
	ls               slackFactor
	equation         equation
	trace            float64 // Φ•I
	err              error   // of the last stage
	runBand, runSide func(*dense.Engine, int)
}

// A stage is a piece of work on one block. Its arguments are in the [blockSet].
type stage func(b *block, e *dense.Engine) error

// A blockSet runs stages on all blocks: large ones in turn with every thread,
// small ones side by side in batches.
type blockSet struct {
	engine  *dense.Engine
	list    []block
	large   []*block
	batches [][]*block
	work    []workspace // by thread

	stage    stage
	runBatch func(*dense.Engine, int)

	// The arguments of the stages.
	request   request
	direction *Direction
	alpha     float64
}

// A workspace serves one thread.
type workspace struct {
	a, b    pattern.Buffer
	sampler pattern.Sampler
	eigen   eigen.Solver
	pencil  pencil
	// The least eigenvalues of X⁻¹ΔX and S⁻¹ΔS that the thread has seen, or zero.
	leastX, leastS float64
}

const (
	// sharedOrder is the order from which the threads can share a block's products.
	sharedOrder = 96
	// minBatchWork is the least work, as Σ(n+8)³, worth handing to another thread.
	minBatchWork = 2e4
)

func (set *blockSet) init(s *System) {
	threads := s.engine.Threads()
	set.engine, set.runBatch = s.engine, set.batch
	set.list, set.work = make([]block, len(s.data.Blocks)), make([]workspace, threads)
	total := 0.0
	for k := range set.list {
		b := &set.list[k]
		b.Block, b.system, b.index = &s.data.Blocks[k], s, k
		total += b.work()
	}
	var batch []*block
	sum := 0.0
	for k := range set.list {
		b := &set.list[k]
		if !b.Diagonal && b.Order >= sharedOrder && b.work() > total/float64(2*threads) {
			set.large = append(set.large, b)
			continue
		}
		batch = append(batch, b)
		if sum += b.work(); sum >= max(minBatchWork, total/float64(16*threads)) {
			set.batches, batch, sum = append(set.batches, batch), nil, 0
		}
	}
	if batch != nil {
		set.batches = append(set.batches, batch)
	}
}

// work is a rough measure of the cost of a stage on the block.
func (b *block) work() float64 {
	n := float64(b.Order) + 8
	if b.Diagonal {
		return 16 * n
	}
	return n * n * n
}

// each runs the stage on every block, and returns the first block's error.
func (set *blockSet) each(run stage) error {
	for _, b := range set.large {
		if b.err = set.engine.Err(); b.err == nil {
			b.err = run(b, set.engine)
		}
	}
	set.stage = run
	set.engine.For(len(set.batches), set.runBatch)
	if err := set.engine.Err(); err != nil {
		return err
	}
	for k := range set.list {
		if err := set.list[k].err; err != nil {
			return fmt.Errorf("block %d: %w", k+1, err)
		}
	}
	return nil
}

func (set *blockSet) batch(e *dense.Engine, i int) {
	if e.Err() != nil {
		return
	}
	for _, b := range set.batches[i] {
		b.err = set.stage(b, e)
	}
}

// workspace returns the workspace of the thread that e stands for.
func (b *block) workspace(e *dense.Engine) *workspace { return &b.system.blocks.work[e.Index()] }

// square views the storage of a PSD block of an element as a matrix.
func (b *block) square(raw []float64) dense.Matrix { return dense.Square(b.Order, raw) }

func (b *block) x() []float64     { return b.system.point.X.Raw(b.index) }
func (b *block) slack() []float64 { return b.Of(b.system.slack) }

var (
	errPrimalBoundary = errors.New("X is not positive definite")
	errDualBoundary   = errors.New("S is not positive definite")
)

// factorX samples and factors X.
func (b *block) factorX(e *dense.Engine) error {
	if !b.Diagonal && b.lx.Data == nil {
		b.lx = dense.New(b.Order, b.Order)
	}
	for i := range b.lx.Rows {
		copy(b.lx.Row(i)[:i+1], b.x()[i*b.Order:])
	}
	return b.factorLoadedX(e)
}

// factorLoadedX is factorX where lx already holds the lower triangle of X.
func (b *block) factorLoadedX(e *dense.Engine) error {
	b.Sample(b.Of(b.system.sample), b.x())
	if b.Diagonal {
		return positive(b.x(), errPrimalBoundary)
	}
	if e.Cholesky(b.lx) != nil {
		return errPrimalBoundary
	}
	return nil
}

// factorS factors S.
func (b *block) factorS(e *dense.Engine) error {
	if b.Diagonal {
		return positive(b.slack(), errDualBoundary)
	}
	if b.ls == nil {
		b.ls = newSlackFactor(b.Block, b.system.solver.nature.kronecker)
	}
	if b.ls.factor(e, b.slack()) != nil {
		return errDualBoundary
	}
	return nil
}

// positive returns failure unless every entry of x is positive.
func positive(x []float64, failure error) error {
	for _, v := range x {
		if !(v > 0) {
			return failure
		}
	}
	return nil
}
