package scan

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxWords is more than any line has that [Words] is meant for.
const maxWords = 8

// Words reads text as lines of a few words between blanks, with comments from # on.
type Words struct {
	Lines
	// Line holds the words of the current line, up to maxWords. They are valid until the next.
	Line [][]byte
}

// Next advances to the next line that has a word.
func (w *Words) Next() bool {
	for {
		line, ok := w.Read()
		if !ok || len(line) > LongLine && !w.CanLend(4*len(line)) { // for the copies of a number
			return false
		}
		line, _, _ = bytes.Cut(line, []byte{'#'})
		w.Line = w.Line[:0]
		for word := range bytes.FieldsFuncSeq(line, isBlank) {
			if w.Line = append(w.Line, word); len(w.Line) == maxWords {
				break
			}
		}
		if len(w.Line) > 0 {
			return true
		}
	}
}

// isBlank includes a stray byte-order mark, and the character that ends a DOS file.
func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == 0x1a }

// Fail returns an error at the current line, unless the text has one already.
func (w *Words) Fail(format string, args ...any) error {
	if w.Err != nil {
		return w.Err
	}
	return w.errorAt(w.Number, fmt.Errorf(format, args...))
}

// Quote returns the start of word i, for a message.
func (w *Words) Quote(i int) string {
	const longest = 24
	if word := w.Line[i]; len(word) > longest {
		return fmt.Sprintf("%q…", word[:longest])
	}
	return fmt.Sprintf("%q", w.Line[i])
}

// Value returns word i as a finite number. It mends a typographic minus in the word.
func (w *Words) Value(i int, what string) (float64, error) {
	word := w.Line[i]
	if v, n, _ := Number(word); n == len(word) {
		return v, nil
	}
	if bytes.ContainsRune(word, '−') {
		w.Line[i] = bytes.ReplaceAll(word, []byte("−"), []byte("-"))
		return w.Value(i, what)
	}
	advice := ""
	switch start := strings.ToLower(strings.TrimLeft(string(word[:min(len(word), utf8.UTFMax)]), "+-")); {
	case strings.HasPrefix(start, "nan"), strings.HasPrefix(start, "inf"):
		advice = ": every number must be finite"
	case bytes.ContainsRune(word, ','):
		advice = ": separate numbers with blanks, and write decimals with a point"
	case start != "" && IsDigit(start[0]):
		advice = ", which is malformed or too large"
	}
	return 0, w.Fail("expected %s, found %s%s", what, w.Quote(i), advice)
}

// Whole returns word i as a whole number from low to high.
func (w *Words) Whole(i int, what string, low, high int) (int, error) {
	switch v, err := w.Value(i, what); {
	case err != nil:
		return 0, err
	case high < low:
		return 0, w.Fail("found %.15g for %s, and the problem has none", v, what)
	case v != math.Trunc(v) || v < float64(low) || v > float64(high):
		return 0, w.Fail("found %.15g for %s, which must be a whole number from %d to %d", v, what, low, high)
	default:
		return int(v), nil
	}
}

// Normalize returns a well-formed number in Go's syntax, cut to [MaxDigits], with the number of
// its significant digits and the power of ten of the first.
func Normalize(word []byte) (text string, digits, leading int) {
	all, power := Significand(nil, word)
	if len(all) == 0 {
		return "0", 0, 0
	}
	sign, kept := "", all[:min(len(all), MaxDigits)]
	if word[0] == '-' {
		sign = "-"
	}
	return fmt.Sprintf("%s%se%d", sign, kept, power+len(all)-len(kept)), len(all), power + len(all) - 1
}
