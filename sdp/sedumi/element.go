package sedumi

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/conepath/conepath/internal/linalg/host/text"
	"github.com/conepath/conepath/internal/problem/scan"
)

// The types of a MAT-file's elements.
const (
	typeInt8       = 1
	typeUint8      = 2
	typeInt16      = 3
	typeUint16     = 4
	typeInt32      = 5
	typeUint32     = 6
	typeSingle     = 7
	typeDouble     = 9
	typeInt64      = 12
	typeUint64     = 13
	typeMatrix     = 14
	typeCompressed = 15
)

var widths = map[uint32]int{
	typeInt8: 1, typeUint8: 1, typeInt16: 2, typeUint16: 2, typeInt32: 4, typeUint32: 4,
	typeSingle: 4, typeDouble: 8, typeInt64: 8, typeUint64: 8,
}

// Compressed variables may yield freeExpansion bytes, and maxExpansion more for each byte of the
// file. That is more than text gets, since a dense array may be mostly zeros.
const freeExpansion, maxExpansion = 256 << 20, 100

var errShort = errors.New("the data stop short: the file is cut or damaged")

// A decoder reads the variables of a MAT-file.
type decoder struct {
	scan.Room
	order    binary.ByteOrder
	source   meter // of the file as it is stored
	inflated int64
	entries  int
	buffer   [4096]byte
}

// A meter counts the bytes that are read through it.
type meter struct {
	r io.Reader
	n int64
}

func (m *meter) Read(p []byte) (int, error) {
	n, err := m.r.Read(p)
	m.n += int64(n)
	return n, err
}

// An inflater reads a compressed variable, and stops where the file expands like no real problem.
type inflater struct {
	r io.Reader
	d *decoder
}

func (f inflater) Read(p []byte) (int, error) {
	if f.d.inflated > min(freeExpansion+maxExpansion*f.d.source.n, scan.MaxBytes) {
		return 0, fmt.Errorf("the compressed data expand more than %d times, or to over %d GiB: save the arrays as sparse ones, or with -v6",
			maxExpansion, scan.MaxBytes>>30)
	}
	n, err := f.r.Read(p)
	f.d.inflated += int64(n)
	return n, err
}

// An element is the tag of one, and the reader of its data.
type element struct {
	io.LimitedReader
	kind    uint32
	padding int64
}

// open reads the header of a file, and returns the reader of its elements.
func (d *decoder) open(r io.Reader) (*bufio.Reader, error) {
	d.source.r = r
	in, _, err := text.Unpack(&d.source)
	if err != nil {
		return nil, err
	}
	const size, hdf5 = 128, 0x200
	header, err := in.Peek(size)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case bytes.HasSuffix(header, []byte("IM")) && err == nil:
		d.order = binary.LittleEndian
	case bytes.HasSuffix(header, []byte("MI")) && err == nil:
		d.order = binary.BigEndian
	}
	if bytes.HasPrefix(header, []byte("MATLAB 7.3")) || d.order != nil && d.order.Uint16(header[size-4:]) == hdf5 {
		return nil, errors.New("the file is a MAT-file of version 7.3, which is HDF5 and not supported: save it with -v7")
	} else if d.order == nil {
		return nil, errors.New("the file lacks the header of a MAT-file of level 5: save it with -v7")
	}
	_, err = in.Discard(size)
	return in, err
}

// short turns the end of the data into the error for a damaged file.
func short(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errShort
	}
	return err
}

// next reads the tag of an element.
func (d *decoder) next(r io.Reader) (*element, error) {
	tag := d.buffer[:8]
	if _, err := io.ReadFull(r, tag); err != nil {
		return nil, short(err)
	}
	e := &element{kind: d.order.Uint32(tag)}
	if size := e.kind >> 16; size > 0 { // the short form has the data in the tag
		e.kind, e.R, e.N = e.kind&0xffff, bytes.NewReader(bytes.Clone(tag[4:])), int64(size)
		return e, nil
	}
	if e.R, e.N = r, int64(d.order.Uint32(tag[4:])); e.kind != typeCompressed {
		e.padding = -e.N & 7
	}
	return e, nil
}

// skip passes over what is left of an element. The last one may lack its padding.
func (e *element) skip() error {
	if _, err := io.CopyN(io.Discard, e, e.N); err != nil {
		return short(err)
	}
	if _, err := io.CopyN(io.Discard, e.R, e.padding); !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

// variables calls read on each variable of a file. It says whether it had a use for it.
func (d *decoder) variables(r io.Reader, read func(*element) (bool, error)) error {
	in, err := d.open(r)
	for total := int64(0); err == nil; {
		if _, end := in.Peek(1); errors.Is(end, io.EOF) {
			return nil
		} else if end != nil {
			return end
		}
		var e *element
		if e, err = d.next(in); err != nil {
			break
		}
		// Each variable is charged for the work of starting on it.
		if total += e.N + 64<<10; total > scan.MaxBytes {
			return fmt.Errorf("the file is longer than the limit of %d GiB, with 64 KiB added for each variable", scan.MaxBytes>>30)
		}
		if err = d.variable(e, read); err == nil {
			err = e.skip()
		}
	}
	return err
}

func (d *decoder) variable(e *element, read func(*element) (bool, error)) error {
	if e.kind != typeCompressed {
		_, err := read(e)
		return err
	}
	z, err := zlib.NewReader(e)
	if err != nil {
		return short(err)
	}
	in := inflater{z, d}
	if e, err = d.next(in); err != nil {
		return err
	}
	if used, err := read(e); err != nil || !used {
		return err
	}
	_, err = io.Copy(io.Discard, in) // which tests the checksum
	return short(err)
}

// numbers reads the next element, and calls use on each number in it, with its index.
func (d *decoder) numbers(r io.Reader, use func(i int64, v float64) error) (count int64, err error) {
	e, err := d.next(r)
	if err != nil {
		return 0, err
	}
	width := widths[e.kind]
	if width == 0 || e.N%int64(width) != 0 {
		return 0, fmt.Errorf("expected numbers, found %d bytes of type %d: the file is damaged", e.N, e.kind)
	}
	for e.N > 0 {
		data := d.buffer[:min(e.N, int64(len(d.buffer)))]
		if _, err := io.ReadFull(e, data); err != nil {
			return 0, short(err)
		}
		for ; len(data) > 0; data, count = data[width:], count+1 {
			if err := cmp.Or(use(count, d.number(e.kind, data)), d.Err); err != nil {
				return 0, err
			}
		}
	}
	return count, e.skip()
}

func (d *decoder) number(kind uint32, data []byte) float64 {
	switch kind {
	case typeInt8:
		return float64(int8(data[0]))
	case typeUint8:
		return float64(data[0])
	case typeInt16:
		return float64(int16(d.order.Uint16(data)))
	case typeUint16:
		return float64(d.order.Uint16(data))
	case typeInt32:
		return float64(int32(d.order.Uint32(data)))
	case typeUint32:
		return float64(d.order.Uint32(data))
	case typeInt64:
		return float64(int64(d.order.Uint64(data)))
	case typeUint64:
		return float64(d.order.Uint64(data))
	case typeSingle:
		return float64(math.Float32frombits(d.order.Uint32(data)))
	}
	return math.Float64frombits(d.order.Uint64(data))
}

// text reads the next element as the names that it holds.
func (d *decoder) text(r io.Reader) ([]byte, error) {
	const longest = 64 << 10
	e, err := d.next(r)
	if err != nil {
		return nil, err
	} else if e.N > longest {
		return nil, fmt.Errorf("a name, or those of the fields of a struct, are longer than the limit of %d bytes", longest)
	}
	data, err := io.ReadAll(e)
	return data, cmp.Or(short(err), e.skip())
}
