// Package kept holds the layouts of a problem from one solve to the next. Each solve binds the
// [Store] to its problem, which drops whatever the new data do not bear out.
package kept

import (
	"context"

	"github.com/conepath/conepath/internal/linalg/gram"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// A Store lends its layouts to one user at a time. The zero value is empty.
type Store struct {
	problem *sdp.Problem
	data    *pattern.Template
	matrix  *schur.Matrix
	threads int  // that matrix is planned for
	changed bool // the values of A have, since then

	// Gram is the last factor of ADAᵀ, for the diagonal Metric D on the pattern, and Length has
	// the norms of the constraints in that metric. The values of A may have changed since, so it
	// is only a preconditioner.
	Gram           *gram.Matrix
	Metric, Length []float64
	// Brittle says that a Gram has been of no use after such a change, so that the next change drops it.
	Brittle bool
}

type key struct{}

// With returns a context that carries s.
func With(ctx context.Context, s *Store) context.Context { return context.WithValue(ctx, key{}, s) }

// For returns the store that ctx carries if it is bound to p, and otherwise nil.
func For(ctx context.Context, p *sdp.Problem) *Store {
	if s, ok := ctx.Value(key{}).(*Store); ok && s.problem == p {
		return s
	}
	return nil
}

// Bind makes s the store of p, which must not change until the next call.
func (s *Store) Bind(p *sdp.Problem) {
	if fits, changed := s.data.Refill(p); fits {
		s.problem, s.changed = p, s.changed || changed
		if changed && s.Brittle {
			s.Gram = nil
		}
	} else {
		*s = Store{problem: p}
	}
}

// Data returns the problem on its pattern.
func (s *Store) Data() *pattern.Data {
	if s.data == nil {
		s.data = pattern.NewTemplate(s.problem)
	}
	return s.data.Data
}

// Matrix returns the Schur matrix of [Store.Data]. It holds nothing from one point to the next.
func (s *Store) Matrix(threads int) *schur.Matrix {
	switch {
	case s.matrix == nil || s.threads != threads:
		s.matrix = schur.New(s.Data(), threads)
	case s.changed:
		s.matrix = s.matrix.Renew(s.Data())
	}
	s.threads, s.changed = threads, false
	return s.matrix
}
