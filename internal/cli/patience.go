package cli

import (
	"bytes"
	"errors"
	"io"
	"time"

	"github.com/spf13/cobra"
)

// A patience says how long to wait for the other end of a pipe: for ever, until the
// command is told to stop or its time is up, and from then on for the grace at a time.
// So a reader that is at work still gets the best point after Ctrl-C.
type patience struct {
	stop     <-chan struct{}
	deadline time.Time // zero for none
}

// patienceOf returns that of a command which starts now.
func patienceOf(cmd *cobra.Command) patience {
	p := patience{stop: cmd.Context().Done()}
	if limit := timeLimit(cmd); limit > 0 {
		p.deadline = time.Now().Add(limit)
	}
	return p
}

const grace = time.Second

var errNoReader = errors.New("nothing was reading it when the command had to stop")

// await returns the outcome of call, or errNoReader if the patience runs out first. It
// then abandons the call, which nothing can interrupt.
func await[T any](p patience, call func() (T, error)) (T, error) {
	var value, none T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = call()
		done <- err
	}()
	var late <-chan time.Time
	if !p.deadline.IsZero() {
		late = time.After(time.Until(p.deadline))
	}
	select {
	case err := <-done:
		return value, err
	case <-p.stop:
	case <-late:
	}
	select {
	case err := <-done:
		return value, err
	case <-time.After(grace):
		return none, errNoReader
	}
}

// A patientWriter writes to w within a patience. After a failure it writes no more.
type patientWriter struct {
	w        io.Writer
	patience patience
	err      error
}

func (w *patientWriter) Write(p []byte) (n int, err error) {
	if w.err == nil && len(p) > 0 {
		own := bytes.Clone(p) // an abandoned write outlives the loan of p
		n, w.err = await(w.patience, func() (int, error) { return w.w.Write(own) })
	}
	return n, w.err
}
