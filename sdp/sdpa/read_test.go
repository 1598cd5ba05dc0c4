package sdpa

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

const (
	head    = "2\n2\n2 -1\n1 4.5\n"
	entries = "0 1 1 2 -3\n0 2 1 1 250\n1 1 1 1 1\n2 1 2 2 1\n2 2 1 1 0.5\n"
	sample  = head + entries
)

var sampleProblem = &sdp.Problem{
	Cone: cone.Cone{{Kind: cone.PSD, Order: 2}, {Kind: cone.Nonnegative, Order: 1}},
	C:    sdp.Matrix{{Col: 1, Value: 3}, {Block: 1, Value: -250}},
	A:    []sdp.Matrix{{{Value: 1}}, {{Row: 1, Col: 1, Value: 1}, {Block: 1, Value: 0.5}}},
	B:    []float64{1, 4.5},
}

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return b.String()
}

func inUTF16(text string, order binary.AppendByteOrder) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

// spellings are all the same problem.
var spellings = map[string]string{
	"plain":              sample,
	"comments":           "\"one\n* two\n# three\n\n" + head + "* four\n" + strings.ReplaceAll(entries, "\n", " * five\n") + "*INTEGER\n*1\n",
	"text after counts":  "2=mDIM\n2 blocks of 2 kinds\n(2, -1) = bLOCKsTRUCT\n{+1,+4.5e+000} costs\n" + entries,
	"glued text":         "2mdim\n2: nblocks\n2 -1sizes\n1 4.5: costs\n" + entries,
	"glued marks":        "2*m\n2%\n2 -1//sizes\n1 4.5!costs\n" + entries,
	"numbers in remarks": "2 (3 before reduction)\n2 (4)\n{2, -1} [3 rows]\n1 4.5 (2 costs)\n" + entries,
	"text after numbers": "2 3 before reduction\n2, 1 of them diagonal\n2 -1\n1 4.5\n" + entries,
	"gzip, padded":       gzipped(sample) + strings.Repeat("\x00", 512),
	"commas":             strings.ReplaceAll(sample, " ", ","),
	"tabs":               strings.ReplaceAll(sample, " ", "\t"),
	"CRLF":               strings.ReplaceAll(sample, "\n", "\r\n") + "\x1a",
	"CR":                 strings.ReplaceAll(sample, "\n", "\r"),
	"no last newline":    strings.TrimSpace(sample),
	"byte-order mark":    "\ufeff" + sample,
	"mark, then comment": "\ufeff* 3\n" + sample,
	"Latin-1":            "\"Lov\xe1sz\n" + sample,
	"typography":         "“title”\n" + strings.NewReplacer(" ", "\u00a0", "-", "−").Replace(sample),
	"UTF-16LE":           inUTF16("\ufeff* 𝑥\n"+sample, binary.LittleEndian),
	"UTF-16BE":           inUTF16("\ufeff"+sample, binary.BigEndian),
	"UTF-16 unmarked":    inUTF16(sample, binary.LittleEndian),
	"gzip":               gzipped(sample),
	"gzip of UTF-16":     gzipped(inUTF16("\ufeff"+sample, binary.BigEndian)),
	"vectors over lines": "2\n2\n2\n-1\n1\n4.5\n" + entries,
	"costs to spare":     "2\n2\n2 -1\n1 4.5 0 7\n" + entries,
	"Fortran":            strings.NewReplacer("250", "2.5D+02", "0.5", ".5d0", "-3", "-0."+strings.Repeat("0", 99)+"3+100").Replace(sample),
	"indices as reals":   strings.Replace(sample, "0 1 1 2", "0.0 1.0e+00 1. 2.000", 1),
	"lower triangle":     strings.Replace(sample, "0 1 1 2", "0 1 2 1", 1),
	"both triangles":     sample + "0 1 2 1 -3\n",
	"any order, zeros":   head + "2 2 1 1 0.5\n0 2 1 1 250\n1 1 2 2 0\n2 1 2 2 1\n1 1 1 1 1\n0 1 1 2 -3\n",
	"entries in braces":  head + "{" + strings.ReplaceAll(entries, "\n", "}\n{") + "}",
	"dense":              head + "{\n{ {0, -3},\n {-3, 0} }\n {250}\n}\n{{{1,0},{0,0}},{0}}\n{{{0,0},{0,1}},{0.5}}\n",
	"dense, bare":        head + "0 -3\n-3 0\n250\n1 0\n0 0\n0\n0 0\n0 1\n0.5\n",
	"dense, line each":   head + "{{0,-3},{-3,0}},{250}\n{{1,0},{0,0}},{0}\n{{0,0},{0,1}},{0.5}\n",
}

func TestSpellings(t *testing.T) {
	for name, text := range spellings {
		for _, r := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
			p, err := Read(r)
			if err != nil {
				t.Errorf("%s: %v", name, err)
			} else if diff := cmp.Diff(sampleProblem, p); diff != "" {
				t.Errorf("%s: %s", name, diff)
			}
		}
	}
}

var faults = []struct {
	text  string
	line  int
	cause string
}{
	{"", 1, "empty"},
	{"* only a comment\n", 1, "ends before the number of variables"},
	{"My problem\n" + sample, 1, "a comment starts with"},
	{"-1\n1\n1\n", 1, "at least 0"},
	{"2.5\n1\n1\n", 1, "whole number"},
	{"2 2 2 -1\n", 1, "alone"},
	{"1,000 variables\n1\n1\n", 1, "alone"},
	{"2.5mdim\n1\n1\n", 1, "whole number"},
	{"1\n1\n1*3\n1\n", 3, `found "1*3"`},
	{"1\n1\n2 2 = sizes\n1\n", 3, "2 block sizes for 1 block"},
	{"1\n1\n2\n1/3\n", 4, `found "1/3"`},
	{"1\n1\n2\n2pi\n", 4, `found "2pi"`},
	{"1\n1\n2\n1:3\n", 4, `found "1:3"`},
	{"2000000000\n1\n1\n", 1, "over the limit"},
	{"1\n2000000000\n1\n", 2, "over the limit"},
	{"1\n0\n", 2, "at least 1"},
	{"1\n1\n1e18\n1\n", 3, "over the limit"},
	{"1\n2\n2 0\n1\n", 3, "block 2 has size 0"},
	{"1\n2\n2 ?\n1\n", 3, `found "?"`},
	{"2\n3\n2 2\n1 2\n", 3, "2 block sizes for 3 blocks"},
	{"1\n3\n2 2\n1.0\n", 3, "2 block sizes for 3 blocks"},
	{"1\n1\n2 2\n1\n", 3, "2 block sizes for 1 block"},
	{"3\n1\n2\n1 1\n1 1 1 1 1\n", 4, "2 costs for 3 variables"},
	{"7\n1\n2\n1 1\n1 1 1 1 1\n", 4, "looks like a matrix entry"},
	{"2\n1\n2\n0 1 1 2 -3\n", 4, "looks like a matrix entry"},
	{"2\n1\n2\n1 NaN\n", 4, "finite"},
	{"3\n1\n2\n1 ***** 1\n", 4, "Fortran"},
	{"2\n1\n2\n1,5 4,5\n", 4, "decimals with a point"},
	{head + "0 1 1 2 -3,5\n", 5, "decimals with a point"},
	{head + "0 1 1 2\n", 5, "has 4 numbers"},
	{head + "0 1 1 2 1 000\n", 5, "has 6 numbers"},
	{head + "0 1 1 2 -Inf\n", 5, "finite"},
	{head + "0 1 1 2 1e999\n", 5, "too large"},
	{head + "0 1 1 2 1/3\n", 5, `found "1/3"`},
	{head + "0 1 1 2 2*3\n", 5, `found "2*3"`},
	{head + "0 1 1 2 1.0-2.0\n", 5, "malformed"},
	{head + "0 1 1 2 0x10\n", 5, "malformed"},
	{head + "0 1 1 2 ******\n", 5, "Fortran"},
	{sample + "*** 1 1 2 1.0\n", 10, "Fortran"},
	{head + "0 1 1 2 3 four\n", 5, "the end of the entry"},
	{head + "3 1 1 1 1\n", 5, "no matrix 3"},
	{head + "1 3 1 1 1\n", 5, "no block 3"},
	{head + "1 1 0 0 1\n", 5, "numbered 1 to 2"},
	{sample + "1 1 1.5 1 1\n", 10, "no entry (1.5,1)"},
	{"1\n1\n-2\n1\n0 1 1 2 1\n", 5, "off the diagonal"},
	{"1\n1\n-2\n1\n0 1 2 2\n", 5, "has 4 numbers"}, // and the length of a dense file
	{sample + "0 1 2 1 0\n", 10, "0 here, and -3 on line 5"},
	{head + "0 -3\n-2 0\n", 6, "not symmetric"},
	{head + "0 -3\n-3 0\n250\n", 7, "ends before block 1 of dense matrix 1"},
	{spellings["dense, bare"] + "1\n", 14, "goes on"},
	{gzipped(sample)[:12], 1, "damaged"},
	{gzipped(gzipped(sample)), 1, "compressed twice"},
	{"MATLAB 5.0 MAT-file", 1, "MATLAB"},
	{"\x00\x00\x00\x00", 1, "binary"},
	{spellings["UTF-16BE"] + "\x00", 9, "within a character"},
}

func TestFaults(t *testing.T) {
	for _, test := range faults {
		_, err := Read(strings.NewReader(test.text))
		var parse *ParseError
		if !errors.As(err, &parse) || parse.Line != test.line || !strings.Contains(parse.Cause, test.cause) {
			t.Errorf("%q: got %v, want line %d: …%s…", test.text, err, test.line, test.cause)
		}
	}
}

func TestDenseRowsThatAreValidEntries(t *testing.T) {
	const identity = "1 0 0 0 0\n0 1 0 0 0\n0 0 1 0 0\n0 0 0 1 0\n0 0 0 0 1\n"
	p, err := Read(strings.NewReader("1\n1\n5\n1\n" + strings.Repeat("1 1 1 1 1\n", 5) + identity))
	if err != nil {
		t.Fatal(err)
	}
	if len(p.C) != 15 || len(p.A[0]) != 5 {
		t.Errorf("got %v, want all ones and the identity", p)
	}
}

func TestCostsThatAreValidEntries(t *testing.T) {
	const five = "1 1 1 1 1\n"
	for _, costs := range []string{five + five, "{1 1 1\n" + five + "1 1}\n"} {
		p, err := Read(strings.NewReader("10\n1\n1\n" + costs + "2 1 1 1 3\n"))
		if err != nil || len(p.B) != 10 || len(p.A[0]) != 0 || len(p.A[1]) != 1 {
			t.Errorf("%q: got %v, %v", costs, p, err)
		}
	}
}

func TestNoVariables(t *testing.T) {
	want := &sdp.Problem{Cone: cone.Cone{{Order: 1}}, C: sdp.Matrix{{Value: 2}}}
	for _, costs := range []string{"", "\n", "{}\n"} {
		p, err := Read(strings.NewReader("0\n1\n1\n" + costs + "0 1 1 1 -2\n"))
		if diff := cmp.Diff(want, p, cmpopts.EquateEmpty()); err != nil || diff != "" {
			t.Errorf("%q: %v %s", costs, err, diff)
		}
	}
}

func TestReadFileNamesTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "broken.dat-s")
	if err := os.WriteFile(path, []byte(head+"?\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := ReadFile(path); err == nil || !strings.HasPrefix(err.Error(), path+": line 5: ") {
		t.Errorf("got %v", err)
	}
}

func TestErrorOfTheReaderIsKept(t *testing.T) {
	broken := errors.New("broken pipe")
	if _, err := Read(io.MultiReader(strings.NewReader(sample), iotest.ErrReader(broken))); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}

func TestClaimsAllocateNothing(t *testing.T) {
	for _, text := range []string{"10000000\n1\n1\n1\n", "1\n10000000\n1\n", "1\n1\n900000000\n1\n1 1 1 1 1\n", "1\n1\n900000000\n1\n{{1,2\n"} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _ = Read(strings.NewReader(text))
		runtime.ReadMemStats(&after)
		if n := after.TotalAlloc - before.TotalAlloc; n > 1<<20 {
			t.Errorf("%q allocates %d bytes", text, n)
		}
	}
}

// endless repeats its text for ever.
type endless struct {
	text string
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.at:])
	e.at = (e.at + n) % len(e.text)
	return n, nil
}

func TestEndlessInputEnds(t *testing.T) {
	if testing.Short() {
		t.Skip("reads 300 MB")
	}
	blanks := strings.Repeat(" ", 1<<20)
	for cause, text := range map[string]string{"longer than the limit": blanks, "expands": gzipped("*" + blanks + "\n")} {
		if _, err := Read(&endless{text: text}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want …%s…", err, cause)
		}
	}
}

// FuzzRead checks that any input gives an error with a line, or a valid problem
// that survives being written.
func FuzzRead(f *testing.F) {
	for _, text := range spellings {
		f.Add([]byte(text))
	}
	for _, test := range faults {
		f.Add([]byte(test.text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		p, err := Read(bytes.NewReader(text))
		if err != nil {
			checkParseError(t, err)
			return
		}
		checkRoundTrip(t, p)
	})
}

func checkParseError(t *testing.T, err error) {
	t.Helper()
	var parse *ParseError
	if !errors.As(err, &parse) || parse.Line < 1 || strings.ContainsAny(parse.Cause, "\n\r\x1b") {
		t.Fatalf("%q is not one line that names a line", err)
	}
}
