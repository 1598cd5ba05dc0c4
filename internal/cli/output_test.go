package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func writeWith(path string, contents func(io.Writer) error) error {
	cmd := newRootCommand()
	cmd.SetContext(context.Background())
	files := newFileSet(cmd)
	f := files.output("--out", path)
	if err := files.check(); err != nil {
		return err
	}
	return f.write(contents)
}

func writeOutput(path, text string, failure error) error {
	return writeWith(path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return errors.Join(err, failure)
	})
}

func TestFailedWriteLosesNothing(t *testing.T) {
	path := scratchFile(t, "out", "earlier work")
	full := errors.New("the disk is full")
	if err := writeOutput(path, strings.Repeat("half", 5000), full); !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
	if left, _ := os.ReadDir(filepath.Dir(path)); len(left) != 1 || contents(t, path) != "earlier work" {
		t.Errorf("left %v, with %.20q", left, contents(t, path))
	}
}

func TestWriteKeepsLinksAndModes(t *testing.T) {
	path := scratchFile(t, "out", "old")
	before, _ := os.Stat(path)
	link := path + ".link"
	if err := os.Symlink(path, link); err != nil {
		t.Skip(err)
	}
	if err := writeOutput(link, "new", nil); err != nil {
		t.Fatal(err)
	}
	if after, _ := os.Stat(path); contents(t, path) != "new" || after.Mode() != before.Mode() {
		t.Errorf("the file holds %q, with mode %v", contents(t, path), after.Mode())
	}
}
