package pattern

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

func TestDataActAsTheMatricesDo(t *testing.T) {
	mixed, _ := generate.Feasible(1, cone.Cone{{Order: 6}, {Kind: cone.Nonnegative, Order: 4}, {Order: 1}}, 9)
	for _, p := range []*sdp.Problem{mixed, generate.Theta(2, 12, 20), generate.MaxCut(3, 30, 3)} {
		_, point := generate.Feasible(4, p.Cone, len(p.A))
		d := New(p, nil)
		z, values, got := d.Vector(), d.Vector(), make([]float64, len(p.A))
		for k := range d.Blocks {
			d.Blocks[k].Sample(d.Blocks[k].Of(z), point.X.Raw(k))
		}
		d.Apply(got, 1, z)
		d.Adjoint(values, 1, point.Y)
		sum := p.Cone.Zero()
		for i, a := range p.A {
			if want := a.Dot(point.X); math.Abs(got[i]-want) > 1e-12*(1+math.Abs(want)) {
				t.Errorf("A%d•X = %v, want %v", i, got[i], want)
			}
			a.AddTo(sum, point.Y[i])
		}
		if got, want := floats.Dot(d.C, z), p.C.Dot(point.X); math.Abs(got-want) > 1e-12*(1+math.Abs(want)) {
			t.Errorf("C•X = %v, want %v", got, want)
		}
		norm := 0.0
		for k := range d.Blocks {
			b, raw := &d.Blocks[k], make([]float64, len(sum.Raw(k)))
			if b.Scatter(raw, b.Of(values)); !floats.EqualApprox(raw, sum.Raw(k), 1e-12) || !b.Covers(sum.Raw(k)) {
				t.Errorf("block %d of Aᵀy is wrong", k)
			}
			norm += floats.Norm(raw, 2)
		}
		if got := d.Norm(values); math.Abs(got-norm) > 1e-12*norm {
			t.Errorf("‖Aᵀy‖ = %v, want %v", got, norm)
		}
	}
}

func TestPatternWidensToCoverASlack(t *testing.T) {
	p := generate.MaxCut(1, 20, 2)
	_, point := generate.Feasible(2, p.Cone, 1)
	if New(p, nil).Blocks[0].Covers(point.S.Raw(0)) {
		t.Error("a sparse pattern covers a dense matrix")
	}
	if b := New(p, point.S).Blocks[0]; !b.Covers(point.S.Raw(0)) || b.Touched != 20 {
		t.Errorf("the widened pattern misses entries, or has %d touched positions in place of 20", b.Touched)
	}
}

func TestProductsAgreeWithGonum(t *testing.T) {
	const n = 90
	p := generate.Theta(1, n, 400)
	d, e := New(p, nil), new(dense.Engine)
	b := &d.Blocks[0]
	_, point := generate.Feasible(2, p.Cone, len(p.A))
	x, s := dense.Square(n, point.X.Raw(0)), dense.Square(n, point.S.Raw(0))

	values, a := d.Vector(), dense.New(n, n)
	d.Adjoint(values, 1, point.Y)
	b.Expand(a, values)
	var want mat.Dense
	want.Mul(a.Dense(), x.Dense())
	got, column := dense.New(n, n), make([]float64, n)
	dense.SparseMul(b.Rows(dense.Sparse{}, values), x, 0, got)
	b.MulVec(column, values, x.Row(0))
	if !mat.EqualApprox(got.Dense(), &want, 1e-12) || !floats.EqualApprox(column, mat.Col(nil, 0, &want), 1e-12) {
		t.Error("a product with a matrix on the pattern is wrong")
	}

	ways := map[bool]bool{}
	for _, rows := range []int{1, n} {
		left, right := x.View(0, 0, rows, n), s.View(0, 0, rows, n)
		want.Mul(left.Dense().T(), right.Dense())
		product := dense.FromMatrix(&want)
		e.Symmetrize(product)
		exact, z := d.Vector(), d.Vector()
		b.Sample(exact, product.Data)
		new(Sampler).Product(e, b, z, dense.Transposed, left, right)
		if !floats.EqualApprox(z[:b.Touched], exact[:b.Touched], 1e-11) {
			t.Errorf("the sample of a product of %d rows is wrong", rows)
		}
		_, whole := b.SampleCost(rows)
		ways[whole] = true
	}
	if len(ways) != 2 {
		t.Error("the cases do not reach both ways to sample")
	}
}
