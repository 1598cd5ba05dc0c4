package cli

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"
)

// A statusLine shows what is going on, and for how long, on the last line of a
// terminal. What is written to it scrolls above. In a pipe, it passes on what is
// written and adds nothing.
type statusLine struct {
	w     io.Writer
	start time.Time

	mu       sync.Mutex
	activity string
	shown    bool
	timer    *time.Timer // nil unless the line is live
}

const (
	statusDelay  = 500 * time.Millisecond // quick work shows nothing
	statusPeriod = 100 * time.Millisecond
	eraseLine    = "\r\x1b[K"
)

// newStatusLine starts a status line on w. The caller must close it.
func newStatusLine(w io.Writer, activity string) *statusLine {
	s := &statusLine{w: w, start: time.Now(), activity: activity}
	if isTerminal(w) {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.timer = time.AfterFunc(statusDelay, s.redraw)
	}
	return s
}

func isTerminal(w io.Writer) bool {
	c, ok := w.(*console)
	if !ok || os.Getenv("TERM") == "dumb" {
		return false
	}
	info, err := c.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0 && obeysEscapes(c.file)
}

func (s *statusLine) redraw() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.timer != nil {
		// A line that wrapped could not be erased.
		fmt.Fprintf(unescaped(s.w), "%s%.60s … %.1f s", eraseLine, oneLine(s.activity), time.Since(s.start).Seconds())
		s.shown = true
		s.timer.Reset(statusPeriod)
	}
}

// set changes what the line says. It is safe from any goroutine.
func (s *statusLine) set(activity string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.activity = activity
}

// Write writes whole lines above the status line.
func (s *statusLine) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.erase()
	return s.w.Write(p)
}

func (s *statusLine) erase() {
	if s.shown {
		fmt.Fprint(unescaped(s.w), eraseLine)
		s.shown = false
	}
}

// close removes the line for good. It may be called twice.
func (s *statusLine) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.erase()
	if s.timer != nil {
		s.timer.Stop()
		s.timer = nil
	}
}
