package main

import (
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
)

// A row maps the columns of a table to its fields.
type row map[string]string

// number returns the field as a number, or NaN for "-" and the like.
func (r row) number(column string) float64 { return parseNumber(r[column]) }

func parseNumber(text string) float64 {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

// formatNumber formats v, and writes "-" for NaN.
func formatNumber(format string, v float64) string {
	if math.IsNaN(v) {
		return "-"
	}
	return fmt.Sprintf(format, v)
}

// readTable reads tab-separated rows under a line of column names, and the
// notes: the lines that start with "# ".
func readTable(path string, required ...string) (rows []row, notes []string, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	var columns []string
	for i, line := range strings.Split(string(text), "\n") {
		line = strings.TrimSuffix(line, "\r")
		fields := strings.Split(line, "\t")
		switch {
		case line == "":
		case strings.HasPrefix(line, "# "):
			notes = append(notes, line[2:])
		case columns == nil:
			columns = fields
		default:
			r := row{}
			for k := range min(len(columns), len(fields)) {
				r[columns[k]] = fields[k]
			}
			for _, column := range required {
				if r[column] == "" {
					return nil, nil, fmt.Errorf("%s: line %d has no %s", path, i+1, column)
				}
			}
			rows = append(rows, r)
		}
	}
	return rows, notes, nil
}
