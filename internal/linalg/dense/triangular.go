package dense

import "unsafe"

// leafOrder is the largest triangle that acts on a strip directly: the strip,
// 45 KiB, about fills the level 1 cache. It is a multiple of every mr and nr.
const leafOrder = 240

// Trsm sets B = op(L)⁻¹·B or B·op(L)⁻¹, by substitution.
func (e *Engine) Trsm(side Side, op Op, l, b Matrix) { e.triangular(side, op, &l, &b, true) }

// Trmm sets B = op(L)·B or B·op(L).
func (e *Engine) Trmm(side Side, op Op, l, b Matrix) { e.triangular(side, op, &l, &b, false) }

// triangular turns the right side into the left: (BT)ᵀ = TᵀBᵀ.
func (e *Engine) triangular(side Side, op Op, l, b *Matrix, inverse bool) {
	flip := Op(side == Right)
	n, cols := b.shape(flip)
	mustFit(l.Rows == n && l.Cols == n)
	if n > 0 && cols > 0 {
		op = op != flip
		t := triangular[float64]{n, cols, l.grid(op), b.grid(flip), op == Transposed, inverse}
		if n*max(n, cols) <= nearby/4 {
			t.columns(e, 0, cols)
		} else {
			t.run(e)
		}
	}
}

// A triangular is B = TB or B = T⁻¹B, with T a triangle of order n.
type triangular[T float] struct {
	n, cols        int
	t, b           grid[T]
	upper, inverse bool
}

// run halves the triangle until it is a leaf. One half of B is independent of
// the other, and adds to it through the rectangle between the two triangles.
func (t triangular[T]) run(e *Engine) {
	if t.n <= leafOrder {
		t.leaf(e)
		return
	}
	h := ceilDiv(t.n, leafOrder) / 2 * evenly(t.n, leafOrder, 24) // few and equal leaves, of whole tiles
	free, bound := t, t
	free.n = h
	bound.n, bound.t, bound.b = t.n-h, t.t.from(h, h), t.b.from(h, 0)
	rectangle := t.t.from(h, 0)
	if t.upper {
		free, bound, rectangle = bound, free, t.t.from(0, h)
	}
	link := product[T]{bound.n, t.cols, free.n, 1, rectangle, free.b, 1, bound.b, everything}
	before, after := bound, free
	if t.inverse {
		before, after, link.alpha = free, bound, -1
	}
	before.run(e)
	link.run(e)
	after.run(e)
}

func (t triangular[T]) leaf(e *Engine) {
	k := kernelsOf[T]()
	if t.cols > 2*k.nr && t.n*t.n > nearby {
		t.t = t.compact(e, k)
	}
	job := strips[T]{t, 1}
	if threads := e.threadsFor(float64(t.n) * float64(t.n+32) * float64(t.cols)); threads > 1 {
		job.parts = min(ceilDiv(t.cols, k.nr), 8*threads)
	}
	spread(e, job.parts, job)
}

// compact returns the triangle, or a copy of it if its stride is so near a
// multiple of a page that its rows would evict each other from the cache.
func (t triangular[T]) compact(e *Engine, k *kernels[T]) grid[T] {
	stride := max(t.t.down, t.t.right) * int(unsafe.Sizeof(T(0)))
	if stride%1024 != 0 {
		return t.t
	}
	const down = leafOrder + 8
	dst := grid[T]{buffer[T](e, forB, t.n*down), down, 1}
	if t.upper {
		k.copyLower(t.n, t.n, t.t.transposed(), dst)
		return dst.transposed()
	}
	k.copyLower(t.n, t.n, t.t, dst)
	return dst
}

// strips is a leaf whose columns are cut into parts.
type strips[T float] struct {
	triangular[T]
	parts int
}

func (s strips[T]) step(w *Engine, i int) {
	from, to := piece(i, s.parts, s.cols, kernelsOf[T]().nr)
	s.columns(w, from, to)
}

// columns copies each strip of B to a buffer, upside down if that makes T lower.
func (t *triangular[T]) columns(e *Engine, from, to int) {
	k := kernelsOf[T]()
	x := k.strip(e, t.n)
	l, image := t.t, x
	if t.upper {
		l, image = l.reversed(t.n), x.upsideDown(t.n)
	}
	for j := from; j < to && (t.n*t.n <= nearby || e.Err() == nil); j += k.nr {
		width := min(k.nr, to-j)
		if width < k.nr {
			k.clearStrip(t.n, x)
		}
		k.copy(t.n, width, t.b.from(0, j), image)
		if t.inverse {
			k.solveStrip(t.n, width, l, x)
		} else {
			k.multiplyStrip(t.n, width, l, x)
		}
		k.copy(t.n, width, image, t.b.from(0, j))
	}
}

// strip returns a buffer of n contiguous rows of nr entries.
func (k *kernels[T]) strip(e *Engine, n int) grid[T] {
	return grid[T]{buffer[T](e, forA, n*k.nr), k.nr, 1}
}

func (k *kernels[T]) clearStrip(n int, x grid[T]) { clear(x.row(0, n*k.nr)) }

// solveStrip sets X = L⁻¹X, from the top.
func (k *kernels[T]) solveStrip(n, width int, l, x grid[T]) {
	for i := 0; i < n; i += k.mr {
		m := min(k.mr, n-i)
		if i > 0 {
			k.tile(m, width, i, -1, l.from(i, 0), x, 1, x.from(i, 0), everything, k.mr)
		}
		k.solve(m, l.from(i, i), x.at(i, 0))
	}
}

// multiplyStrip sets X = LX, from the bottom.
func (k *kernels[T]) multiplyStrip(n, width int, l, x grid[T]) {
	for end := n; end > 0; end -= k.mr {
		i := max(0, end-k.mr)
		k.multiply(end-i, l.from(i, i), x.at(i, 0))
		if i > 0 {
			k.tile(end-i, width, i, 1, l.from(i, 0), x, 1, x.from(i, 0), everything, 0)
		}
	}
}
