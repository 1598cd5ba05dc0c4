package parallel

import (
	"fmt"
	"runtime"
	"strings"
)

// A Panic is the value of a panic, and the stack on which it began.
type Panic struct {
	value   error
	callers []uintptr
}

// Caught returns the Panic for a value of recover. A deferred function calls it, while
// the panicking frames are still on the stack.
func Caught(value any) *Panic {
	if p, ok := value.(*Panic); ok {
		return p
	}
	err, ok := value.(error)
	if !ok {
		err = fmt.Errorf("%v", value)
	}
	const ownFrames = 3 // runtime.Callers, this function and the deferred one
	callers := make([]uintptr, 32)
	return &Panic{err, callers[:runtime.Callers(ownFrames, callers)]}
}

// frames returns the stack from the function that panicked.
func (p *Panic) frames() []runtime.Frame {
	var list []runtime.Frame
	for frames, more := runtime.CallersFrames(p.callers), true; more; {
		var frame runtime.Frame
		if frame, more = frames.Next(); list != nil || !more || !strings.HasPrefix(frame.Function, "runtime.") {
			list = append(list, frame)
		}
	}
	return list
}

// Brief returns an error that wraps the value, and names the function that panicked.
func (p *Panic) Brief() error {
	return fmt.Errorf("panicked in %s: %w", p.frames()[0].Function, p.value)
}

// Error gives the value and the stack. The runtime prints it if nobody recovers.
func (p *Panic) Error() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%v\n\nfirst raised at:", p.value)
	for _, frame := range p.frames() {
		fmt.Fprintf(&text, "\n%s\n\t%s:%d", frame.Function, frame.File, frame.Line)
	}
	return text.String()
}

func (p *Panic) Unwrap() error { return p.value }
