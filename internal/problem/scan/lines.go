package scan

import (
	"errors"
	"fmt"
	"io"

	"github.com/conepath/conepath/internal/linalg/host/text"
)

// A Lines splits text at LF, CRLF and CR. Unlike a bufio.Scanner it can go
// back, which telling a dense file from a sparse one may need.
type Lines struct {
	Room // of the whole reader

	errorAt func(line int, err error) error
	r       io.Reader
	buf     []byte
	next    int // where the next line starts in buf
	start   int // where the last line started
	Number  int // of the last line
	total   int64
	done    bool // r has nothing more

	// While markedLine is positive, buf keeps the text from mark on.
	mark, markedLine int
}

// Open starts on the text in r, which may be compressed or in UTF-16. errorAt makes the error
// for a fault at a line.
func (l *Lines) Open(r io.Reader, errorAt func(line int, err error) error) (err error) {
	if r == nil {
		return errors.New("the reader is nil")
	}
	l.errorAt, l.blame = errorAt, func(err error) error { return errorAt(l.Number, err) }
	if l.r, err = text.Decode(r); err != nil {
		return errorAt(1, err)
	}
	return nil
}

// Read returns the next line, valid until the next call. At the end of the
// text, or after setting Err, it returns false.
func (l *Lines) Read() ([]byte, bool) {
	for length := 0; ; {
		text := l.buf[l.next:]
		for length < len(text) && (text[length] > '\r' || text[length] != '\n' && text[length] != '\r') {
			length++
		}
		// A CR needs the byte after it to show where the next line starts.
		if length+1 >= len(text) && !l.done && l.Err == nil {
			l.fill()
			continue
		}
		if len(text) == 0 || l.Err != nil {
			return nil, false
		}
		end := min(length+1, len(text))
		if end < len(text) && text[length] == '\r' && text[end] == '\n' {
			end++
		}
		l.start = l.next
		l.next += end
		l.Number++
		return text[:length], true
	}
}

// fill reads more text into buf.
func (l *Lines) fill() {
	const firstSize = 32 << 10
	if len(l.buf)-l.mark >= maxLine {
		l.markedLine = 0
	}
	drop := l.next
	if l.markedLine > 0 {
		drop = l.mark
	}
	if drop > 0 {
		l.buf = l.buf[:copy(l.buf, l.buf[drop:])]
		l.next -= drop
		l.mark = 0
	}
	switch {
	case len(l.buf) >= maxLine:
		l.fail(fmt.Errorf("the line is longer than the limit of %d MiB", maxLine>>20))
		return
	case l.total > MaxBytes || l.Number > maxLines:
		l.fail(fmt.Errorf("the text is longer than the limit of %d GiB or %d lines", MaxBytes>>30, maxLines))
		return
	case len(l.buf) == cap(l.buf):
		l.Number++ // the line to blame is the one being read
		grown := Grow(&l.Room, ForLine, &l.buf, firstSize)
		if l.Number--; !grown {
			return
		}
	}
	n, err := l.r.Read(l.buf[len(l.buf):cap(l.buf)])
	l.buf = l.buf[:len(l.buf)+n]
	l.total += int64(n)
	switch {
	case errors.Is(err, io.EOF):
		l.done = true
	case err != nil:
		l.fail(err)
	}
}

func (l *Lines) fail(err error) {
	l.Err, l.done = l.errorAt(l.Number+1, err), true
}

// Unread makes the last line the next one again.
func (l *Lines) Unread() {
	l.next = l.start
	l.Number--
}

// SetMark remembers the next line for Rewind.
func (l *Lines) SetMark() { l.mark, l.markedLine = l.next, l.Number+1 }

// Rewind goes back to the mark, unless that is more than a long line ago.
func (l *Lines) Rewind() bool {
	if l.markedLine == 0 {
		return false
	}
	l.next, l.Number, l.markedLine = l.mark, l.markedLine-1, 0
	return true
}
