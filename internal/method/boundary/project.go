package boundary

import (
	"errors"
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/eigen"
)

const (
	// A block below sharedOrder is one thread's work.
	sharedOrder = 128
	// The eigenvectors of one sign are tracked, with spare more, while they are under 1/trackShare of all.
	spare, trackShare = 6, 12
)

// A projector finds the nearest point of the cone.
type projector struct {
	*space
	small, large []int // the blocks
	workers      []worker
	tracked      []side // by block
}

// A worker is the workspace of one thread.
type worker struct {
	solver                 eigen.Solver
	tracker                eigen.Tracker
	matrix, values, factor []float64
	err                    error
}

// A side is the eigenvectors of a block for its eigenvalues of one sign, and a few more.
type side struct {
	sign    float64
	vectors dense.Matrix // no rows, if they are too many to track
}

func newProjector(s *space) *projector {
	p := &projector{space: s, workers: make([]worker, s.engine.Threads()), tracked: make([]side, len(s.cone))}
	for k, b := range s.cone {
		if b.Order >= sharedOrder && !b.Kind.IsVector() {
			p.large = append(p.large, k)
		} else {
			p.small = append(p.small, k)
		}
	}
	return p
}

// project sets x to the projection of z. With a slack that is not zero, it may err by about so much.
func (p *projector) project(x, z []float64, slack float64) (err error) {
	one := func(e *dense.Engine, w *worker, k int) {
		x, z := p.of(k, x), p.of(k, z)
		if b := p.cone[k]; b.Kind.IsVector() {
			projectVector(b.Kind, x, z)
		} else if w.err == nil {
			w.err = w.project(e, b.Order, x, z, &p.tracked[k], slack)
		}
	}
	p.engine.For(len(p.small), func(e *dense.Engine, i int) { one(e, &p.workers[e.Index()], p.small[i]) })
	for _, k := range p.large {
		one(p.engine, &p.workers[0], k)
	}
	for i := range p.workers {
		err = errors.Join(err, p.workers[i].err)
	}
	return err
}

func projectVector(kind cone.Kind, x, z []float64) {
	copy(x, z)
	switch kind {
	case cone.Nonnegative:
		for i, v := range x {
			x[i] = max(v, 0)
		}
	case cone.SecondOrder:
		if tail := dense.Norm(x[1:]); tail <= -x[0] {
			clear(x)
		} else if tail > x[0] {
			x[0] = (x[0] + tail) / 2
			dense.Scale(x[0]/tail, x[1:])
		}
	case cone.Rotated:
		x[0], x[1] = (x[0]+x[1])/math.Sqrt2, (x[0]-x[1])/math.Sqrt2
		projectVector(cone.SecondOrder, x, x)
		x[0], x[1] = (x[0]+x[1])/math.Sqrt2, (x[0]-x[1])/math.Sqrt2
	}
}

// project is that of a matrix of order n. It sums the positive part of Z, or adds the negative part
// back to Z, whichever has the lower rank.
func (w *worker) project(e *dense.Engine, n int, x, z []float64, s *side, slack float64) error {
	if len(w.values) < n {
		w.matrix, w.factor, w.values = dense.Alloc(n*n), dense.Alloc(n*n/2), make([]float64, n)
	}
	m := dense.Square(n, w.matrix)
	unpack(m, z)
	tracked := slack > 0 && w.track(e, m, s, slack)
	vectors, values := s.vectors, w.values
	if !tracked {
		var err error
		if vectors, values, err = w.decompose(e, m, s); err != nil {
			return err
		}
	}
	rank := 0
	for i := range vectors.Rows {
		if values[i] > 0 {
			dense.Axpby(math.Sqrt(values[i]), vectors.Row(i), 0, w.factor[rank*n:])
			rank++
		}
	}
	e.Syrk(dense.Transposed, 1, dense.Packed(rank, n, w.factor), 0, m)
	if pack(x, m); s.sign < 0 {
		dense.Axpy(1, z, x)
	}
	return nil
}

// track brings the side up to date, and reports whether it holds all the eigenvalues of its sign.
func (w *worker) track(e *dense.Engine, m dense.Matrix, s *side, slack float64) bool {
	if s.vectors.Rows == 0 {
		return false
	}
	e.MirrorLower(m)
	if !w.tracker.Track(e, s.sign, m, s.vectors, w.values, slack) || w.values[1] >= 0 {
		return false
	}
	for k := s.vectors.Rows; k > spare && w.values[spare] < 0; k-- { // the rank has fallen
		copy(w.values, w.values[1:k])
		s.vectors = s.vectors.View(1, 0, k-1, m.Cols)
	}
	return true
}

// decompose chooses the side anew. It returns its vectors, in m, and their values times its sign.
func (w *worker) decompose(e *dense.Engine, m dense.Matrix, s *side) (dense.Matrix, []float64, error) {
	n, lo, hi, tracks := m.Rows, 0, 0, false
	err := w.solver.Some(e, m, w.values, func(negative int) (int, int) {
		count := min(negative, n-negative)
		if tracks = (count+spare)*trackShare <= n; tracks {
			count += spare
		}
		if s.sign, lo, hi = 1, n-count, n; 2*negative < n {
			s.sign, lo, hi = -1, 0, count
		}
		return lo, hi
	})
	vectors := m.View(lo, 0, hi-lo, n)
	dense.Scale(s.sign, w.values[lo:hi])
	if s.vectors.Rows = 0; tracks {
		s.vectors = dense.Packed(hi-lo, n, append(s.vectors.Data[:0], m.Data[lo*n:hi*n]...))
	}
	return vectors, w.values[lo:hi], err
}
