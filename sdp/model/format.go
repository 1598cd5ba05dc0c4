package model

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// An expression prints so many rows, columns and terms of an entry, and functions so deeply nested.
const shownRows, shownTerms, shownDepth = 6, 8, 2

// String writes a as a formula, such as "[2 x0[0] - 1; x0[1] + p0 x1]". The variables are x0, x1, …
// and the parameters p0, p1, …, in the order of their declaration. Rows end in semicolons. A large
// matrix or a long sum is cut short with "…".
func (a Expr) String() string { return a.format(shownDepth) }

func (a Expr) format(depth int) string {
	switch a = a.asBound(); {
	case a.err != nil:
		return "mistake: " + a.err.Error()
	case a.shapeless():
		return "0"
	case depth < 0:
		return "…"
	case a.body.variable != nil:
		return fmt.Sprint("x", a.scope.variables.find(int32(a.body.variable.first)), a.suffix())
	case a.body.parameter != nil:
		return fmt.Sprint("p", len(a.scope.parameters)-1, a.suffix())
	}
	text := list(a.rows, shownRows, "; ", func(i int) string {
		return list(a.cols, shownRows, ", ", func(j int) string {
			return a.scope.formatSum(a.body.appendRow(nil, int32(i), int32(j), int32(j+1)), depth)
		})
	})
	switch {
	case a.isNumber():
		return text
	case max(a.rows, a.cols) > shownRows:
		return "[" + text + "]" + a.suffix()
	}
	return "[" + text + "]"
}

func (a Expr) suffix() string {
	if a.isNumber() {
		return ""
	}
	return " (" + a.shape() + ")"
}

// list joins the first items of n.
func list(n, shown int, separator string, item func(int) string) string {
	var items []string
	for i := range min(n, shown) {
		items = append(items, item(i))
	}
	if n > shown {
		items = append(items, "…")
	}
	return strings.Join(items, separator)
}

// formatSum writes the terms of an entry: variables, then functions, then constants.
func (s *scope) formatSum(terms []term, depth int) string {
	if len(terms) == 0 {
		return "0"
	}
	atoms, constants := 0, 0
	for _, t := range terms {
		if t.coordinate < 0 {
			atoms++
		} else if t.coordinate == constant {
			constants++
		}
	}
	variables := len(terms) - atoms - constants
	text := list(len(terms), shownTerms, " + ", func(i int) string {
		switch {
		case i < variables:
			return s.formatTerm(terms[atoms+constants+i], depth)
		case i < variables+atoms:
			return s.formatTerm(terms[variables+atoms-1-i], depth)
		}
		return s.formatTerm(terms[i-variables], depth)
	})
	return strings.ReplaceAll(text, " + -", " - ")
}

func (s *scope) formatTerm(t term, depth int) string {
	var factors []string
	if p := t.symbol.parameter(); p != constant {
		factors = append(factors, s.parameters.name("p", p))
	}
	if t.coordinate > 0 {
		factors = append(factors, s.variables.name("x", t.coordinate))
	} else if t.coordinate < 0 {
		at := s.atoms.at(t.coordinate)
		if t.value *= at.sign; at.sign < 0 {
			factors = append(factors, at.name+"("+at.a.Scale(-1).format(depth-1)+")")
		} else {
			factors = append(factors, at.name+"("+at.a.format(depth-1)+")")
		}
	}
	number := strconv.FormatFloat(t.value, 'g', 6, 64)
	switch {
	case t.symbol.isImaginary():
		number += "i"
	case math.Abs(t.value) == 1 && len(factors) > 0:
		return strings.TrimSuffix(number, "1") + strings.Join(factors, " ")
	}
	return strings.Join(append([]string{number}, factors...), " ")
}

// name returns what coordinate k is called.
func (gs groups) name(letter string, k int32) string {
	index := gs.find(k)
	g, name := &gs[index], fmt.Sprint(letter, index)
	i, j, im := g.position(int(k))
	switch {
	case g.size() == 1:
		return name
	case g.cols == 1:
		return fmt.Sprintf("%s[%d]", name, i)
	case im:
		return fmt.Sprintf("Im %s[%d,%d]", name, j, i)
	case g.complex && i != j:
		return fmt.Sprintf("Re %s[%d,%d]", name, j, i)
	}
	return fmt.Sprintf("%s[%d,%d]", name, i, j)
}
