package cli

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
)

// An outputFile is written whole or not at all: its contents go to a new file
// beside it, which then takes its name. A nil outputFile is one not asked for.
type outputFile struct {
	flag, path string
	existing   fs.FileInfo // nil if there is no such file yet
}

// prepareOutput checks, before the work starts, that path can be written and is
// none of the other files of the command. It leaves nothing behind. For an
// empty path it returns nil.
func prepareOutput(flag, path string, others ...string) (*outputFile, error) {
	if path == "" {
		return nil, nil
	}
	f := &outputFile{flag: flag, path: path}
	if path == "-" {
		return nil, f.fail(errors.New("standard output is for the result, so name a file"))
	}
	f.existing, _ = os.Stat(path) // any trouble shows again below
	switch {
	case f.existing != nil && f.existing.IsDir():
		return nil, f.fail(errors.New("it is a directory"))
	case f.isStream():
		return f, nil
	}
	for _, other := range others {
		if f.is(other) {
			return nil, f.fail(errors.New("the command has another use for that file"))
		}
	}
	if f.existing != nil {
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return nil, f.fail(err)
		}
		file.Close()
	}
	draft, err := f.createDraft()
	if err != nil {
		return nil, f.fail(err)
	}
	draft.Close()
	return f, f.fail(os.Remove(draft.Name()))
}

// preparePlot is prepareOutput for --plot.
func preparePlot(path string, others ...string) (*outputFile, error) {
	if ext := filepath.Ext(path); ext != "" && !strings.EqualFold(ext, ".svg") {
		return nil, fmt.Errorf("--plot %s: the figure is SVG, so name it .svg", path)
	}
	return prepareOutput("--plot", path, others...)
}

// registerPlot adds the flag --plot to cmd.
func registerPlot(cmd *cobra.Command, path *string, what string) {
	cmd.Flags().StringVar(path, "plot", "", "draw "+what+" in `FILE.svg`")
	cobra.CheckErr(cmd.MarkFlagFilename("plot", "svg"))
}

// isStream reports whether the file is a device or a pipe, which cannot be replaced.
func (f *outputFile) isStream() bool { return f.existing != nil && !f.existing.Mode().IsRegular() }

func (f *outputFile) is(other string) bool {
	if info, err := os.Stat(other); err == nil && f.existing != nil {
		return os.SameFile(info, f.existing)
	}
	return filepath.Clean(other) == filepath.Clean(f.path)
}

// target returns the path, past any symbolic link.
func (f *outputFile) target() string {
	if resolved, err := filepath.EvalSymlinks(f.path); err == nil {
		return resolved
	}
	return f.path
}

func (f *outputFile) createDraft() (*os.File, error) {
	return os.OpenFile(fmt.Sprintf("%s.%08x.tmp", f.target(), rand.Uint32()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// write replaces the file by what contents writes.
func (f *outputFile) write(contents func(io.Writer) error) error {
	if f == nil {
		return nil
	}
	if f.isStream() {
		stream, err := os.OpenFile(f.path, os.O_WRONLY, 0)
		if err != nil {
			return f.fail(err)
		}
		defer stream.Close()
		return f.fail(contents(stream))
	}
	draft, err := f.createDraft()
	if err != nil {
		return f.fail(err)
	}
	if f.existing != nil {
		_ = draft.Chmod(f.existing.Mode().Perm()) // not every file system has modes
	}
	buffered := bufio.NewWriter(draft)
	if err = cmp.Or(contents(buffered), buffered.Flush(), draft.Sync(), draft.Close()); err == nil {
		err = os.Rename(draft.Name(), f.target())
	}
	if err != nil {
		os.Remove(draft.Name())
	}
	return f.fail(err)
}

// fail names the flag and the path in err, and not the draft.
func (f *outputFile) fail(err error) error {
	if err == nil {
		return nil
	}
	if path := (*fs.PathError)(nil); errors.As(err, &path) {
		err = path.Err
	}
	return fmt.Errorf("cannot write %s %s: %w", f.flag, f.path, err)
}

// A number is null in JSON where it is not finite.
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	if v := float64(n); math.IsNaN(v) || math.IsInf(v, 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

func printJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
