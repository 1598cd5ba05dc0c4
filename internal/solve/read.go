package solve

import (
	"io"

	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/problem/format"
)

// Read reads a problem that is about to be solved, with the way to its own decimals. In a
// process that is held to a limit of memory, it counts what it keeps against that.
func Read(r io.Reader) (format.File, error) {
	file, err := format.Read(r)
	if p := file.Problem; err == nil {
		// Estimates count the problem, but not its decimals or the room of repeated entries.
		memory.Settle(givenBytes(p))
	}
	return file, err
}
