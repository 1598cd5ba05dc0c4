package dense

import "fmt"

// A PivotError says that a matrix is not positive definite.
type PivotError struct {
	Index int     // the first row at which elimination fails
	Value float64 // its pivot: not positive, or not finite
}

func (p *PivotError) Error() string {
	return fmt.Sprintf("matrix is not positive definite: pivot %d is %g", p.Index, p.Value)
}

// Cholesky overwrites A with L, where A = LLᵀ. It fails with a [*PivotError],
// or with the error of the engine's context, and then leaves A undefined.
func (e *Engine) Cholesky(a Matrix) error {
	mustFit(a.Rows == a.Cols)
	return cholesky(e, a.Rows, a.grid(Plain))
}

// Definite is [Engine.Cholesky] for a caller that only asks whether it succeeds.
func (e *Engine) Definite(a Matrix) bool {
	if a.Rows > leafOrder {
		return e.Cholesky(a) == nil
	}
	return kernelsOf[float64]().factorLeaf(e, a.Rows, a.grid(Plain)) == a.Rows // with no error to allocate
}

// cholesky eliminates a panel of columns at a time. Only the factorisation of a
// panel's diagonal block is serial, and it is hidden in the update before it.
func cholesky[T float](e *Engine, n int, a grid[T]) error {
	k := kernelsOf[T]()
	width := panelWidth(n, e.Threads())
	// Nothing hides the first block, so it is a small one.
	size := width
	if n > width && e.threads > 1 {
		size = min(width, 96)
	}
	e.pivots = k.factorLeaf(e, min(n, size), a)
	for done := 0; ; done, size = done+size, width {
		if good := done + e.pivots; good < min(n, done+size) {
			return &PivotError{good, float64(*a.at(good, good))}
		}
		rest := n - done - size
		if rest <= 0 {
			return nil
		}
		panel, trailing := a.from(done+size, done), a.from(done+size, done+size)
		triangular[T]{size, rest, a.from(done, done), panel.transposed(), false, true}.leaf(e)
		eliminate(e, product[T]{rest, rest, size, -1, panel, panel.transposed(), 1, trailing, 0}, min(width, rest))
		if err := e.Err(); err != nil {
			return err
		}
	}
}

// panelWidth keeps the diagonal blocks small beside each thread's share of the update.
func panelWidth(n, threads int) int {
	const unit = 48 // a multiple of every nr
	if n <= leafOrder || threads == 1 {
		return leafOrder
	}
	return min(leafOrder, roundUp(n/(4+threads)+1, unit))
}

// An elimination subtracts a panel from the trailing matrix. Its first step
// finishes and factors the next diagonal block; the others do the rows below.
type elimination[T float] struct {
	block  product[T]
	below  parts[T]
	pivots *int
}

func eliminate[T float](e *Engine, update product[T], next int) {
	job := elimination[T]{block: update.part(0, next, 0, next), pivots: &e.pivots}
	if next < update.m {
		below := update.part(next, update.m, 0, update.n)
		job.below = below.cut(e.threadsFor(below.flops()))
	}
	spread(e, 1+job.below.count(), job)
}

func (job elimination[T]) step(w *Engine, i int) {
	if i > 0 {
		job.below.step(w, i-1)
		return
	}
	job.block.serial(w)
	*job.pivots = kernelsOf[T]().factorLeaf(w, job.block.m, job.block.c)
}

// factorLeaf factors a matrix of order n ≤ leafOrder, nr rows at a time. Each
// such band is transposed into a strip, where the work lies along vectors. It
// returns what the factor kernel does.
func (k *kernels[T]) factorLeaf(e *Engine, n int, a grid[T]) int {
	x := k.strip(e, n+2*k.nr)
	lower, upper := x.from(n, 0), x.from(n+k.nr, 0)
	for i := 0; i < n; i += k.nr {
		m, band, corner := min(k.nr, n-i), a.from(i, 0), a.from(i, i)
		k.clearStrip(m, lower)
		k.copyLower(m, m, corner, lower)
		if m < k.nr {
			k.clearStrip(i, x)
			k.clearStrip(m, upper)
		}
		if i > 0 {
			k.transpose(m, i, band, x)
			k.solveStrip(i, m, a, x)
			k.transpose(i, m, x, band)
			for r := 0; r < m; r += k.mr {
				k.tile(min(k.mr, m-r), min(m, r+k.mr), i, -1, x.transposed().from(r, 0), x, 1, lower.from(r, 0), everything, 0)
			}
		}
		k.transpose(m, m, lower, upper)
		good := k.factor(m, upper.p)
		k.transpose(m, m, upper, lower)
		k.copyLower(m, m, lower, corner)
		if good < m {
			return i + good
		}
	}
	return n
}
