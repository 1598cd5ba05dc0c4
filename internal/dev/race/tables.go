package main

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

// A table is printed in Markdown, with its columns aligned so that it reads as
// plain text too. The first column is text, and the others are numbers.
type table struct {
	w      io.Writer
	widths []int
}

// newTable prints the heading of a table that is wide enough for the rows.
func newTable(w io.Writer, heading []string, rows [][]string, leastWidth int) table {
	t := table{w: w, widths: make([]int, len(heading))}
	rule := make([]string, len(heading))
	for k, name := range heading {
		t.widths[k] = max(leastWidth, utf8.RuneCountInString(name))
		for _, cells := range rows {
			if k < len(cells) {
				t.widths[k] = max(t.widths[k], utf8.RuneCountInString(cells[k]))
			}
		}
		rule[k] = strings.Repeat("-", t.widths[k]-1) + ":"
	}
	rule[0] = strings.Repeat("-", t.widths[0])
	t.print(heading)
	t.print(rule)
	return t
}

// newLiveTable starts a table of problems whose rows are still to come.
func newLiveTable(w io.Writer, problems []problem, heading []string) table {
	var names [][]string
	for _, p := range problems {
		names = append(names, []string{p.name})
	}
	return newTable(w, heading, names, len("(0.0123)"))
}

func (t table) print(cells []string) {
	line := fmt.Sprintf("| %-*s |", t.widths[0], cells[0])
	for k, cell := range cells[1:] {
		line += fmt.Sprintf(" %*s |", t.widths[k+1], cell)
	}
	fmt.Fprintln(t.w, line)
}

func printTable(w io.Writer, title string, heading []string, rows [][]string) {
	if len(rows) == 0 {
		return
	}
	fmt.Fprintf(w, "%s\n\n", title)
	t := newTable(w, heading, rows, len("--:"))
	for _, cells := range rows {
		t.print(cells)
	}
	fmt.Fprintln(w)
}
