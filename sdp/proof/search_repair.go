package proof

import (
	"math"
	"math/big"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/eigen"
	"github.com/conepath/conepath/internal/linalg/wide"
)

// wideWork limits the search on one side, in multiplications of double-doubles: some seconds.
const wideWork = 6e9

// bigCost is about how many of those an operation of math/big costs.
const bigCost = 200

// spend reports whether the budget covers the work, and if so takes it off.
func (q *quest) spend(work float64) bool {
	if work > q.budget {
		return false
	}
	q.budget -= work
	return true
}

// A repair removes the residual of a point by Dikin's affine scaling, in wide numbers. It keeps a
// definite matrix M = LLᵀ, and takes the step that is shortest when measured as L⁻¹ΔM L⁻ᵀ. Such a
// step is small where M is, and so stays inside the cone where a plain projection leaves it.
type repair struct {
	*quest
	precision wide.Precision
	equations []form      // of the primal
	rows      [][]term    // the Aᵢ of the dual, or the equations of the primal, as matrices
	m         wide.Matrix // a row that holds the blocks
	u         vector
}

// repair is the last attempt of a quest, for problems that are small enough. It reports whether
// it has got as far as it can, so that more digits would not help.
func (q *quest) repair(face []null) bool {
	r := &repair{quest: q, precision: precisionOf(q.bits), u: q.start}
	if !r.affords(len(q.side.a)) {
		return true
	}
	p := q.newProjector(face)
	if r.collect(p); q.try(p, q.start) || !r.affords(len(r.rows)) || !r.begin() {
		return true
	}
	var sizes []float64
	for at := range q.side.diagonal {
		sizes = append(sizes, r.m.Float(0, at))
	}
	const mostSteps = 60
	for step := 1; step <= mostSteps && q.spend(r.work(len(r.rows))); step++ {
		dm, du, reach, ok := r.direction()
		if !ok {
			break
		}
		if p != nil && reach > 0.5 && q.accepts(p, p.project(r.moved(dm, du, 1))) {
			return true
		}
		// Affine scaling converges with steps of two thirds of the way to the boundary.
		alpha := min(1, reach*2/3)
		r.u = r.moved(dm, du, alpha)
		if r.m.AddScaled(alpha, dm); alpha == 1 || !r.u.finite() {
			break
		}
		// With no interior, M keeps shrinking in just the directions that a face must remove.
		if step%10 == 0 && q.tryFaceOf(vectorOf(r.m), sizes, negligible, r.u, len(face)) {
			break
		}
	}
	return q.done()
}

// work is that of one step with so many rows.
func (r *repair) work(rows int) float64 {
	m := float64(rows)
	work := m * m * (float64(r.side.size)/2 + m/6)
	for _, b := range r.side.blocks {
		work += (m/4 + 6) * math.Pow(float64(b.order), 3)
	}
	return work * r.precision.Cost()
}

func (r *repair) affords(rows int) bool {
	m, size := float64(rows), float64(r.side.size)
	return r.work(rows) <= r.budget && r.fits((m*(m+size)+8*size)*float64(r.precision.Bytes())+6*size*numberBytes(r.bits))
}

// collect sets the rows: for the primal, those that p has left, if there is one.
func (r *repair) collect(p *projector) {
	if !r.side.isPrimal() {
		for _, a := range r.side.a {
			row := make([]term, len(a))
			for t, e := range a {
				row[t] = e.term
			}
			r.rows = append(r.rows, row)
		}
		return
	}
	if p == nil {
		r.equations = r.side.equations
	} else {
		for _, g := range p.groups {
			for _, i := range g.live {
				r.equations = append(r.equations, g.rows[i])
			}
		}
	}
	for _, f := range r.equations {
		r.rows = append(r.rows, f.terms)
	}
}

func (b block) of(row wide.Matrix) wide.Matrix {
	return row.View(0, b.offset, 1, b.order*b.order).Reshape(b.order, b.order)
}

// rowOf returns the blocks of v, with both their triangles.
func (r *repair) rowOf(v vector) wide.Matrix {
	var room big.Float
	row := r.precision.New(1, r.side.size)
	for at := range v.near {
		row.SetBig(0, at, v.at(at, &room))
	}
	for _, b := range r.side.blocks {
		b.of(row).MirrorLower()
	}
	return row
}

func vectorOf(row wide.Matrix) vector {
	v := newWideVector(row.Cols)
	for at := range v.near {
		v.set(at, row.Big(0, at))
	}
	return v
}

// begin sets M to the given X or S, plus as much of I as makes each block definite.
func (r *repair) begin() bool {
	own, other := r.x, r.slack
	if !r.side.isPrimal() {
		own, other = other, own
	}
	r.m = r.rowOf(own)
	// Adding εI costs about ε times the other matrix's trace.
	first := 1e-9 * max(r.side.trace(own.near), 1e-9)
	if trace := r.side.trace(other.near); trace > 0 {
		first = max(min(first, r.cost()/trace), 0x1p-900)
	}
	for _, b := range r.side.blocks {
		identity := r.identity(b.order)
		for shift := first; ; shift *= 8 {
			b.of(r.m).AddScaled(shift, identity)
			if wide.Cholesky(r.engine, b.of(r.m).Clone()) == nil {
				b.of(r.m).AddScaled(shift, identity)
				break
			} else if !(shift < 1e100) || r.engine.Err() != nil {
				return false
			}
		}
	}
	if r.side.isPrimal() {
		r.u = vectorOf(r.m)
	} else {
		r.m.Scale(r.side.scale.near)
	}
	return r.u.finite()
}

func (r *repair) identity(n int) wide.Matrix {
	identity := r.precision.New(n, n)
	for i := range n {
		identity.SetFloat(i, i, 1)
	}
	return identity
}

// moved returns the unknowns after a step of length alpha.
func (r *repair) moved(dm, du wide.Matrix, alpha float64) vector {
	if r.side.isPrimal() {
		m := r.m.Clone()
		m.AddScaled(alpha, dm)
		return vectorOf(m)
	}
	u := r.precision.New(1, len(r.rows))
	for i := range r.rows {
		u.SetBig(0, i, r.u.at(i, new(big.Float)))
	}
	u.AddScaled(alpha, du.T())
	return vectorOf(u)
}

// direction returns the steps of M and of the dual's unknowns that remove the whole residual, and how
// far along them M stays definite.
//
// With R = L for the primal and L⁻ᵀ for the dual, let Ã have the rows RᵀAᵢR. The primal's step is
// Ãᵀz, where ÃÃᵀz is minus the residual. The dual's is its scaled residual ρ plus Ãᵀz, where ÃÃᵀz = −Ãρ.
func (r *repair) direction() (dm, z wide.Matrix, reach float64, ok bool) {
	e, blocks, count := r.engine, r.side.blocks, len(r.rows)
	l, right := r.m.Clone(), make([]wide.Matrix, len(blocks))
	for k, b := range blocks {
		if wide.Cholesky(e, b.of(l)) != nil {
			return dm, z, 0, false
		}
		for i := range b.order - 1 {
			b.of(l).View(i, i+1, 1, b.order-i-1).Clear()
		}
		if right[k] = b.of(l); !r.side.isPrimal() {
			right[k] = r.identity(b.order)
			wide.Trsm(e, dense.Transposed, b.of(l), right[k])
		}
	}
	scaled, normal := r.precision.New(count, r.side.size), r.precision.New(count, count)
	e.For(count, func(w *dense.Engine, i int) { r.scaleRow(w, r.rows[i], right, scaled.Row(i)) })
	wide.Syrk(e, scaled, normal)
	for i := range count { // a shift at the level of rounding lets dependent rows through
		d := normal.Big(i, i)
		normal.SetBig(i, i, d.Add(d, shifted(d, 16-int(r.bits))))
		if d.Sign() == 0 {
			normal.SetFloat(i, i, 1)
		}
	}
	if wide.Cholesky(e, normal) != nil {
		return dm, z, 0, false
	}
	z, dm = r.precision.New(count, 1), r.precision.New(1, r.side.size)
	for i, f := range r.equations {
		z.SetBig(i, 0, new(big.Float).Neg(f.value(r.u)))
	}
	if !r.side.isPrimal() {
		residual := r.rowOf(r.side.matrix(r.u))
		residual.AddScaled(-1, r.m)
		for k, b := range blocks {
			congruence(e, right[k], b.of(residual), b.of(dm))
		}
		wide.Gemm(e, dense.Plain, dense.Transposed, -1, scaled, dm, 0, z)
	}
	solveFactored(e, normal, z)
	wide.Gemm(e, dense.Transposed, dense.Plain, 1, z, scaled, 1, dm)

	var solver eigen.Solver
	near, least := vectorOf(dm).near, 0.0
	for _, b := range blocks {
		value, err := solver.Smallest(e, dense.Square(b.order, near[b.offset:]))
		if err != nil {
			return dm, z, 0, false
		}
		least = min(least, value)
		congruence(e, b.of(l).T(), b.of(dm).Clone(), b.of(dm))
	}
	return dm, z, 1 / math.Abs(least), true
}

// congruence sets dst to RᵀAR.
func congruence(e *dense.Engine, r, a, dst wide.Matrix) {
	half := a.Precision().New(a.Rows, r.Cols)
	wide.Gemm(e, dense.Plain, dense.Plain, 1, a, r, 0, half)
	wide.GemmSymmetric(e, r.T(), half, dst)
}

// scaleRow sets dst to RᵀAR for the sparse matrix A, from only those rows of R that it meets.
func (r *repair) scaleRow(e *dense.Engine, a []term, right []wide.Matrix, dst wide.Matrix) {
	a = slices.SortedFunc(slices.Values(a), func(s, t term) int { return s.at - t.at })
	for len(a) > 0 {
		k := r.side.locate(a[0].at).block
		b := r.side.blocks[k]
		var met []int
		count := 0
		for ; count < len(a) && a[count].at < b.offset+b.order*b.order; count++ {
			p := r.side.locate(a[count].at)
			met = append(met, p.row, p.col)
		}
		slices.Sort(met)
		met = slices.Compact(met)
		small, rows := r.precision.New(len(met), len(met)), r.precision.New(len(met), b.order)
		for _, t := range a[:count] {
			p, v := r.side.locate(t.at), t.exact
			if p.row != p.col && r.side.isPrimal() { // an equation counts the entry twice
				v = shifted(v, -1)
			}
			small.SetBig(slices.Index(met, p.row), slices.Index(met, p.col), v)
		}
		small.MirrorLower()
		for i, row := range met {
			rows.Row(i).Copy(right[k].Row(row))
		}
		congruence(e, rows, small, b.of(dst))
		a = a[count:]
	}
}
