package text

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"unicode/utf16"
	"unicode/utf8"
)

// foreignFormats are what people hand to a solver by mistake, by first bytes.
var foreignFormats = [...]struct{ magic, advice string }{
	{"PK\x03\x04", "a zip archive: unpack it first"},
	{"BZh", "compressed with bzip2: unpack it first, or use gzip"},
	{"\xfd7zXZ\x00", "compressed with xz: unpack it first, or use gzip"},
	{"\x28\xb5\x2f\xfd", "compressed with zstd: unpack it first, or use gzip"},
	{"\x1f\x9d", "compressed with compress: unpack it first, or use gzip"},
	{gzipMagic, "compressed twice: unpack it first"},
	{"MATLAB ", "a MATLAB file, not text"},
	{"\xff\xfe\x00\x00", "UTF-32 text: save it as UTF-8"},
	{"\x00\x00\xfe\xff", "UTF-32 text: save it as UTF-8"},
	{"\x00\x00", "binary data, not text"},
}

// Unpack returns the data in r, uncompressed if it is gzip's, and a look at its first bytes.
func Unpack(r io.Reader) (in *bufio.Reader, head []byte, err error) {
	in = bufio.NewReader(r)
	if head, err = peek(in); err == nil && bytes.HasPrefix(head, []byte(gzipMagic)) {
		in = bufio.NewReader(newInflater(in))
		head, err = peek(in)
	}
	return in, head, err
}

// Decode returns the text in r, uncompressed, without a byte-order mark, and in an
// encoding that extends ASCII. Every text input goes through it.
func Decode(r io.Reader) (io.Reader, error) {
	in, head, err := Unpack(r)
	if err != nil {
		return nil, err
	}
	for _, f := range foreignFormats {
		if bytes.HasPrefix(head, []byte(f.magic)) {
			return nil, errors.New("the file is " + f.advice)
		}
	}
	// A file starts with a byte-order mark or with ASCII, which in UTF-16 has a zero byte.
	switch {
	case len(head) < 2:
	case head[0] == 0xff && head[1] == 0xfe, head[1] == 0:
		in = bufio.NewReader(&utf16Reader{r: in, order: binary.LittleEndian})
	case head[0] == 0xfe && head[1] == 0xff, head[0] == 0:
		in = bufio.NewReader(&utf16Reader{r: in, order: binary.BigEndian})
	}
	const mark = "\ufeff"
	if head, err = peek(in); err == nil && bytes.HasPrefix(head, []byte(mark)) {
		_, err = in.Discard(len(mark))
	}
	return in, err
}

// peek returns enough of the first bytes of r to tell its format.
func peek(r *bufio.Reader) ([]byte, error) {
	head, err := r.Peek(8)
	if errors.Is(err, io.EOF) {
		return head, nil
	}
	return head, err
}

// A utf16Reader turns UTF-16 into UTF-8.
type utf16Reader struct {
	r       io.Reader
	order   binary.ByteOrder
	units   [4096]byte
	high    rune // the first half of a surrogate pair, if that was the last unit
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
			u.add(rune(u.order.Uint16(u.units[i:])))
		}
		if u.err != nil && u.high != 0 {
			u.text, u.high = utf8.AppendRune(u.text, utf8.RuneError), 0
		}
		u.pending = u.text
	}
	n := copy(p, u.pending)
	u.pending = u.pending[n:]
	return n, nil
}

// add appends a unit to the text. Half a pair becomes the replacement character.
func (u *utf16Reader) add(unit rune) {
	if u.high != 0 {
		pair := utf16.DecodeRune(u.high, unit)
		if u.text, u.high = utf8.AppendRune(u.text, pair), 0; pair != utf8.RuneError {
			return
		}
	}
	if 0xd800 <= unit && unit < 0xdc00 {
		u.high = unit
	} else {
		u.text = utf8.AppendRune(u.text, unit)
	}
}
