package text

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/json"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
)

func packed(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, text) // a buffer takes everything
	w.Close()
	return out.String()
}

func in16(order binary.AppendByteOrder, text string) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

func decoded(r io.Reader) (string, error) {
	text, err := Decode(r)
	if err != nil {
		return "", err
	}
	all, err := io.ReadAll(text)
	return string(all), err
}

func TestEverySavingGivesTheSameText(t *testing.T) {
	const want = "{\"map\": \"Φ 𝐗\"}\r\n"
	little := in16(binary.LittleEndian, "\ufeff"+want)
	for name, file := range map[string]string{
		"plain":               want,
		"marked":              "\ufeff" + want,
		"UTF-16":              little,
		"UTF-16, big, bare":   in16(binary.BigEndian, want),
		"gzip of UTF-16":      packed(little),
		"gzip and one zero":   packed(want) + "\x00",
		"gzip and many zeros": packed(want) + strings.Repeat("\x00", 100_000),
		"gzip members":        packed("") + packed(want[:5]) + packed(want[5:]) + "\x00\x00\x00",
	} {
		for _, r := range []io.Reader{strings.NewReader(file), iotest.OneByteReader(strings.NewReader(file))} {
			if got, err := decoded(r); got != want || err != nil {
				t.Errorf("%s: got %q, %v", name, got, err)
			}
		}
	}
}

func TestDamagedGzipIsRefused(t *testing.T) {
	member := packed("1 2 3 4 5 6 7 8 9\n")
	files := []string{member + "junk", member + "\x00\x00" + member, member + "\x00x"}
	for cut := 2; cut < len(member); cut++ {
		files = append(files, member[:cut], member+member[:cut-1])
	}
	for _, file := range files {
		if got, err := decoded(strings.NewReader(file)); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("%q: got %q, %v", file, got, err)
		}
	}
}

func TestPrintable(t *testing.T) {
	for text, want := range map[string]string{
		"Φ(X) é\ufffd":     "Φ(X) é\ufffd",
		"a\x1b[2J\r\n\tb":  `a\u001b[2J\u000d\n` + "\tb",
		"\u009b\x9b\u202e": `\u009b\x9b\u202e`,
	} {
		if got := Printable(text, "\t"); got != want {
			t.Errorf("%q: got %q", text, got)
		}
	}
	const odd = "\\\x7f\u0085\u2066"
	quoted, err := json.Marshal(odd)
	var back string
	if err != nil || json.Unmarshal([]byte(Printable(string(quoted), "")), &back) != nil || back != odd {
		t.Errorf("in JSON, %q became %q", odd, back)
	}
}
