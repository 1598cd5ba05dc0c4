package formula_test

import (
	"errors"
	"math"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/conepath/conepath/centralmap/formula"
)

func TestParseValues(t *testing.T) {
	for text, want := range map[string]float64{ // at X = 4, S = 9
		"X + S*2":                    22,
		"(X + S)*2":                  26,
		"X - S - 1":                  -6,
		"X/2/4":                      0.5,
		"X/(2/4)":                    8,
		"sym(-X*-S)":                 36,
		"- -+X":                      4,
		"1e1*X + .5 + 2.E-1":         40.7,
		"\tpow( X ,\n-1/2 )":         0.5,
		"pow(S, sqrt(1/4))":          3,
		"W":                          1.5,
		"V":                          6,
		"sym(t(chol(S)))*inv(I + I)": 1.5,
		"sym(exp(X)/exp(4)*log(S))":  math.Log(9),
		"S/trace(X) + pow(2, 3)":     10.25,

		strings.Repeat("(", 32) + "X" + strings.Repeat(")", 32): 4,
		strings.Repeat("-", 1023) + "X":                         -4,
	} {
		m, err := formula.Parse(text)
		if err != nil {
			t.Errorf("%q: %v", text, err)
			continue
		}
		if phi, err := m.Phi(diagonal(4), diagonal(9)); err != nil || math.Abs(phi.At(0, 0)-want) > 1e-13 {
			t.Errorf("%q is %v, %v; want %g", text, phi, err, want)
		}
	}
}

func TestParseErrors(t *testing.T) {
	for _, c := range []struct {
		text   string
		column int
		reason string
	}{
		{"", 1, "found the end"},
		{"X*", 3, "found the end"},
		{"X S", 3, `expected an operator, found "S"`},
		{"2X", 2, "expected an operator"},
		{"sym(X*S", 8, `or ")", found the end`},
		{"X)", 2, `found ")"`},
		{"sym(XS)", 5, "write X*S"},
		{"x*S", 1, "write X"},
		{"Sqrt(X)", 1, "write sqrt"},
		{"X + cos(S)", 5, `unknown name "cos": the names are`},
		{"sqrt X", 6, `expected "("`},
		{"sqrt(X, 2)", 7, `found ","`},
		{"pow(X)", 6, "the exponent of pow"},
		{"pow(X, trace(S))", 8, "must be a constant"},
		{"pow(X, I)", 8, "must be a constant"},
		{"pow(X, 1e4)", 8, "between -1000 and 1000"},
		{"V^2", 2, "write pow(A, p)"},
		{"V**2", 2, "write pow(A, p)"},
		{"X'*S", 2, "write t(A)"},
		{"X/S", 2, "multiply by inv(S)"},
		{"X/(1 - 1)", 2, "division by zero"},
		{"X*log(-1)", 3, "NaN"},
		{"1e999*X", 1, "not a finite number"},
		{"1.2.3", 1, "not a finite number"},
		{"trace(2)", 1, "trace takes a matrix"},
		{"\u00a0X·S", 3, `found "·"`},
		{"X\xff", 2, "expected an operator"},
		{strings.Repeat("t(", 33) + "X", 66, "at most 32 deep"},
		{strings.Repeat("X+", 1000) + "X", 1025, "at most 1024 bytes"},
	} {
		m, err := formula.Parse(c.text)
		var syntax *formula.SyntaxError
		if m != nil || !errors.As(err, &syntax) || syntax.Column != c.column || !strings.Contains(syntax.Reason, c.reason) {
			t.Errorf("%.40q: got %v, want column %d and %q", c.text, err, c.column, c.reason)
		}
	}
}

// FuzzParse checks that no string causes a panic, that an error points into the
// string, and that a value which comes without an error is finite.
func FuzzParse(f *testing.F) {
	for _, text := range samples {
		f.Add(text)
	}
	random := newRandom()
	at, a := pairs(random), randomSymmetric(random, 4)
	f.Fuzz(func(t *testing.T, text string) {
		m, err := formula.Parse(text)
		if err != nil {
			var syntax *formula.SyntaxError
			if !errors.As(err, &syntax) || syntax.Column < 1 || syntax.Column > 1+utf8.RuneCountInString(text) {
				t.Fatalf("bad error %v", err)
			}
			return
		}
		for _, p := range []pair{at[1], at[4]} {
			phi, err := m.Phi(p.x, p.s)
			if err != nil {
				continue
			}
			for _, v := range phi.RawSymmetric().Data {
				if math.IsNaN(v) || math.IsInf(v, 0) {
					t.Fatalf("Φ has the entry %g at the pair %q", v, p.name)
				}
			}
			if _, err := m.PhiX(p.x, p.s); err == nil {
				taylor(t, m, p.x, p.s, a, a)
			}
		}
	})
}
