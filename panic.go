package conepath

import (
	"fmt"
	"runtime"
	"strings"
)

// panicError turns the value of a panic into an error that says where it began. A
// deferred function calls it, while the panicking frames are still on the stack.
func panicError(cause any) error {
	err, ok := cause.(error)
	if !ok {
		err = fmt.Errorf("%v", cause)
	}
	var callers [16]uintptr
	const ownFrames = 3 // runtime.Callers, this function and the deferred one
	frames := runtime.CallersFrames(callers[:runtime.Callers(ownFrames, callers[:])])
	for {
		frame, more := frames.Next()
		if !strings.HasPrefix(frame.Function, "runtime.") || !more {
			return fmt.Errorf("the solve panicked in %s: %w", frame.Function, err)
		}
	}
}
