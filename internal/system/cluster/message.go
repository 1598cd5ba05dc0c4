package cluster

import (
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// chunk is how many numbers go in one broadcast. The leader holds no more of a message than that.
const chunk = 1 << 17

// send gives an order, with the numbers that write puts out. It calls write twice.
func (l *Leader) send(order int, write func(writer)) {
	defer l.times.spend(Communication)()
	length := 0
	write(func(x ...float64) { length += len(x) })
	l.Sum([]float64{float64(order), float64(length)})
	out := slices.Grow(l.chunk[:0], min(length, chunk))
	write(func(x ...float64) {
		for len(x) > 0 {
			n := min(len(x), chunk-len(out))
			if out, x = append(out, x[:n]...), x[n:]; len(out) == chunk {
				l.Broadcast(out)
				out = out[:0]
			}
		}
	})
	if l.chunk = out; len(out) > 0 {
		l.Broadcast(out)
	}
}

// receive waits for an order, and reads its numbers into the storage of in.
func (m *member) receive(in *message) (order int) {
	var head [2]float64
	m.Sum(head[:])
	defer m.times.spend(Communication)()
	in.all = slices.Grow(in.all[:0], int(head[1]))[:int(head[1])]
	for part := range slices.Chunk(in.all, chunk) {
		m.Broadcast(part)
	}
	in.rest = in.all
	return int(head[0])
}

// A writer adds numbers to a message. Each of its methods has a twin in [message], which reads them back.
type writer func(x ...float64)

// A message lends its storage to the vectors and matrices that are read from it.
type message struct{ all, rest []float64 }

func (m *message) take(n int) (x []float64) {
	if n > 0 {
		x, m.rest = m.rest[:n:n], m.rest[n:]
	}
	return x
}

func (m *message) number() float64 { return m.take(1)[0] }

func (w writer) int(i int)  { w(float64(i)) }
func (m *message) int() int { return int(m.number()) }

func (w writer) numbers(x []float64) {
	w.int(len(x))
	w(x...)
}

func (m *message) numbers() []float64 { return m.take(m.int()) }

func (w writer) ints(list []int) {
	w.int(len(list))
	for _, i := range list {
		w.int(i)
	}
}

func (m *message) ints() []int { return listOf(m, nil, m.int) }

// listOf reads a length and then so many items, into the storage of list.
func listOf[T any](m *message, list []T, item func() T) []T {
	n := m.int()
	if n == 0 {
		return nil
	}
	list = slices.Grow(list[:0], n)
	for range n {
		list = append(list, item())
	}
	return list
}

func (w writer) square(a dense.Matrix) {
	w.int(a.Rows)
	for i := range a.Rows {
		w(a.Row(i)...)
	}
}

func (m *message) square() dense.Matrix {
	n := m.int()
	return dense.Square(n, m.take(n*n))
}

// problem writes all that M depends on: the cone and the Aᵢ.
func (w writer) problem(p *sdp.Problem) {
	w.int(len(p.Cone))
	for _, b := range p.Cone {
		w(float64(b.Kind), float64(b.Order))
	}
	w.int(len(p.A))
	var entry [4]float64
	for _, a := range p.A {
		w.int(len(a))
		for _, e := range a {
			entry = [...]float64{float64(e.Block), float64(e.Row), float64(e.Col), e.Value}
			w(entry[:]...)
		}
	}
}

func (m *message) problem() *sdp.Problem {
	blocks := listOf(m, nil, func() cone.Block { return cone.Block{Kind: cone.Kind(m.int()), Order: m.int()} })
	a := listOf(m, nil, func() sdp.Matrix {
		return listOf(m, nil, func() sdp.Entry { return sdp.Entry{Block: m.int(), Row: m.int(), Col: m.int(), Value: m.number()} })
	})
	return &sdp.Problem{Cone: blocks, A: a, B: make([]float64, len(a))}
}

func (w writer) operator(op *schur.Operator) {
	w.numbers(op.Weights)
	w.numbers(op.Dense)
	w.int(len(op.LowRank))
	for _, term := range op.LowRank {
		w(term.Sign)
		w.numbers(term.V)
	}
	w.int(len(op.Terms))
	for _, term := range op.Terms {
		w.square(term.U)
		w.square(term.V)
	}
	if len(op.Terms) == 0 {
		w.square(op.Z)
		w.square(op.K)
	}
}

func (m *message) operator(op *schur.Operator) {
	*op = schur.Operator{
		Weights: m.numbers(),
		Dense:   m.numbers(),
		LowRank: listOf(m, op.LowRank, func() schur.RankOne { return schur.RankOne{Sign: m.number(), V: m.numbers()} }),
		Terms:   listOf(m, op.Terms, func() schur.Term { return schur.Term{U: m.square(), V: m.square()} }),
	}
	if op.Terms == nil {
		op.Z, op.K = m.square(), m.square()
	}
}
