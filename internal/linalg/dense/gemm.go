package dense

const (
	// depth is the longest inner dimension of one tile: its rows of A, 16 KiB,
	// stay in the level 1 cache while a block of B streams past.
	depth = 256
	// nearby is how many entries may be read in place whatever their steps,
	// since they all fit in the level 1 cache.
	nearby = 4 << 10
	// bandTiles is how many tiles' rows of A are packed at a time.
	bandTiles = 8
	// tallEnough is the number of rows over which packing B costs under 5%.
	tallEnough = 320
)

// Gemm sets C = α·op(A)·op(B) + βC.
func (e *Engine) Gemm(opA, opB Op, alpha float64, a, b Matrix, beta float64, c Matrix) {
	e.gemm(opA, opB, alpha, &a, &b, beta, &c, everything)
}

// GemmLower is Gemm on the entries of C on and below its diagonal.
func (e *Engine) GemmLower(opA, opB Op, alpha float64, a, b Matrix, beta float64, c Matrix) {
	e.gemm(opA, opB, alpha, &a, &b, beta, &c, 0)
}

// Syrk sets the lower triangle of C to that of α·op(A)·op(A)ᵀ + βC.
func (e *Engine) Syrk(op Op, alpha float64, a Matrix, beta float64, c Matrix) {
	e.gemm(op, !op, alpha, &a, &a, beta, &c, 0)
}

func (e *Engine) gemm(opA, opB Op, alpha float64, a, b *Matrix, beta float64, c *Matrix, diag int) {
	m, k := a.shape(opA)
	inner, n := b.shape(opB)
	mustFit(m == c.Rows && n == c.Cols && k == inner)
	switch {
	case m == 0 || n == 0:
	case k == 0:
		for i := range m {
			rescale(beta, c.Row(i)[:min(n, i+diag+1)])
		}
	case m <= active.double.mr && n <= active.double.nr && opB == Plain:
		active.double.tile(m, n, k, alpha, a.grid(opA), b.grid(opB), beta, c.grid(Plain), diag, 0)
	default:
		p := product[float64]{m, n, k, alpha, a.grid(opA), b.grid(opB), beta, c.grid(Plain), diag}
		p.run(e)
	}
}

// A product is C = αAB + βC up to a diagonal, with A of m × k and B of k × n.
type product[T float] struct {
	m, n, k int
	alpha   T
	a, b    grid[T]
	beta    T
	c       grid[T]
	diag    int
}

func (p *product[T]) run(e *Engine) {
	if p.c.right != 1 {
		*p = product[T]{p.n, p.m, p.k, p.alpha, p.b.transposed(), p.a.transposed(), p.beta, p.c.transposed(), everything}
	}
	if threads := e.threadsFor(p.flops()); threads > 1 {
		parts := p.cut(threads)
		spread(e, parts.count(), parts)
	} else {
		p.serial(e)
	}
}

// flops is the work, with moving an entry of C counted as eight terms of its sum.
func (p *product[T]) flops() float64 {
	m, n := float64(p.m), float64(p.n)
	if p.diag == 0 {
		m -= min(m, n) / 2
	}
	return 2 * m * n * float64(p.k+8)
}

// part returns the product that yields rows [i0, i1) and columns [j0, j1) of C.
func (p *product[T]) part(i0, i1, j0, j1 int) product[T] {
	return product[T]{i1 - i0, j1 - j0, p.k, p.alpha, p.a.from(i0, 0), p.b.from(0, j0), p.beta, p.c.from(i0, j0), p.diag + i0 - j0}
}

// parts is a product cut into independent pieces: panels of columns, each cut
// into bands of rows.
type parts[T float] struct {
	whole         product[T]
	panels, bands int
}

// cut weighs two costs. Each band packs its panel of B anew, and each panel
// reads A anew; but few pieces leave threads idle at the end.
func (p *product[T]) cut(threads int) parts[T] {
	k := kernelsOf[T]()
	strips := ceilDiv(p.n, k.nr)
	panels := ceilDiv(strips, k.block/evenly(p.k, depth, 1)/k.nr)
	pieces := threads * min(4, 1+int(p.flops()/float64(threads)/(64*grain)))
	if p.diag < p.n {
		pieces = max(pieces, 3*threads) // they shrink along the diagonal, and the small ones fill the gaps
	}
	bands := 1
	for panels*bands < pieces || panels*bands%threads != 0 && panels*bands < 8*threads {
		switch height := p.m / (bands + 1); {
		case panels < strips && (height < tallEnough && p.n/(panels+1) >= height/4 || height < k.mr):
			panels++
		case height >= k.mr:
			bands++
		default:
			return parts[T]{*p, panels, bands}
		}
	}
	return parts[T]{*p, panels, bands}
}

func (s parts[T]) count() int { return s.panels * s.bands }

func (s parts[T]) step(w *Engine, i int) {
	k, p := kernelsOf[T](), &s.whole
	j0, j1 := piece(i/s.bands, s.panels, p.n, k.nr)
	top := min(max(0, j0-p.diag), p.m)
	if i0, i1 := piece(i%s.bands, s.bands, p.m-top, k.mr); i0 < i1 {
		part := p.part(top+i0, top+i1, j0, j1)
		part.serial(w)
	}
}

// serial goes through B a block at a time.
func (p *product[T]) serial(e *Engine) {
	k := kernelsOf[T]()
	if p.k*p.n <= nearby && p.k*min(p.m, k.mr) <= nearby {
		b := panels[T]{p.b, k.nr}
		if p.b.right != 1 {
			b = k.pack(p.k, p.n, p.b, k.nr, buffer[T](e, forB, p.k*(p.n+k.nr)))
		}
		p.tiles(k, panels[T]{p.a, k.mr * p.a.down}, b)
		return
	}
	// With few rows, a packed B would not be used enough to repay the copy. It
	// is read in place, no more rows at once than the prefetcher can follow.
	inPlace := p.b.right == 1 && p.m <= 2*k.mr
	kc := evenly(p.k, depth, 1)
	if inPlace {
		kc = evenly(p.k, depth/8, 1)
	}
	nc := evenly(p.n, k.block/kc/k.nr*k.nr, k.nr)
	for j := 0; j < p.n && j-p.diag < p.m; j += nc {
		panel := p.part(max(0, j-p.diag), p.m, j, min(j+nc, p.n))
		for l := 0; l < p.k && e.Err() == nil; l += kc {
			block := panel
			block.k, block.a = min(kc, p.k-l), panel.a.from(0, l)
			b := panels[T]{panel.b.from(l, 0), k.nr}
			if !inPlace {
				b = k.pack(block.k, block.n, b.first, k.nr, buffer[T](e, forB, kc*nc))
			}
			block.bands(e, k, b)
			panel.beta = 1
		}
	}
}

// bands goes through A a band of rows at a time. Rows with adjacent entries are
// as good as packed.
func (p *product[T]) bands(e *Engine, k *kernels[T], b panels[T]) {
	mc := bandTiles * k.mr
	for i := 0; i < p.m && e.Err() == nil; i += mc {
		band := p.part(i, min(i+mc, p.m), 0, p.n)
		a := panels[T]{band.a, k.mr * p.a.down}
		if p.a.right != 1 && p.n > k.nr && p.k*p.m > nearby {
			a = k.pack(p.k, band.m, band.a.transposed(), k.mr, buffer[T](e, forA, p.k*mc))
			a.first = a.first.transposed()
		}
		band.tiles(k, a, b)
	}
}

// tiles calls the micro-kernel along each row of tiles, and has it prefetch the
// next row's part of A.
func (p *product[T]) tiles(k *kernels[T], a, b panels[T]) {
	for i, r := 0, 0; i < p.m; i, r = i+k.mr, r+1 {
		m, rows := min(k.mr, p.m-i), a.panel(r)
		for j, s, n := 0, 0, min(p.n, i+m+p.diag); j < n; j, s = j+k.nr, s+1 {
			k.tile(m, min(k.nr, n-j), p.k, p.alpha, rows, b.panel(s), p.beta, p.c.from(i, j), p.diag+i-j, k.mr+min(2*s, k.mr-2))
		}
	}
}

// panels is an operand as the micro-kernel reads it, packed or not: grids of
// equal steps, a fixed distance apart.
type panels[T float] struct {
	first grid[T]
	apart int
}

func (p panels[T]) panel(i int) grid[T] {
	return grid[T]{past(p.first.p, i*p.apart), p.first.down, p.first.right}
}

// pack copies an m × n matrix to contiguous panels of the given width.
func (k *kernels[T]) pack(m, n int, src grid[T], width int, dst *T) panels[T] {
	packed := panels[T]{grid[T]{dst, width, 1}, m * width}
	rows := m
	if src.right == 1 {
		rows = 16 // so that the source is read along its rows
	}
	for i := 0; i < m; i += rows {
		for j, s := 0, 0; j < n; j, s = j+width, s+1 {
			k.copy(min(rows, m-i), min(width, n-j), src.from(i, j), packed.panel(s).from(i, 0))
		}
	}
	return packed
}
