package solve

import (
	"io"

	"github.com/conepath/conepath/internal/host/memory"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sdpa"
)

// Read reads a problem that is about to be solved, with the way to its own decimals. In a
// process that is held to a limit of memory, it counts what it keeps against that.
func Read(r io.Reader) (*sdp.Problem, func() *sdp.RationalProblem, error) {
	p, exact, err := sdpa.ReadExact(r)
	if err == nil {
		// Estimates count the problem, but not its decimals or the room of repeated entries.
		memory.Settle(givenBytes(p))
	}
	return p, exact, err
}
