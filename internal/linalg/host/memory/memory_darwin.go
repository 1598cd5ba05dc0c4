package memory

import (
	"encoding/binary"
	"syscall"
)

func systemLimits() limits { return limits{usual: physical(), ceiling: unlimited} }

func physical() int64 {
	// Sysctl takes the number for a string, and trims its last zero byte.
	raw, err := syscall.Sysctl("hw.memsize")
	if err != nil {
		return unlimited
	}
	var bytes [8]byte
	copy(bytes[:], raw)
	return int64(binary.LittleEndian.Uint64(bytes[:]))
}
