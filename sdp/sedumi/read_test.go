package sedumi_test

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/problem/format"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/sedumi"
)

// fixture returns a file that testdata/make.py wrote, or a stored solution.
func fixture(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func solve(t *testing.T, data []byte) (format.File, sdp.Point, float64) {
	t.Helper()
	file, err := format.Read(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	result, err := conepath.Solve(t.Context(), file.Problem, conepath.Options{Rational: file.Exact})
	if err != nil || result.Status != sdp.Optimal {
		t.Fatalf("got %s (%s), %v", result.Status, result.Message, err)
	}
	optimum, _ := file.Terms.Objectives(result.PrimalObjective, result.DualObjective)
	return file, result.Point, optimum
}

func TestEachLayoutHasTheAnswerOfItsTwin(t *testing.T) {
	paths, _ := filepath.Glob("testdata/[^r]*.mat")
	if len(paths) != 13 {
		t.Fatalf("found %v", paths)
	}
	for _, path := range paths {
		name := filepath.Base(path)
		t.Run(name, func(t *testing.T) {
			twin, _, _ := strings.Cut(name, "-")
			_, _, want := solve(t, fixture(t, twin+".cbf"))
			file, point, got := solve(t, fixture(t, name))
			if math.Abs(got-want) > 1e-6*(1+math.Abs(want)) || file.Terms.Format != format.SeDuMi {
				t.Errorf("got %v as %s, want %v", got, file.Terms.Format, want)
			}
			var out bytes.Buffer
			if err := file.WriteSolution(&out, point); err != nil {
				t.Fatal(err)
			}
			back, _, err := file.ReadSolution(&out)
			if err != nil || file.ValidatePoint(back) != nil || file.Errors(back) != file.Errors(point) {
				t.Errorf("the solution does not read back: %v", err)
			}
		})
	}
}

func TestTheStoredSolutionReads(t *testing.T) {
	file, err := sedumi.Read(bytes.NewReader(fixture(t, "complex-a.mat")))
	if err != nil {
		t.Fatal(err)
	}
	if point, _, err := file.ReadSolution(bytes.NewReader(fixture(t, "complex.sol"))); err != nil || file.Problem.Errors(point).Max() > 1e-7 {
		t.Errorf("it is no solution: %v", err)
	}
}

// A builder writes what SciPy does not: either byte order, and sizes that are false.
type builder struct{ order binary.AppendByteOrder }

func (b builder) file(version uint16, variables ...[]byte) []byte {
	header := b.order.AppendUint16(b.order.AppendUint16(bytes.Repeat([]byte{'x'}, 124), version), 'M'<<8|'I')
	return append(header, slices.Concat(variables...)...)
}

func (b builder) tag(kind, size uint32) []byte {
	return b.order.AppendUint32(b.order.AppendUint32(nil, kind), size)
}

func (b builder) element(kind uint32, data []byte) []byte {
	return slices.Concat(b.tag(kind, uint32(len(data))), data, make([]byte, -len(data)&7))
}

func (b builder) doubles(values ...float64) []byte {
	var data []byte
	for _, v := range values {
		data = b.order.AppendUint64(data, math.Float64bits(v))
	}
	return b.element(9, data)
}

func (b builder) array(name string, class, rows, cols uint32, data ...[]byte) []byte {
	return b.element(14, slices.Concat(b.element(6, b.tag(class, 0)), b.element(5, b.tag(rows, cols)), b.element(1, []byte(name)), slices.Concat(data...)))
}

func (b builder) dense(name string, values ...float64) []byte {
	return b.array(name, 6, 1, uint32(len(values)), b.doubles(values...))
}

// problem is min c•X over matrices of order 2, with X₀₀ = 1.
func (b builder) problem(c ...float64) []byte {
	roomy := b.array("At", 5, 4, 1, b.doubles(0, 9, 9), b.doubles(0, 1), b.doubles(1, 9, 9))
	k := b.array("K", 2, 1, 1, b.doubles(2), b.element(1, []byte("s\x00")), b.dense("", 2))
	return b.file(0x100, roomy, b.dense("b", 1), b.dense("c", c...), k)
}

func packed[W io.WriteCloser](newWriter func(io.Writer) W, data []byte) []byte {
	var out bytes.Buffer
	w := newWriter(&out)
	_, _ = w.Write(data)
	w.Close()
	return out.Bytes()
}

func TestEitherByteOrderAndGzip(t *testing.T) {
	for _, b := range []builder{{binary.LittleEndian}, {binary.BigEndian}} {
		if _, _, got := solve(t, packed(gzip.NewWriter, b.problem(3, 2, 0, 1))); math.Abs(got-2) > 1e-6 {
			t.Errorf("%v: got %v, want 2", b.order, got)
		}
	}
}

func TestTheSymmetricPartIsExact(t *testing.T) {
	file, err := sedumi.Read(bytes.NewReader(builder{binary.BigEndian}.problem(0, 1, 0x1p-60, 0)))
	if err != nil {
		t.Fatal(err)
	}
	if got := file.Rational().C[0].Value; got.Cmp(big.NewRat(1<<60+1, 1<<61)) != 0 || file.Problem.C[0].Value != 0.5 {
		t.Errorf("got %v and %v", got, file.Problem.C)
	}
}

func TestWhatIsRefusedGetsItsFieldAndCause(t *testing.T) {
	const limit = 4e6
	defer memory.Confine(2 * limit)()
	b := builder{binary.LittleEndian}
	compressed := func(variable []byte) []byte {
		data := packed(zlib.NewWriter, variable)
		return b.file(0x100, b.tag(15, uint32(len(data))), data)
	}
	flipped := compressed(b.dense("b", 1))
	flipped[len(flipped)-1]++
	named := func(name string) []byte { return fixture(t, "refused-"+name+".mat") }
	for cause, data := range map[string][]byte{
		"K.xcomplex: complex": named("xcomplex"), "A is 1×2, and K has 3": named("size"), "K.q has 1.5": named("fraction"),
		"b: entry (1,1) is NaN": named("nan"), "c: it is not": named("text"), "both A and At": named("both"), "b is 2×1": named("length"),
		"K is not one struct": named("struct"), "K.ycomplex has 2": named("ycomplex"), "only 2 entries": named("empty"),
		"7.3": b.file(0x200), "lacks the header": []byte("MATLAB 5.0"), "no A or At": b.file(0x100), "checksum": flipped,
		"A: it has 1 numbers": b.file(0x100, b.array("A", 6, math.MaxInt32, math.MaxInt32, b.doubles(1))),
		"A: the data stop":    b.file(0x100, b.array("A", 6, 1<<14, 1<<14, b.tag(9, 1<<31))),
		"out of range":        b.file(0x100, b.array("A", 5, 2, 1, b.doubles(2), b.doubles(0, 1), b.doubles(1))),
		"two variables":       b.file(0x100, b.dense("b", 1), b.dense("b", 1)),
		"memory":              compressed(b.array("A", 8, 1000, 1000, b.element(1, bytes.Repeat([]byte{1}, 1e6)))),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := sedumi.Read(bytes.NewReader(data))
		if runtime.ReadMemStats(&after); err == nil || !strings.Contains(err.Error(), cause) || after.TotalAlloc-before.TotalAlloc > limit {
			t.Errorf("got %v after %d bytes, want %q", err, after.TotalAlloc-before.TotalAlloc, cause)
		}
	}
	whole := fixture(t, "square-a.mat")
	for n := range whole {
		if _, err := sedumi.Read(bytes.NewReader(whole[:n])); err == nil {
			t.Errorf("the first %d bytes pass for a problem", n)
		}
	}
}

func TestInflatingWithoutEndIsStopped(t *testing.T) {
	if testing.Short() {
		t.Skip("it inflates 300 MB")
	}
	// The bytes between two flushes are whole blocks of zeros, and so can be repeated.
	b := builder{binary.LittleEndian}
	var out bytes.Buffer
	w := zlib.NewWriter(&out)
	_, err1 := w.Write(append(b.dense("b", 1), make([]byte, 1<<16)...))
	err2, start := w.Flush(), out.Len()
	_, err3 := w.Write(make([]byte, 1<<20))
	if err := errors.Join(err1, err2, err3, w.Flush()); err != nil {
		t.Fatal(err)
	}
	data := b.file(0x100, b.tag(15, math.MaxUint32), out.Bytes(), bytes.Repeat(out.Bytes()[start:], 1000))
	if _, err := sedumi.Read(bytes.NewReader(data)); err == nil || !strings.Contains(err.Error(), "expand") {
		t.Errorf("got %v", err)
	}
}

func FuzzRead(f *testing.F) {
	for _, name := range []string{"mixed-integers", "mixed-sparse", "complex-a", "square-a", "mixed-remarks"} {
		f.Add(fixture(f, name+".mat"))
	}
	f.Add(builder{binary.BigEndian}.problem(3, 2, 1, 1))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := sedumi.Read(bytes.NewReader(data))
		if err != nil || memory.Point(file.Problem.Cone) > 1e4 || len(file.Problem.A) > 1e3 {
			return
		}
		p := file.Problem
		point := sdp.Point{X: p.Cone.Identity(), Y: p.B, S: p.Cone.Zero()}
		if err := errors.Join(file.Rational().Rounded().Validate(), file.WriteSolution(io.Discard, point)); err != nil {
			t.Fatal(err)
		}
	})
}
