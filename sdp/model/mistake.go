package model

import (
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"strings"
)

// An Error is a mistake that was made in building a model. Find it with [errors.As].
type Error struct {
	// File and Line are those of the call that made the mistake, which may be far from the
	// constraint that the text names.
	File string
	Line int

	err error
}

func (e *Error) Error() string { return fmt.Sprint(e.err) }

// Unwrap returns the error without its position.
func (e *Error) Unwrap() error { return e.err }

var errShapeless = errors.New("the zero Expr has no shape here; use Zeros or Number")

func mistake(format string, args ...any) Expr { return Expr{err: located(fmt.Errorf(format, args...))} }

// located gives err the position of the mistake that it wraps, or else that of the call
// into this package.
func located(err error) *Error {
	if inner := (*Error)(nil); errors.As(err, &inner) {
		return &Error{inner.File, inner.Line, err}
	}
	var callers [32]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(1, callers[:])])
	for ours := reflect.TypeFor[Error]().PkgPath() + "."; ; {
		if frame, more := frames.Next(); !more || !strings.HasPrefix(frame.Function, ours) {
			return &Error{frame.File, frame.Line, err}
		}
	}
}
