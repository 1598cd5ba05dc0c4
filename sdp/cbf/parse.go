package cbf

import (
	"bytes"
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/conepath/conepath/internal/problem/scan"
)

// A parser reads a program, keyword by keyword.
type parser struct {
	scan.Words
	program
	keyword string         // the current one
	seen    map[string]int // the line of each
	inexact bool           // a number is too long for exact arithmetic
}

// coordinates gives, for each keyword of coefficients, what its lines index before their value:
// a scalar row (i) or variable (j), or a matrix row (I) or variable (J), whose entry comes last.
var coordinates = map[string]string{
	"OBJACOORD": "j", "OBJFCOORD": "J", "ACOORD": "ij", "BCOORD": "i", "FCOORD": "iJ", "HCOORD": "Ij", "DCOORD": "I",
}

// refusals gives the cause for each keyword that is not supported.
var refusals = map[string]string{
	"INT":       "integer variables are not supported: remove the section to solve the relaxation",
	"CHANGE":    "a sequence of problems is not supported: put each in a file of its own",
	"POWCONES":  "power cones are not supported",
	"POW*CONES": "power cones are not supported",
}

func (p *parser) parse() error {
	p.seen = map[string]int{}
	for p.Next() {
		previous := p.keyword
		p.keyword = string(p.Line[0][:min(len(p.Line[0]), 32)])
		switch {
		case previous == "" && p.keyword != "VER":
			return p.Fail("a CBF file starts with VER, and not %s", p.Quote(0))
		case strings.ContainsAny(p.keyword[:1], "0123456789+-."):
			return p.Fail("expected a keyword, found %s: %s has more lines than it says", p.Quote(0), previous)
		case len(p.Line) > 1:
			return p.Fail("a keyword stands alone on its line, and %s follows %s", p.Quote(1), p.Quote(0))
		case p.seen[p.keyword] > 0:
			return p.Fail("%s is given twice, here and on line %d", p.keyword, p.seen[p.keyword])
		}
		p.seen[p.keyword] = p.Number
		if err := p.section(); err != nil {
			return err
		}
	}
	switch {
	case p.Err != nil || len(p.seen) == 0:
		return p.Fail("the file is empty")
	case p.seen["OBJSENSE"] == 0:
		return p.Fail("the file has no OBJSENSE")
	case p.vars.scalars == 0 && len(p.vars.matrices) == 0:
		return p.Fail("the file has no variables: VAR or PSDVAR declares them")
	}
	return p.tidy()
}

func (p *parser) section() error {
	if indices, ok := coordinates[p.keyword]; ok {
		return p.list("entries", scan.MaxEntries-len(p.terms), func() error { return p.term(indices) })
	}
	if cause, ok := refusals[p.keyword]; ok {
		if line := p.Number; p.keyword == "CHANGE" || !p.Next() || len(p.Line) > 2 || string(p.Line[0]) != "0" {
			return errorAt(line, fmt.Errorf("%s: %s", p.keyword, cause))
		}
		return nil // a list of none
	}
	switch p.keyword {
	case "VER":
		_, err := p.count("the version", 1, 3)
		return err
	case "OBJSENSE":
		return p.sense()
	case "VAR":
		return p.cones(&p.vars)
	case "CON":
		return p.cones(&p.rows)
	case "PSDVAR":
		return p.matrices(&p.vars)
	case "PSDCON":
		return p.matrices(&p.rows)
	case "OBJBCOORD":
		return p.objectiveConstant()
	}
	return p.Fail("%s is no keyword of CBF, versions 1 to 3", p.Quote(0))
}

// line advances to a line of so many words.
func (p *parser) line(words int, what string) error {
	if !p.Next() {
		return p.Fail("the file ends within %s, before %s", p.keyword, what)
	}
	if len(p.Line) != words {
		return p.Fail("%s needs %s here, and the line has %d words, from %s on", p.keyword, what, len(p.Line), p.Quote(0))
	}
	return nil
}

// count reads a line of one whole number.
func (p *parser) count(what string, low, high int) (int, error) {
	if err := p.line(1, what); err != nil {
		return 0, err
	}
	return p.Whole(0, what, low, high)
}

// list reads a count, and calls item so many times.
func (p *parser) list(items string, most int, item func() error) error {
	n, err := p.count("the number of "+items, 0, most)
	for ; err == nil && n > 0; n-- {
		err = item()
	}
	return err
}

func (p *parser) sense() error {
	if err := p.line(1, "MIN or MAX"); err != nil {
		return err
	}
	sense := string(p.Line[0])
	if p.maximize = sense == "MAX"; !p.maximize && sense != "MIN" {
		return p.Fail("expected MIN or MAX, found %s", p.Quote(0))
	}
	return nil
}

func (p *parser) cones(a *axis) error {
	if len(p.terms) > 0 {
		return p.Fail("%s must come before the coefficients", p.keyword)
	}
	if err := p.line(2, "the numbers of scalars and of cones"); err != nil {
		return err
	}
	total, err1 := p.Whole(0, "the number of scalars", 0, scan.MaxOrder)
	count, err2 := p.Whole(1, "the number of cones", 0, scan.MaxCount)
	if err := cmp.Or(err1, err2); err != nil {
		return err
	}
	for range count {
		g, err := p.cone(total - a.scalars)
		if err != nil {
			return err
		}
		if g.first = int32(a.scalars); g.order > 0 && !scan.Push(&p.Room, scan.ForHeader, &a.cones, g) {
			return p.Err
		}
		a.scalars += int(g.order)
	}
	if a.scalars != total {
		return p.Fail("the cones of %s have %d scalars, and it says %d", p.keyword, a.scalars, total)
	}
	return nil
}

// cone reads the name and the length of one, which is to fit in what is left.
func (p *parser) cone(left int) (group, error) {
	if err := p.line(2, "a cone and its length"); err != nil {
		return group{}, err
	}
	name := p.Line[0]
	d := domain(slices.Index(domainNames[:], string(name)))
	switch {
	case bytes.HasPrefix(name, []byte("EXP")):
		return group{}, p.Fail("exponential cones, such as %s, are not supported", p.Quote(0))
	case bytes.Contains(name, []byte("POW")):
		return group{}, p.Fail("power cones, such as %s, are not supported", p.Quote(0))
	case d < 0:
		return group{}, p.Fail("expected one of the cones %s, found %s", strings.Join(domainNames[:], ", "), p.Quote(0))
	}
	n, err := p.Whole(1, "the length of a cone", 0, scan.MaxOrder)
	switch {
	case err != nil:
		return group{}, err
	case n > left:
		return group{}, p.Fail("the cones of %s have more scalars than it says", p.keyword)
	case n == 1 && d == rotated:
		return group{}, p.Fail("a QR cone has at least 2 scalars")
	case n == 1 && d == quadratic:
		d = positive
	}
	return group{domain: d, order: int32(n)}, nil
}

func (p *parser) matrices(a *axis) error {
	rows := 0
	return p.list("matrices", scan.MaxCount, func() error {
		n, err := p.count("the order of a matrix", 1, scan.MaxOrder)
		if rows += n; rows > scan.MaxOrder {
			return p.Fail("the matrices have more than the limit of %d rows", scan.MaxOrder)
		}
		scan.Push(&p.Room, scan.ForHeader, &a.matrices, group{domain: semidefinite, order: int32(n)})
		return cmp.Or(err, p.Err)
	})
}

// value reads word i. It also returns the decimal, if the float64 does not determine that.
func (p *parser) value(i int) (v float64, long string, err error) {
	if v, err = p.Value(i, "a value"); err != nil || !scan.MayBeLong(len(p.Line[i]), v) {
		return v, "", err
	}
	long, digits, leading := scan.Normalize(p.Line[i])
	if digits > scan.MaxDigits || leading < scan.LeastExactPower {
		p.inexact = true
	} else if scan.IsLong(digits, leading) {
		return v, long, nil
	}
	return v, "", nil
}

func (p *parser) objectiveConstant() error {
	if err := p.line(1, "one value"); err != nil {
		return err
	}
	v, long, err := p.value(0)
	if long != "" {
		p.constant, _ = new(big.Rat).SetString(long)
	} else if v != 0 {
		p.constant = new(scan.Shortest).Of(v)
	}
	return err
}

// term reads a line of coefficients with the given indices.
func (p *parser) term(indices string) (err error) {
	words := len(indices) + 1
	if strings.ContainsAny(indices, "IJ") {
		words += 2
	}
	if err := p.line(words, [...]string{2: "an index and a value", "2 indices and a value", "3 indices and a value", "4 indices and a value"}[words]); err != nil {
		return err
	}
	t := term{row: one, variable: one, line: int32(p.Number)}
	for i, index := range indices {
		switch index {
		case 'i':
			t.row, err = p.scalar(&p.rows, i, "a row of CON")
		case 'j':
			t.variable, err = p.scalar(&p.vars, i, "a variable of VAR")
		case 'I':
			t.row, err = p.entry(&p.rows, i, len(indices), "a matrix of PSDCON")
		case 'J':
			t.variable, err = p.entry(&p.vars, i, len(indices), "a matrix of PSDVAR")
		}
		if err != nil {
			return err
		}
	}
	var long string
	if t.value, long, err = p.value(words - 1); long != "" && p.Take(float64(len(long)), scan.ForEntries) {
		scan.Push(&p.Room, scan.ForEntries, &p.decimals, long)
		t.long = int32(len(p.decimals))
	}
	scan.Push(&p.Room, scan.ForEntries, &p.terms, t)
	return cmp.Or(err, p.Err)
}

func (p *parser) scalar(a *axis, word int, what string) (cell, error) {
	i, err := p.Whole(word, what, 0, a.scalars-1)
	if err != nil {
		return one, err
	}
	return a.scalar(i), nil
}

// entry reads the number of a matrix from one word, and a row and a column from another on.
func (p *parser) entry(a *axis, word, rowWord int, what string) (cell, error) {
	k, err := p.Whole(word, what, 0, len(a.matrices)-1)
	if err != nil {
		return one, err
	}
	last := int(a.matrices[k].order) - 1
	row, err1 := p.Whole(rowWord, "a row of the matrix", 0, last)
	col, err2 := p.Whole(rowWord+1, "a column of the matrix", 0, last)
	return a.entry(k, row, col), cmp.Or(err1, err2)
}

// tidy sorts the terms, refuses repeats, and drops zeros.
func (p *parser) tidy() error {
	byPlace := func(s, t term) int {
		if order := s.row.compare(t.row); order != 0 {
			return order
		}
		return s.variable.compare(t.variable)
	}
	slices.SortFunc(p.terms, byPlace)
	for i := 1; i < len(p.terms); i++ {
		if s, t := p.terms[i-1], p.terms[i]; byPlace(s, t) == 0 {
			return errorAt(int(max(s.line, t.line)), fmt.Errorf(
				"this entry is given on line %d too: give each once, and one of a matrix in one triangle only", min(s.line, t.line)))
		}
	}
	p.terms = slices.DeleteFunc(p.terms, func(t term) bool { return t.value == 0 && t.long == 0 })
	return nil
}
