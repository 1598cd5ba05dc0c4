package sdpa

import "fmt"

// A ParseError reports input that is broken, ambiguous or beyond the limits.
type ParseError struct {
	File  string // empty if the input has no name
	Line  int    // counted from 1
	Cause string

	err error
}

// Error returns the file, the line and the cause.
func (e *ParseError) Error() string {
	if e.File == "" {
		return fmt.Sprintf("line %d: %s", e.Line, e.Cause)
	}
	return fmt.Sprintf("%s: line %d: %s", e.File, e.Line, e.Cause)
}

// Unwrap returns the error of the underlying reader, or one that matches
// conepath.ErrMemory, if that was the cause.
func (e *ParseError) Unwrap() error { return e.err }

// readErrorAt returns the error for input that could not be read to its end.
func readErrorAt(line int, err error) error {
	return &ParseError{Line: max(line, 1), Cause: err.Error(), err: err}
}

func errorAt(line int, cause string) error {
	return &ParseError{Line: max(line, 1), Cause: cause}
}

// excerpt quotes the start of text for a message.
func excerpt(text []byte) string {
	const longest = 24
	for i, c := range text {
		if i == longest {
			return fmt.Sprintf("%q…", text[:i])
		}
		if i > 0 && separator[c] {
			return fmt.Sprintf("%q", text[:i])
		}
	}
	return fmt.Sprintf("%q", text)
}

// counted returns "1 number", "2 numbers" and the like.
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
