package formula

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// The limits of Parse, far above any formula that a person would write.
const (
	maxLength = 1024 // bytes
	maxDepth  = 32   // brackets open at once
)

// A SyntaxError says where and why a string is not a formula.
type SyntaxError struct {
	// Column counts characters from 1. At the end of the string it is one more
	// than their number.
	Column int
	Reason string
}

func (e *SyntaxError) Error() string {
	return fmt.Sprintf("formula: column %d: %s", e.Column, e.Reason)
}

// Parse returns the map whose Φ is text, in the grammar that the package's
// overview gives. Its error is a [*SyntaxError]. The map is a [fmt.Stringer].
func Parse(text string) (centralmap.CentralMap, error) { return ParseWith(text, nil) }

// Params are the values of a formula's parameters, by name. A name is a letter, then
// any letters, digits and underscores. Before a bracket it is a function, so the
// parameter t and the transpose t(A) can share a formula. X, S, I, W and V are taken.
type Params map[string]float64

// ParseWith is [Parse] for a formula with parameters, which need not use them all. The
// map prints as the formula with their values written in.
func ParseWith(text string, params Params) (centralmap.CentralMap, error) {
	phi, filled, err := parse(text, params)
	if err != nil {
		return nil, err
	}
	return newMap(phi, filled), nil
}

func (params Params) check() error {
	for _, name := range slices.Sorted(maps.Keys(params)) {
		first, _ := utf8.DecodeRuneInString(name)
		switch _, taken := variables[name]; {
		case !unicode.IsLetter(first) || tokenLength(name) != len(name):
			return fmt.Errorf("formula: %q cannot name a parameter: take a letter, then letters, digits and _", name)
		case taken:
			return fmt.Errorf("formula: %s is a matrix, so it cannot name a parameter", name)
		case !dense.Finite(params[name]):
			return fmt.Errorf("formula: the parameter %s is %v, and must be finite", name, params[name])
		}
	}
	return nil
}

// MustParse is [Parse] for a formula in the program's source. It panics if text
// does not parse.
func MustParse(text string) centralmap.CentralMap {
	m, err := Parse(text)
	if err != nil {
		panic(err)
	}
	return m
}

var (
	variables = map[string]Expr{"X": primal, "S": dual, "I": I(), "W": W(primal, dual), "V": V(primal, dual)}
	functions = map[string]func(Expr) Expr{
		"t": Expr.T, "sym": Expr.Sym, "inv": Expr.Inv, "sqrt": Expr.Sqrt,
		"log": Expr.Log, "exp": Expr.Exp, "chol": Expr.Chol, "trace": Expr.Trace,
	}
)

// A parser descends through
//
//	sum     = product {("+" | "-") product}
//	product = factor {("*" | "/") factor}
//	factor  = {"+" | "-"} (number | parameter | variable | function "(" sum ["," sum] ")" | "(" sum ")")
//
// After its first error it sees only the end of the text.
type parser struct {
	text  string
	token string // empty at the end
	at    int    // the offset of token
	depth int
	err   error

	params Params
	filled strings.Builder // text[:copied], with the parameters' values in their places
	copied int
}

// parse returns the expression, and its text with the parameters' values written in.
func parse(text string, params Params) (Expr, string, error) {
	if err := params.check(); err != nil {
		return Expr{}, "", err
	}
	p := parser{text: text, params: params}
	if len(text) > maxLength {
		p.fail(maxLength, "a formula has at most %d bytes, and this one has %d", maxLength, len(text))
	}
	p.advance()
	phi := p.sum()
	p.expect("", "an operator")
	return phi, strings.Join(strings.Fields(p.filled.String()+text[p.copied:]), " "), p.err
}

func (p *parser) sum() Expr {
	e := p.product()
	for p.token == "+" || p.token == "-" {
		combine := Expr.Add
		if p.token == "-" {
			combine = Expr.Sub
		}
		at := p.advance()
		e = p.checked(at, combine(e, p.product()))
	}
	return e
}

func (p *parser) product() Expr {
	e := p.factor()
	for p.token == "*" || p.token == "/" {
		combine := Expr.Mul
		if p.token == "/" {
			combine = Expr.Div
		}
		at := p.advance()
		e = p.checked(at, combine(e, p.factor()))
	}
	return e
}

func (p *parser) factor() Expr {
	negative := false
	for p.token == "+" || p.token == "-" {
		negative = negative != (p.token == "-")
		p.advance()
	}
	e := p.operand()
	if negative {
		return e.Scale(-1).written(productLevel, "-"+e.operand(productLevel))
	}
	return e
}

func (p *parser) operand() Expr {
	token := p.token
	first, _ := utf8.DecodeRuneInString(token)
	variable, isVariable := variables[token]
	_, isParameter := p.params[token]
	called := strings.HasPrefix(strings.TrimSpace(p.text[p.at+len(token):]), "(")
	switch {
	case isParameter && !called:
		return p.parameter()
	case token == "t" && !called:
		p.fail(p.at, "the parameter t has no value; for the transpose, write t(A)")
	case isVariable:
		p.advance()
		return variable
	case token == "(":
		p.open()
		defer p.close()
		return p.sum()
	case token == "pow":
		return p.power()
	case functions[token] != nil:
		at := p.advance()
		p.open()
		defer p.close()
		return p.checked(at, functions[token](p.sum()))
	case inNumber(first):
		c, err := strconv.ParseFloat(token, 64)
		if err != nil {
			p.fail(p.at, "%q is not a finite number", token)
		}
		p.advance()
		return Number(c)
	case unicode.IsLetter(first):
		p.fail(p.at, "unknown name %q: %s", token, advice(token))
	default:
		p.unexpected("a name, a number or a bracket")
	}
	return Expr{}
}

func (p *parser) parameter() Expr {
	value := Number(p.params[p.token])
	text := value.String()
	if text[0] == '-' {
		text = "(" + text + ")"
	}
	p.filled.WriteString(p.text[p.copied:p.at] + text)
	p.copied = p.at + len(p.token)
	p.advance()
	return value
}

func (p *parser) power() Expr {
	p.advance()
	p.open()
	defer p.close()
	base := p.sum()
	p.expect(",", `"," and the exponent of pow`)
	at := p.at
	exponent := p.sum().get()
	if exponent.op != opConstant || !exponent.scalar {
		p.fail(at, "the exponent of pow must be a constant number")
	}
	return p.checked(at, base.Pow(exponent.c))
}

// advice guesses what was meant by a name that is not known.
func advice(name string) string {
	upper, lower := strings.ToUpper(name), strings.ToLower(name)
	switch {
	case functions[lower] != nil || lower == "pow":
		return "write " + lower
	case strings.Trim(upper, "XSIWV") == "":
		return "write " + strings.Join(strings.Split(upper, ""), "*")
	}
	return "the names are X, S, I, W, V, t, sym, inv, sqrt, pow, log, exp, chol, trace, and any parameter that has a value"
}

func (p *parser) open() {
	if p.depth++; p.depth > maxDepth {
		p.fail(p.at, "brackets nest at most %d deep", maxDepth)
	}
	p.expect("(", `"("`)
}

func (p *parser) close() {
	p.depth--
	p.expect(")", `an operator or ")"`)
}

func (p *parser) expect(token, wanted string) {
	if p.token != token {
		p.unexpected(wanted)
	}
	p.advance()
}

func (p *parser) unexpected(wanted string) {
	switch p.token {
	case "":
		p.fail(p.at, "expected %s, found the end", wanted)
	case "^", "**":
		p.fail(p.at, "%q is not an operator: write pow(A, p)", p.token)
	case "'":
		p.fail(p.at, `"'" is not an operator: write t(A)`)
	default:
		p.fail(p.at, "expected %s, found %q", wanted, p.token)
	}
}

// checked turns a mistake in e into a syntax error at the given offset.
func (p *parser) checked(at int, e Expr) Expr {
	if err := e.get().err; err != nil {
		p.fail(at, "%v", err)
	}
	return e
}

func (p *parser) fail(at int, format string, args ...any) {
	if p.err == nil {
		p.err = &SyntaxError{Column: 1 + utf8.RuneCountInString(p.text[:at]), Reason: fmt.Sprintf(format, args...)}
	}
	p.token, p.at = "", len(p.text)
}

// advance moves to the next token, and returns the offset of the one it leaves.
func (p *parser) advance() int {
	left := p.at
	rest := strings.TrimLeftFunc(p.text[p.at+len(p.token):], unicode.IsSpace)
	p.at = len(p.text) - len(rest)
	p.token = rest[:tokenLength(rest)]
	return left
}

// tokenLength returns the number of bytes in the token with which s starts.
func tokenLength(s string) int {
	span := func(from int, in func(rune) bool) int { return len(s) - len(strings.TrimLeftFunc(s[from:], in)) }
	first, size := utf8.DecodeRuneInString(s)
	switch {
	case unicode.IsLetter(first):
		return span(0, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' })
	case inNumber(first):
		n := span(0, inNumber)
		for _, mark := range []string{"e+", "e-", "e", "E+", "E-", "E"} {
			if digits := n + len(mark); strings.HasPrefix(s[n:], mark) && span(digits, inNumber) > digits {
				return span(digits, inNumber)
			}
		}
		return n
	case strings.HasPrefix(s, "**"):
		return 2
	}
	return size
}

func inNumber(r rune) bool { return '0' <= r && r <= '9' || r == '.' }
