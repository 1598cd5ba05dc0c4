package sdpa

import (
	"errors"
	"fmt"
	"io"
)

// A lineReader splits text at LF, CRLF and CR. Unlike a bufio.Scanner it can go
// back, which telling a dense file from a sparse one may need.
type lineReader struct {
	r      io.Reader
	buf    []byte
	next   int // where the next line starts in buf
	start  int // where the last line started
	number int // of the last line
	total  int64
	taken  float64 // bytes of memory, by the whole reader
	done   bool    // r has nothing more
	err    error

	// While markedLine is positive, buf keeps the text from mark on.
	mark, markedLine int
}

// read returns the next line, valid until the next call. At the end of the
// text, or after setting err, it returns false.
func (l *lineReader) read() ([]byte, bool) {
	for length := 0; ; {
		text := l.buf[l.next:]
		for length < len(text) && (text[length] > '\r' || text[length] != '\n' && text[length] != '\r') {
			length++
		}
		// A CR needs the byte after it to show where the next line starts.
		if length+1 >= len(text) && !l.done {
			l.fill()
			continue
		}
		if len(text) == 0 || l.err != nil {
			return nil, false
		}
		end := min(length+1, len(text))
		if end < len(text) && text[length] == '\r' && text[end] == '\n' {
			end++
		}
		l.start = l.next
		l.next += end
		l.number++
		return text[:length], true
	}
}

// fill reads more text into buf.
func (l *lineReader) fill() {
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
	case l.total > maxText || l.number > maxLines:
		l.fail(fmt.Errorf("the text is longer than the limit of %d GiB or %d lines", maxText>>30, maxLines))
		return
	case len(l.buf) == cap(l.buf):
		l.number++ // the line to blame is the one being read
		grown := grow(l, forLine, &l.buf, firstSize)
		if l.number--; !grown {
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

func (l *lineReader) fail(err error) {
	l.err, l.done = readErrorAt(l.number+1, err), true
}

// unread makes the last line the next one again.
func (l *lineReader) unread() {
	l.next = l.start
	l.number--
}

// setMark remembers the next line for rewind.
func (l *lineReader) setMark() { l.mark, l.markedLine = l.next, l.number+1 }

// rewind goes back to the mark, unless that is more than a long line ago.
func (l *lineReader) rewind() bool {
	if l.markedLine == 0 {
		return false
	}
	l.next, l.number, l.markedLine = l.mark, l.markedLine-1, 0
	return true
}
