package dense

import "unsafe"

// HugePages makes [Alloc] ask the system for huge pages beneath a large slice, which
// makes its first touch cheaper and strided access to it faster. That advice holds for
// the whole heap there, so only a program's main function sets it, before it computes.
var HugePages bool

// Alloc returns n zeros.
func Alloc(n int) []float64 {
	data := make([]float64, n)
	if HugePages {
		adviseHuge(data)
	}
	return data
}

// The buffers of an engine.
const (
	forA = iota // packed rows of A, or a strip
	forB        // a packed block of B, or what the workers share
	buffers
)

// buffer returns room for n numbers, at the start of a cache line. It lasts
// until the next call for the same purpose.
func buffer[T float](e *Engine, purpose, n int) *T {
	if words := (n*int(unsafe.Sizeof(T(0))) + 7) / 8; words > len(e.buffers[purpose]) {
		e.grow(purpose, words)
	}
	return (*T)(unsafe.Pointer(unsafe.SliceData(e.buffers[purpose])))
}

func (e *Engine) grow(purpose, words int) {
	const line = 8
	data := make([]float64, max(words, 2*len(e.buffers[purpose]))+line)
	e.buffers[purpose] = data[-uintptr(unsafe.Pointer(&data[0]))/8%line:]
}
