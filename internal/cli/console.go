package cli

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"
	"unicode/utf8"

	"github.com/conepath/conepath/internal/linalg/host/text"
)

// A console is standard output or standard error. All that a command prints passes through
// one, so no file name, formula or stored report can steer a terminal, no failed write goes
// unseen, and no reader that has stalled keeps the command from stopping.
type console struct {
	file *os.File // nil if the stream is none

	mu      sync.Mutex
	out     patientWriter
	partial []byte // the start of a character whose end is still to come
}

func newConsole(w io.Writer, p patience) *console {
	file, _ := w.(*os.File)
	return &console{file: file, out: patientWriter{w: w, patience: p}}
}

// Write prints p, with control characters escaped. It keeps lines and tabs, so text from
// outside must first go through [oneLine].
func (c *console) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.partial = append(c.partial, p...)
	whole := len(c.partial)
	for i := max(0, whole-utf8.UTFMax+1); i < whole; i++ {
		if !utf8.FullRune(c.partial[i:]) {
			whole = i
		}
	}
	printable := text.Printable(string(c.partial[:whole]), "\n\t")
	c.partial = append(c.partial[:0], c.partial[whole:]...)
	if _, err := io.WriteString(&c.out, printable); err != nil {
		return 0, err
	}
	return len(p), nil
}

// Stat gives the console its [identity].
func (c *console) Stat() (fs.FileInfo, error) {
	if c.file == nil {
		return nil, errors.ErrUnsupported
	}
	return c.file.Stat()
}

// A verbatim is a console that escapes nothing.
type verbatim struct{ *console }

func (v verbatim) Write(p []byte) (int, error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.out.Write(p)
}

// unescaped returns the way to w for bytes that must arrive as they are.
func unescaped(w io.Writer) io.Writer {
	if c, ok := w.(*console); ok {
		return verbatim{c}
	}
	return w
}

// oneLine makes text from outside, such as a file's name, fit to print within a line.
func oneLine(s string) string { return text.Printable(s, "") }
