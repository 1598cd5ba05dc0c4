package sdpa

// The limits bound the time and memory that any input can take. Each is far
// beyond what an interior-point method solves on one machine.
const (
	maxCount   = 10_000_000    // variables, and blocks
	maxOrder   = 1_000_000_000 // rows of all blocks together
	maxEntries = 200_000_000
	maxLine    = 256 << 20 // bytes
	maxLines   = 1_000_000_000
	maxText    = 16 << 30 // bytes, after decompression
)
