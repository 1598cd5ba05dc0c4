// Package quote writes a name so that it stays text: in a terminal, a spreadsheet,
// Markdown and LaTeX. Names come from files and formulas, and may hold anything.
package quote

import (
	"fmt"
	"regexp"
	"strings"
	"sync"
	"unicode"

	"github.com/conepath/conepath/internal/linalg/host/text"
)

// Plain puts a name on one line, with an escape for each character that does not print.
func Plain(name string) string { return text.Printable(name, "") }

// value matches what a spreadsheet may take for a formula, a number, a truth value or a date.
var value = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(\PL|(true|false)\s*$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/., ]*\d[-/., \d]*$)`)
})

// CSV returns text as a field. Quotation marks alone do not keep a spreadsheet from
// evaluating it, so an apostrophe goes before any text that it might.
func CSV(name string) string {
	if name = Plain(name); value().MatchString(name) {
		name = "'" + name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

// Markdown escapes what would be markup within a line, and breaks up addresses that would be links.
func Markdown(name string) string {
	var b strings.Builder
	for _, r := range strings.TrimSpace(Plain(name)) {
		if strings.ContainsRune("\\`*_[]<>|&~$#@", r) {
			b.WriteByte('\\')
		}
		b.WriteRune(r)
	}
	return strings.NewReplacer("://", `\://`, "www.", `www\.`).Replace(b.String())
}

// LaTeX escapes text for a document with no packages. A character that its fonts lack is
// written as its code point.
func LaTeX(name string) string {
	commands := map[rune]string{
		'\\': `\textbackslash{}`, '^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '<': `$<$`, '>': `$>$`, '|': `$|$`,
		'"': `\texttt{"}`, 'κ': `$\kappa$`,
	}
	var b strings.Builder
	for _, r := range Plain(name) {
		switch {
		case commands[r] != "":
			b.WriteString(commands[r])
		case strings.ContainsRune("{}$&#_%", r):
			b.WriteString(`\` + string(r))
		case strings.ContainsRune("[*-`'", r): // an argument of the \\ before it, or half a ligature
			b.WriteString("{" + string(r) + "}")
		case r <= unicode.MaxASCII || 'À' <= r && r <= 'ÿ' && !strings.ContainsRune("ÐÞðþ×÷", r):
			b.WriteRune(r)
		default:
			fmt.Fprintf(&b, "{[}%U]", r)
		}
	}
	return b.String()
}
