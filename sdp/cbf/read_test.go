package cbf_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"math"
	"math/big"
	"os"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/cbf"
)

// head has 7 lines.
const head = "VER\n3\nOBJSENSE\nMIN\nVAR\n2 1\nL+ 2\n"

var refused = []struct {
	text  string
	line  int
	cause string
}{
	{"", 1, "empty"},
	{"OBJSENSE\nMIN\n", 1, "starts with VER"},
	{"VER\n4\n", 2, "from 1 to 3"},
	{"VER 3\n", 1, "stands alone"},
	{"VER\n3\nVAR\n1 1\nF 1\n", 5, "no OBJSENSE"},
	{"VER\n3\nOBJSENSE\nmin\n", 4, "MIN or MAX"},
	{"VER\n3\nOBJSENSE\nMIN\n", 4, "no variables"},
	{head + "INT\n1\n0\n", 8, "integer"},
	{head + "CHANGE\n", 8, "sequence"},
	{head + "POW*CONES\n1 2\n", 8, "power"},
	{head + "CON\n3 1\nEXP* 3\n", 10, "exponential"},
	{head + "CON\n3 1\n@0:POW 3\n", 10, "power"},
	{head + "CON\n3 1\nL 3\n", 10, "one of the cones"},
	{head + "CON\n1 1\nQR 1\n", 10, "at least 2"},
	{head + "CON\n3 1\nQ 2\n", 10, "says 3"},
	{head + "CON\n3 1\nQ 4\n", 10, "more scalars"},
	{head + "VAR\n", 8, "twice"},
	{head + "COST\n", 8, "no keyword"},
	{head + "OBJACOORD\n200000000\n0 1\n", 10, "ends within OBJACOORD"},
	{head + "OBJACOORD\n2\n0 1\nOBJBCOORD\n", 11, "needs an index and a value"},
	{head + "OBJACOORD\n1\n0 1\n1 1\n", 11, "more lines"},
	{head + "OBJACOORD\n2\n0 1\n0 1\n", 11, "line 10 too"},
	{head + "OBJACOORD\n1\n2 1\n", 10, "from 0 to 1"},
	{head + "OBJACOORD\n1\n0 NaN\n", 10, "finite"},
	{head + "OBJACOORD\n1\n0 1,5\n", 10, "with a point"},
	{head + "OBJACOORD\n1\n0 1e999\n", 10, "too large"},
	{head + "BCOORD\n1\n0 1\n", 10, "has none"},
	{head + "PSDCON\n1\n2\nDCOORD\n2\n0 0 1 1\n0 1 0 1\n", 14, "one triangle"},
	{head + "PSDCON\n1\n2\nDCOORD\n1\n0 0 1 1\nCON\n", 14, "before the coefficients"},
	{head + "PSDCON\n1\n4000\nPSDVAR\n1\n4000\n", 13, "only 0 entries"},
}

func TestWhatIsRefusedGetsItsLineAndCause(t *testing.T) {
	for _, test := range refused {
		_, err := cbf.Read(strings.NewReader(test.text))
		if parse := (*cbf.ParseError)(nil); !errors.As(err, &parse) || parse.Line != test.line || !strings.Contains(err.Error(), test.cause) {
			t.Errorf("%q: got %v, want line %d and %q", test.text, err, test.line, test.cause)
		}
	}
	if _, err := cbf.Read(nil); err == nil || cbf.Write(io.Discard, nil, sdp.Convention{}) == nil {
		t.Error("nil is no error")
	}
}

func fixture(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func read(t testing.TB, text string) *cbf.File {
	t.Helper()
	file, err := cbf.Read(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func gzipped(text string) string {
	var packed strings.Builder
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, text)
	w.Close()
	return packed.String()
}

func TestAFileReadsHoweverItIsSaved(t *testing.T) {
	text := fixture(t, "disc.cbf")
	want := read(t, text).Problem
	for i, variant := range []string{
		gzipped(text), "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", " # remark\r"),
		strings.ReplaceAll(text, " ", "\t\u00a0"), strings.ReplaceAll(text, " -", " −"), strings.TrimSpace(text) + ".0D+00",
		"\xff\xfe" + strings.Join(strings.Split(text, ""), "\x00") + "\x00", text + "INT\n0\n",
	} {
		if !reflect.DeepEqual(read(t, variant).Problem, want) {
			t.Errorf("variant %d is another problem", i)
		}
	}
}

func TestDecimalsAreExact(t *testing.T) {
	const long = "0.1000000000000000000000000001"
	file := read(t, head+"CON\n1 1\nL= 1\nOBJBCOORD\n"+long+"\nACOORD\n2\n0 0 0.1\n0 1 1e-400\nBCOORD\n1\n0 -"+long+"\n")
	p := file.Rational()
	for i, got := range []*big.Rat{file.Convention.Constant, p.B[0], p.A[0][0].Value, p.A[0][1].Value} {
		if want, _ := new(big.Rat).SetString([]string{long, long, "0.1", "1e-400"}[i]); got.Cmp(want) != 0 {
			t.Errorf("number %d is %v", i, got)
		}
	}
	if read(t, head+"OBJACOORD\n1\n0 1e-99999999\n").Rational != nil {
		t.Error("a number beyond exact arithmetic has an exact problem")
	}
}

func TestMemoryFollowsTheContent(t *testing.T) {
	const limit = 4e6
	defer memory.Confine(2 * limit)()
	for _, test := range []struct {
		text string
		want error
	}{
		{"VER\n3\nOBJSENSE\nMIN\nVAR\n1000000000 1\nF 1000000000\nPSDVAR\n1\n1000000\n", nil},
		{head + "OBJACOORD\n200000000\n" + strings.Repeat("0 1\n", 1e6), memory.ErrLimit},
		{head + "PSDCON\n10000000\n" + strings.Repeat("1\n", 1e6), memory.ErrLimit},
		{gzipped(head + strings.Repeat("#", 2*limit)), memory.ErrLimit},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := cbf.Read(strings.NewReader(test.text))
		if runtime.ReadMemStats(&after); !errors.Is(err, test.want) || after.TotalAlloc-before.TotalAlloc > limit {
			t.Errorf("%.60q: got %v after %d bytes", test.text, err, after.TotalAlloc-before.TotalAlloc)
		}
	}
}

func TestTheStoredSolutionReads(t *testing.T) {
	file, stored := read(t, fixture(t, "disc.cbf")), fixture(t, "disc.sol")
	point, _, err := file.ReadSolution(strings.NewReader(stored))
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := file.Convention.Objectives(file.Problem.Objectives(point)); math.Abs(got-math.Sqrt(3)+0.5) > 1e-6 || file.Problem.Errors(point).Max() > 1e-7 {
		t.Errorf("got the objective %v and the errors %v", got, file.Problem.Errors(point))
	}
	const first = "solution cbf 1\n"
	for text, cause := range map[string]string{
		"1 2\n": "starts with", strings.TrimSuffix(stored, "end\n"): "stops before", stored + "x 0 1\n": "follows",
		first + "z 0 1\n": "one of", first + "x 2 1\n": "no x[2]", first + "X 0 2 0 1\n": "no X[0 2 0]", first + "X 0 1\n": "4 numbers",
		first + "X 0 1 0 1\nX 0 0 1 2\nend\n": "line 3: an earlier line", first + "x 0 inf\n": "finite",
	} {
		if _, _, err := file.ReadSolution(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v, want %q", text, err, cause)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(fixture(f, "disc.cbf"))
	f.Add(gzipped(head))
	f.Add(head + "CON\n2 1\nQ 2\nACOORD\n2\n0 0 0.12345678901234567890\n1 1 -1\n")
	f.Add("VER\n1\nOBJSENSE\nMAX\nVAR\n3 2\nF 2\nL- 1\nCON\n2 1\nQR 2\nACOORD\n2\n0 1 1\n1 0 -1\n")
	for _, test := range refused {
		f.Add(test.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := cbf.Read(strings.NewReader(text))
		if err != nil {
			if !errors.As(err, new(*cbf.ParseError)) {
				t.Fatalf("%v names no line", err)
			}
			return
		}
		p := file.Problem
		if memory.Point(p.Cone) > 1e4 || len(p.A) > 1e3 {
			return
		}
		var out bytes.Buffer
		if file.Rational != nil {
			err = file.Rational().Rounded().Validate()
		}
		if err = errors.Join(err, cbf.Write(&out, p, file.Convention)); err != nil {
			t.Fatal(err)
		}
		read(t, out.String())
	})
}

func FuzzReadSolution(f *testing.F) {
	file := read(f, fixture(f, "disc.cbf"))
	f.Add(fixture(f, "disc.sol"))
	f.Add("solution cbf 1\nY' 0 0 1 0.1234567890123456789012345\nend\n")
	f.Fuzz(func(t *testing.T, text string) {
		point, wide, err := file.ReadSolution(strings.NewReader(text))
		if err != nil {
			return
		}
		if err = file.WriteSolution(io.Discard, point); err == nil && wide != nil {
			err = file.WriteWideSolution(io.Discard, *wide)
		}
		if err != nil {
			t.Fatal(err)
		}
	})
}
