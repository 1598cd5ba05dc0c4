package conepath

import (
	"context"

	"github.com/conepath/conepath/internal/solve"
	"github.com/conepath/conepath/sdp"
)

// A Prepared is a problem that is solved again and again while its numbers change. Each solve
// starts from the last answer, and repeats none of the analysis that still holds.
// It is not safe for concurrent use.
type Prepared struct {
	problem *sdp.Problem
	kept    solve.Kept
}

// Prepare returns a Prepared that refers to p. Between solves the caller may change p in any
// way, and gains most by changing only B and the values of the entries of C and A.
func Prepare(p *sdp.Problem) *Prepared { return &Prepared{problem: p} }

// Solve is [Solve] on the problem as it now stands. Unless opts has a Start, the default
// method starts from the last answer that had evidence. If that does not lead to another such
// answer, it starts again as Solve would. The result shares nothing with later ones.
func (p *Prepared) Solve(ctx context.Context, opts Options) (sdp.Result, error) {
	return solveWith(ctx, p.problem, opts, &p.kept)
}

// Fork returns a Prepared that refers to q, and starts from the last answer of p. The two
// may be solved side by side.
func (p *Prepared) Fork(q *sdp.Problem) *Prepared {
	return &Prepared{problem: q, kept: p.kept.Fork()}
}
