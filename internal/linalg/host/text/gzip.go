package text

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
)

const (
	gzipMagic = "\x1f\x8b"

	// Compressed input may yield freeExpansion bytes, and maxExpansion more for
	// each of its own. Sparse files shrink by a factor of 3 to 30.
	freeExpansion = 32 << 20
	maxExpansion  = 100

	// maxPadding is far more zeros than fill the last block of any tape or disk.
	maxPadding = 256 << 20
)

// An inflater reads gzip data as gzip does: members one after another, and then any
// zeros. It stops where the data expand like no real problem.
type inflater struct {
	source   countingReader
	packed   *bufio.Reader // of source; from this type, member takes no byte beyond its end
	member   gzip.Reader
	inMember bool
	unpacked int64
}

func newInflater(r io.Reader) *inflater {
	f := &inflater{source: countingReader{r: r}}
	f.packed = bufio.NewReader(&f.source)
	return f
}

func (f *inflater) Read(p []byte) (n int, err error) {
	if f.unpacked > freeExpansion+maxExpansion*f.source.n {
		return 0, fmt.Errorf("the gzip data expands more than %d times: if that is right, unpack it first", maxExpansion)
	}
	for n == 0 && err == nil && len(p) > 0 {
		if !f.inMember {
			err = f.nextMember()
		} else if n, err = f.member.Read(p); errors.Is(err, io.EOF) {
			f.inMember, err = false, nil
		}
	}
	f.unpacked += int64(n)
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("the gzip data is damaged: %w", err)
	}
	return n, err
}

// nextMember starts a member, or returns io.EOF if nothing but zeros is left.
func (f *inflater) nextMember() error {
	next, err := f.packed.Peek(1)
	switch {
	case err != nil:
		return err
	case next[0] == 0:
		return f.skipPadding()
	}
	if err := f.member.Reset(f.packed); errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	} else if err != nil {
		return err
	}
	f.member.Multistream(false)
	f.inMember = true
	return nil
}

func (f *inflater) skipPadding() error {
	block := make([]byte, 32<<10)
	for total := 0; total <= maxPadding; {
		n, err := f.packed.Read(block)
		if bytes.Count(block[:n], []byte{0}) != n {
			return errors.New("other bytes follow the zeros after its end")
		} else if err != nil {
			return err
		}
		total += n
	}
	return fmt.Errorf("more than %d MiB of zeros follow its end", maxPadding>>20)
}

type countingReader struct {
	r io.Reader
	n int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.n += int64(n)
	return n, err
}
