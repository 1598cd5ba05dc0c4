package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// A fileSet is all the files of one command line. A command declares each, in any
// order, and calls check before it starts to work:
//
//	files := newFileSet(cmd)
//	files.input("the problem", path)
//	solution := files.output("--solution", f.solution)
//	if err := files.check(); err != nil { ... }
//
// Files are compared by identity, so no spelling, link or redirection hides a clash.
type fileSet struct {
	cmd      *cobra.Command
	patience patience
	inputs   []inputFile
	outputs  []*outputFile
	err      error // the first fault of a declaration
}

type inputFile struct {
	role, path string
	info       fs.FileInfo // nil if there is no such file
}

func newFileSet(cmd *cobra.Command) *fileSet {
	return &fileSet{cmd: cmd, patience: patienceOf(cmd)}
}

// input declares files that the command reads, in the role that messages give them,
// such as "the problem" or "--initial". The path "-" is standard input, and "" is none.
func (s *fileSet) input(role string, paths ...string) {
	for _, path := range paths {
		in := inputFile{role: role, path: path}
		switch path {
		case "":
			continue
		case "-":
			if i := slices.IndexFunc(s.inputs, inputFile.isStdin); i >= 0 && s.inputs[i].role == role {
				s.err = cmp.Or(s.err, errors.New("- is given twice, and standard input can be read only once"))
			} else if i >= 0 {
				s.err = cmp.Or(s.err, fmt.Errorf("%s and %s cannot both come from standard input", s.inputs[i].role, role))
			}
			in.info = identity(s.cmd.InOrStdin())
		default:
			in.info, _ = os.Stat(path) // reading will report any trouble
		}
		s.inputs = append(s.inputs, in)
	}
}

func (in inputFile) isStdin() bool { return in.path == "-" }

// output declares the file that a flag names, or returns nil for an empty path. It may
// be the same file as an input only if that input's role is among updates.
func (s *fileSet) output(flag, path string, updates ...string) *outputFile {
	if path == "" {
		return nil
	}
	f := &outputFile{flag: flag, path: path, updates: updates, patience: s.patience}
	s.outputs = append(s.outputs, f)
	return f
}

// plot is output for --plot.
func (s *fileSet) plot(path string) *outputFile { return s.figure("--plot", path) }

// figure is output for an SVG file.
func (s *fileSet) figure(flag, path string) *outputFile {
	if ext := filepath.Ext(path); ext != "" && !strings.EqualFold(ext, ".svg") {
		s.err = cmp.Or(s.err, fmt.Errorf("%s %s: the figure is SVG, so name it .svg", flag, path))
	}
	return s.output(flag, path)
}

// showWriting says on the status line that the outputs are being written. If one goes to
// the terminal itself, the line would erase parts of it, and is closed instead.
func (s *fileSet) showWriting(status *statusLine) {
	status.set("writing")
	if slices.ContainsFunc(s.outputs, func(f *outputFile) bool { return f.existing != nil && f.existing.Mode()&fs.ModeCharDevice != 0 }) {
		status.close()
	}
}

// restartClock gives the outputs the whole of --time-limit, from now, to find their readers.
func (s *fileSet) restartClock() {
	for _, f := range s.outputs {
		f.patience = patienceOf(s.cmd)
	}
}

// registerPlot adds the flag --plot to cmd.
func registerPlot(cmd *cobra.Command, path *string, what string) {
	cmd.Flags().StringVar(path, "plot", "", "draw "+what+" in `FILE.svg`")
	cobra.CheckErr(cmd.MarkFlagFilename("plot", "svg"))
}

// check returns an error unless every output can be written, and would destroy no other
// file of the command. It leaves nothing behind.
func (s *fileSet) check() error {
	if err := cmp.Or(s.checkRedirections(), s.err); err != nil {
		return err
	}
	for i, f := range s.outputs {
		if err := f.locate(s.cmd.OutOrStdout(), s.cmd.ErrOrStderr()); err != nil {
			return f.fail(err)
		}
		if role := s.otherUse(f, s.outputs[:i]); role != "" {
			return f.fail(fmt.Errorf("the command has another use for that file, as %s", role))
		}
	}
	return nil
}

// checkRedirections refuses to print into an input, as "solve P >>P" would.
func (s *fileSet) checkRedirections() error {
	stdout, stderr := s.cmd.OutOrStdout(), s.cmd.ErrOrStderr()
	inOut, inErr := s.inputBehind(stdout), s.inputBehind(stderr)
	switch {
	case inErr != "":
		// The refusal must not go there either.
		if inOut != "" {
			stdout = io.Discard
		}
		s.cmd.Root().SetErr(stdout)
		return errors.New("standard error goes to the same file as " + inErr)
	case inOut != "":
		return errors.New("standard output goes to the same file as " + inOut)
	}
	return nil
}

// inputBehind returns the role of the input to which w writes, or "".
func (s *fileSet) inputBehind(w io.Writer) string {
	info := identity(w)
	for _, in := range s.inputs {
		if sameContents(in.info, info) {
			return in.role
		}
	}
	return ""
}

// otherUse returns the role of a file that writing f would destroy, or "".
func (s *fileSet) otherUse(f *outputFile, earlier []*outputFile) string {
	for _, in := range s.inputs {
		if sameContents(in.info, f.existing) && !slices.Contains(f.updates, in.role) {
			return in.role
		}
	}
	if !slices.ContainsFunc(s.inputs, inputFile.isStdin) && sameContents(identity(s.cmd.InOrStdin()), f.existing) {
		return "standard input"
	}
	for _, other := range earlier {
		if (f.replaces() || other.replaces()) && (sameContents(other.existing, f.existing) || f.place.is(other.place)) {
			return other.flag
		}
	}
	return ""
}

// identity returns the file behind a standard stream, or nil if it has none.
func identity[Stream any](stream Stream) fs.FileInfo {
	if file, ok := any(stream).(interface{ Stat() (fs.FileInfo, error) }); ok {
		if info, err := file.Stat(); err == nil {
			return info
		}
	}
	return nil
}

// sameContents reports whether a and b are one file that stores what is written to it.
// A terminal or a pipe does not, so it may have many uses.
func sameContents(a, b fs.FileInfo) bool {
	return a != nil && b != nil && a.Mode().IsRegular() && os.SameFile(a, b)
}
