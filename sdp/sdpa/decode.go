package sdpa

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"
)

// foreignFormats are what people hand to a solver by mistake, by first bytes.
var foreignFormats = [...]struct{ magic, advice string }{
	{"PK\x03\x04", "a zip archive: unpack it first"},
	{"BZh", "compressed with bzip2: unpack it first, or use gzip"},
	{"\xfd7zXZ\x00", "compressed with xz: unpack it first, or use gzip"},
	{"\x28\xb5\x2f\xfd", "compressed with zstd: unpack it first, or use gzip"},
	{"\x1f\x9d", "compressed with compress: unpack it first, or use gzip"},
	{"\x1f\x8b", "compressed twice: unpack it first"},
	{"MATLAB ", "a MATLAB file: export it in SDPA format"},
	{"\xff\xfe\x00\x00", "UTF-32 text: save it as UTF-8"},
	{"\x00\x00\xfe\xff", "UTF-32 text: save it as UTF-8"},
	{"\x00\x00", "binary data, not an SDPA file"},
}

// decode returns the text in r, uncompressed, without a byte-order mark, and in
// an encoding that extends ASCII.
func decode(r io.Reader) (io.Reader, error) {
	in := bufio.NewReader(r)
	head, err := peek(in)
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		packed := &countingReader{r: in}
		unpacked, err := gzip.NewReader(packed)
		if err != nil {
			return nil, readErrorAt(1, damaged(err))
		}
		in = bufio.NewReader(&inflater{packed: packed, unpacked: countingReader{r: unpacked}})
		if head, err = peek(in); err != nil {
			return nil, readErrorAt(1, err)
		}
	}
	for _, f := range foreignFormats {
		if bytes.HasPrefix(head, []byte(f.magic)) {
			return nil, errorAt(1, "the file is "+f.advice)
		}
	}
	// A file starts with a byte-order mark or with ASCII, which in UTF-16 has a
	// zero byte. The marks themselves are dropped as blanks, by tidy.
	switch {
	case len(head) < 2:
	case head[0] == 0xff && head[1] == 0xfe, head[1] == 0:
		return &utf16Reader{r: in, order: binary.LittleEndian}, nil
	case head[0] == 0xfe && head[1] == 0xff, head[0] == 0:
		return &utf16Reader{r: in, order: binary.BigEndian}, nil
	}
	return in, nil
}

// peek returns enough of the first bytes of r to tell its format.
func peek(r *bufio.Reader) ([]byte, error) {
	head, err := r.Peek(8)
	if errors.Is(err, io.EOF) {
		return head, nil
	}
	return head, err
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

// An inflater reads gzip data, and stops where it expands like no real problem.
type inflater struct {
	packed   *countingReader
	unpacked countingReader
}

func (f *inflater) Read(p []byte) (int, error) {
	if f.unpacked.n > freeExpansion+maxExpansion*f.packed.n {
		return 0, fmt.Errorf("the gzip data expands more than %d times: if that is right, unpack it first", maxExpansion)
	}
	n, err := f.unpacked.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damaged(err)
	}
	return n, err
}

func damaged(err error) error { return fmt.Errorf("the gzip data is damaged: %w", err) }

// A utf16Reader turns UTF-16 into UTF-8. Surrogate pairs, which can only be in
// comments, become replacement characters.
type utf16Reader struct {
	r       io.Reader
	order   binary.ByteOrder
	units   [4096]byte
	text    []byte
	pending []byte // the unread part of text
	err     error
}

func (u *utf16Reader) Read(p []byte) (int, error) {
	for len(u.pending) == 0 {
		if u.err != nil {
			return 0, u.err
		}
		var n int
		n, u.err = io.ReadAtLeast(u.r, u.units[:], 1)
		if n%2 == 1 {
			if _, u.err = io.ReadFull(u.r, u.units[n:n+1]); u.err == nil {
				n++
			} else if errors.Is(u.err, io.EOF) {
				u.err = errors.New("the UTF-16 text ends within a character")
			}
		}
		u.text = u.text[:0]
		for i := 0; i+1 < n; i += 2 {
			u.text = utf8.AppendRune(u.text, rune(u.order.Uint16(u.units[i:])))
		}
		u.pending = u.text
	}
	n := copy(p, u.pending)
	u.pending = u.pending[n:]
	return n, nil
}
