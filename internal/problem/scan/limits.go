// Package scan is what the readers of problem files share: their limits, their count of
// memory, and lines and numbers of text.
package scan

import (
	"errors"
	"fmt"
)

// ErrRepeated is matched by the error for an entry that an SDPA file gives two values.
var ErrRepeated = errors.New("an entry has two values")

// The limits bound the time and memory that any input can take. Each is far
// beyond what an interior-point method solves on one machine.
const (
	MaxCount   = 10_000_000    // equations, and blocks
	MaxOrder   = 1_000_000_000 // rows of all blocks together
	MaxEntries = 200_000_000
	MaxBytes   = 16 << 30  // after decompression
	maxLine    = 256 << 20 // bytes
	maxLines   = 1_000_000_000
)

// CheckEquations returns an error unless a file's entries vouch for the equations that its
// sizes ask for. An equation takes memory even if the file says nothing more of it.
func CheckEquations(equations int64, entries int) error {
	const free, perEntry = 1 << 16, 64
	switch {
	case equations > MaxCount:
		return fmt.Errorf("the problem has %d equations, over the limit of %d", equations, MaxCount)
	case equations > free+perEntry*int64(entries):
		return fmt.Errorf("the sizes ask for %d equations, and the file has only %d entries: the limit is %d, and %d more for each entry",
			equations, entries, free, perEntry)
	}
	return nil
}
