package text

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Printable returns s with an escape in the place of each character that would move a
// terminal's cursor, change its state or reorder its text, apart from those in keep.
// The escape of a character is also JSON's, such as \n or \u001b. That of a byte which
// is not UTF-8 is \x9b.
func Printable(s, keep string) string {
	var out strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&out, `\x%02x`, s[0])
		case !unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp), strings.ContainsRune(keep, r):
			out.WriteString(s[:size])
		case r == '\n':
			out.WriteString(`\n`)
		default:
			fmt.Fprintf(&out, `\u%04x`, r)
		}
		s = s[size:]
	}
	return out.String()
}
