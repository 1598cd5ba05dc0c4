package checkpoint

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"os"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

const (
	title   = "conepath checkpoint "
	version = "1"
	advice  = "; remove it to start afresh, or name another file"
)

var errDamaged = errors.New("it is damaged or cut short" + advice)

// An encoder writes the numbers of a checkpoint. Its writer keeps the first error.
type encoder struct{ *bufio.Writer }

func (e encoder) count(n int) {
	_, _ = e.Write(binary.LittleEndian.AppendUint64(e.AvailableBuffer(), uint64(n)))
}

func (e encoder) bytes(b []byte) {
	e.count(len(b))
	_, _ = e.Write(b)
}

func (e encoder) numbers(values ...float64) {
	for _, v := range values {
		_, _ = e.Write(binary.LittleEndian.AppendUint64(e.AvailableBuffer(), math.Float64bits(v)))
	}
}

func (e encoder) point(p sdp.Point) {
	if p.X == nil {
		e.count(0)
		return
	}
	e.count(len(p.X.Cone()))
	for _, b := range p.X.Cone() {
		e.count(int(b.Kind))
		e.count(b.Order)
	}
	e.count(len(p.Y))
	e.numbers(p.Y...)
	for _, x := range []*cone.Element{p.X, p.S} {
		for k, b := range x.Cone() {
			for i := range b.Order {
				row, first := x.Row(k, i)
				e.numbers(row[:i+1-first]...)
			}
		}
	}
}

func (s *State) encode(w io.Writer) error {
	sum := crc32.NewIEEE()
	e := encoder{bufio.NewWriterSize(io.MultiWriter(w, sum), 64<<10)}
	_, _ = e.WriteString(title + version + "\n")
	e.bytes(s.Problem[:])
	e.bytes([]byte(s.Settings))
	e.count(len(s.Runs))
	for _, r := range s.Runs {
		e.bytes(r.Problem[:])
		e.count(r.Iterations)
		e.bytes([]byte(r.Status))
		e.bytes([]byte(r.Message))
		e.bytes(r.Notes)
		e.count(len(r.History))
		_ = binary.Write(e, binary.LittleEndian, r.History)
		e.point(r.Point)
	}
	e.point(s.Given)
	err := e.Flush()
	return cmp.Or(err, binary.Write(w, binary.LittleEndian, sum.Sum32()))
}

// A decoder reads what an encoder wrote. It allocates in proportion to the bytes that are left, and after
// a fault it returns zeros.
type decoder struct {
	rest []byte
	bad  bool
}

func (d *decoder) take(n int) []byte {
	if d.bad = d.bad || n > len(d.rest); d.bad {
		return make([]byte, min(n, 8))
	}
	taken := d.rest[:n]
	d.rest = d.rest[n:]
	return taken
}

// count reads a number of things, for each of which so many bytes must be left.
func (d *decoder) count(each int) int {
	n := binary.LittleEndian.Uint64(d.take(8))
	if d.bad = d.bad || n > math.MaxInt32 || n*uint64(each) > uint64(len(d.rest)); d.bad {
		return 0
	}
	return int(n)
}

func (d *decoder) bytes() []byte { return bytes.Clone(d.take(d.count(1))) }

func (d *decoder) number() float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(d.take(8)))
}

func (d *decoder) digest() (digest Digest) {
	d.bad = copy(digest[:], d.bytes()) != len(digest) || d.bad
	return digest
}

func (d *decoder) point() sdp.Point {
	p, stored := sdp.Problem{Cone: make(cone.Cone, d.count(16))}, 0.0
	for k := range p.Cone {
		b := cone.Block{Kind: cone.Kind(d.count(0)), Order: d.count(16)}
		if p.Cone[k], stored = b, stored+float64(b.Order); !b.Kind.IsVector() {
			stored += float64(b.Order) * float64(b.Order-1) / 2
		}
	}
	if len(p.Cone) == 0 {
		return sdp.Point{}
	}
	if d.bad = d.bad || p.Validate() != nil || 16*stored > float64(len(d.rest)); d.bad {
		return sdp.Point{}
	}
	point := sdp.Point{X: p.Cone.Zero(), Y: make([]float64, d.count(8)), S: p.Cone.Zero()}
	for i := range point.Y {
		point.Y[i] = d.number()
	}
	for _, x := range []*cone.Element{point.X, point.S} {
		for k, b := range p.Cone {
			raw := x.Raw(k)
			for i := range b.Order {
				_, first := x.Row(k, i)
				for j := first; j <= i; j++ {
					v := d.number()
					raw[b.Index(i, j)], raw[b.Index(j, i)] = v, v
				}
			}
		}
	}
	return point
}

func decode(file []byte) (s State, _ error) {
	const sumBytes, leastRun = 4, 80
	end := max(0, len(file)-sumBytes)
	heading, body, whole := bytes.Cut(file[:end], []byte("\n"))
	switch number, ours := bytes.CutPrefix(heading, []byte(title)); {
	case whole && ours && string(number) != version && len(number) < 8:
		return s, fmt.Errorf("its format has version %q, and this release reads version %s", number, version)
	case !whole || crc32.ChecksumIEEE(file[:end]) != binary.LittleEndian.Uint32(file[end:]):
		return s, errDamaged
	}
	d := &decoder{rest: body}
	s.Problem, s.Settings, s.Runs = d.digest(), string(d.bytes()), make([]Run, d.count(leastRun))
	for i := range s.Runs {
		r := &s.Runs[i]
		r.Problem, r.Iterations, r.Status, r.Message, r.Notes = d.digest(), d.count(0), sdp.Status(d.bytes()), string(d.bytes()), d.bytes()
		r.History = make([]Iterate, d.count(binary.Size(Iterate{})))
		_, _ = binary.Decode(d.take(binary.Size(r.History)), binary.LittleEndian, r.History)
		r.Point = d.point()
	}
	if s.Given = d.point(); d.bad || len(d.rest) > 0 {
		return State{}, errDamaged
	}
	return s, nil
}

// load reads a checkpoint, and of any other file only the first bytes.
func load(path string) (State, error) {
	if info, err := os.Stat(path); err != nil {
		return State{}, err
	} else if !info.Mode().IsRegular() {
		return State{}, errors.New("it is not an ordinary file")
	}
	file, err := os.Open(path)
	if err != nil {
		return State{}, err
	}
	defer file.Close()
	first := make([]byte, len(title))
	if n, _ := io.ReadFull(file, first); string(first[:n]) != title[:n] {
		return State{}, errors.New("it is some other kind of file; name another")
	}
	contents, err := os.ReadFile(path)
	if err != nil {
		return State{}, err
	}
	return decode(contents)
}
