package cli

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// An outputFile is a file that a flag names. An ordinary one is replaced whole or not at
// all. A stream, which is a device, a pipe or a file that the shell holds open, is added
// to. A nil outputFile is one not asked for.
type outputFile struct {
	flag, path string
	updates    []string // the roles of the inputs that it may replace
	patience   patience
	fleeting   bool // it is read at once and thrown away, and so is not worth a wait for the disk

	existing fs.FileInfo // nil if there is no such file yet
	standard io.Writer   // the standard stream that it is, if any
	place    *place      // nil for a stream
}

// A place is a name in a folder, past every symbolic link. No file need be there yet.
type place struct {
	dir, name string // dir is empty, or ends in a separator
	folder    fs.FileInfo
	foldsCase bool
}

func (p *place) is(q *place) bool {
	return p != nil && q != nil && os.SameFile(p.folder, q.folder) &&
		(p.name == q.name || p.foldsCase && strings.EqualFold(p.name, q.name))
}

func (f *outputFile) replaces() bool { return f.place != nil }

// locate finds out what the path names, and that it can be written.
func (f *outputFile) locate(standard ...io.Writer) (err error) {
	if f.path == "-" {
		return errors.New("standard output is for the result, so name a file")
	}
	if f.existing, err = os.Stat(f.path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if f.existing != nil {
		for _, w := range standard {
			if info := identity(w); info != nil && os.SameFile(info, f.existing) {
				f.standard = unescaped(w)
				return nil
			}
		}
		switch mode := f.existing.Mode(); {
		case mode.IsDir():
			return errors.New("it is a directory")
		case mode&fs.ModeSocket != 0:
			return errors.New("it is a socket")
		case !mode.IsRegular():
			return nil // opening a pipe is not free of effects
		}
		file, err := os.OpenFile(f.path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		file.Close()
	}
	dir, name := followLinks(f.path)
	if f.existing == nil || !holdsDescriptors(dir) {
		f.place, err = tryPlace(dir, name)
	}
	return err
}

// followLinks returns where path leads, even if nothing is there. It cleans no path,
// since "link/.." is not ".". The caller has ruled out a loop.
func followLinks(path string) (dir, name string) {
	const maxLinks = 255 // more than any system follows
	for range maxLinks {
		dir, name = filepath.Split(path)
		target, err := os.Readlink(path)
		if err != nil || holdsDescriptors(dir) {
			break
		}
		if path = target; !filepath.IsAbs(target) {
			path = dir + target
		}
	}
	return dir, name
}

// holdsDescriptors reports whether the names in dir stand for open files, as /dev/fd/3
// does after the shell's "3>>log".
func holdsDescriptors(dir string) bool {
	dir, _ = filepath.EvalSymlinks(dir + ".")
	if !strings.HasSuffix(dir, "/fd") {
		return false
	}
	matched, _ := regexp.MatchString(`^/(dev|proc/\d+(/task/\d+)?)/fd$`, dir)
	return matched
}

// tryPlace shows that a file can be made in dir, by making one.
func tryPlace(dir, name string) (*place, error) {
	draft, err := drafts.create(dir)
	if err != nil {
		return nil, err
	}
	defer drafts.discard(draft)
	p := &place{dir: dir, name: name}
	_, err = os.Stat(dir + strings.ToUpper(filepath.Base(draft.Name())))
	p.foldsCase = err == nil
	p.folder, err = os.Stat(dir + ".")
	return p, err
}

// write gives the file what contents writes. Its fileSet must have been checked.
func (f *outputFile) write(contents func(io.Writer) error) error {
	switch {
	case f == nil:
		return nil
	case f.replaces():
		return f.fail(f.replace(contents))
	case f.standard != nil:
		return f.fail(buffered(f.standard, contents))
	}
	stream, err := await(f.patience, func() (*os.File, error) { return os.OpenFile(f.path, os.O_WRONLY|os.O_APPEND, 0) })
	if err != nil {
		return f.fail(err)
	}
	return f.fail(cmp.Or(buffered(&patientWriter{w: stream, patience: f.patience}, contents), stream.Close()))
}

func (f *outputFile) replace(contents func(io.Writer) error) error {
	draft, err := drafts.create(f.place.dir)
	if err != nil {
		return err
	}
	defer drafts.discard(draft)
	if f.existing != nil {
		_ = draft.Chmod(f.existing.Mode().Perm()) // not every file system has modes
	}
	if err = buffered(draft, contents); err == nil && !f.fleeting {
		err = draft.Sync()
	}
	if err := cmp.Or(err, draft.Close()); err != nil {
		return err
	}
	return drafts.rename(draft, f.place.dir+f.place.name)
}

func buffered(w io.Writer, contents func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(w, 64<<10)
	return cmp.Or(contents(buffer), buffer.Flush())
}

// fail names the flag and the path in err, and not the draft.
func (f *outputFile) fail(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s %s: %w", f.flag, f.path, withoutPath(err))
}

// withoutPath strips the operation and the path from an error of the system.
func withoutPath(err error) error {
	if path := (*fs.PathError)(nil); errors.As(err, &path) {
		return path.Err
	}
	if link := (*os.LinkError)(nil); errors.As(err, &link) {
		return link.Err
	}
	return err
}
