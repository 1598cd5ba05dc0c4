package cbf

import "io"

// ReadAs is Read with the form given.
func ReadAs(r io.Reader, dual bool) (*File, error) {
	return read(r, func(_, _ *form) bool { return dual })
}
