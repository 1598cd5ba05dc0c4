package main

import (
	"bufio"
	"io"
	"os"
	"slices"
	"strings"
)

// favourite guesses which peer is the fastest on p. Run first, that one cuts the
// others off soonest; the guess changes no result. It is the last winner in p's
// family. Failing that, it is DSDP where there are no more constraints than rows
// in a large first block, as in max-cut, and SDPA elsewhere.
func (r results) favourite(p problem) string {
	const largeBlock = 200
	for _, h := range slices.Backward(r.heats) {
		if best := h.fastest(peerNames...); family(h.problem) == family(p.name) && best.outcome == valid && best.seconds >= defaultFloor {
			return best.solver
		}
	}
	if counts := leadingCounts(p.path); len(counts) == 3 && counts[2] >= largeBlock && counts[0] <= counts[2]+1 {
		return "dsdp"
	}
	return "sdpa"
}

// leadingCounts returns m, the number of blocks and the first block's size, if
// the file starts plainly with them. See peakBytes for why it reads no further.
func leadingCounts(path string) []float64 {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	var counts []float64
	for lines := bufio.NewScanner(io.LimitReader(file, 4<<10)); len(counts) < 3 && lines.Scan(); {
		if fields := strings.Fields(lines.Text()); len(fields) > 0 && !strings.ContainsAny(fields[0][:1], `"*`) {
			counts = append(counts, parseNumber(fields[0]))
		}
	}
	return counts
}
