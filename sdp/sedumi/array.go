package sedumi

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/conepath/conepath/internal/problem/scan"
)

// The classes of arrays. Those from classDouble to classUint64 are dense numbers.
const (
	classStruct = 2
	classSparse = 5
	classDouble = 6
	classUint64 = 15
	classOpaque = 17
)

// An array is the nonzeros of a matrix, dense or sparse.
type array struct {
	name       string
	class      int
	complex    bool
	rows, cols int
	flat       bool      // it has no third dimension
	parts      [2][]cell // real and imaginary
}

type cell struct {
	row, col int32
	value    float64
}

func (a *array) size() int64 { return int64(a.rows) * int64(a.cols) }

// heading reads what an array says before its data.
func (d *decoder) heading(e *element) (*array, error) {
	a := &array{class: classDouble, flat: true}
	if e.kind != typeMatrix {
		return nil, fmt.Errorf("expected an array, found an element of type %d: the file is damaged", e.kind)
	} else if e.N == 0 {
		return a, nil
	}
	_, err := d.numbers(e, func(i int64, v float64) error {
		if flags := int64(v); i == 0 {
			a.class, a.complex = int(flags&0xff), flags&0x800 != 0
		}
		return nil
	})
	if err == nil && a.class != classOpaque { // which has no dimensions
		_, err = d.numbers(e, func(i int64, v float64) error {
			switch {
			case !within(v, 0, math.MaxInt32):
				return fmt.Errorf("an array has the size %v: the file is damaged", v)
			case i == 0:
				a.rows = int(v)
			case i == 1:
				a.cols = int(v)
			case v != 1:
				a.flat = false
			}
			return nil
		})
	}
	if err != nil {
		return nil, err
	}
	name, err := d.text(e)
	a.name = string(name)
	return a, err
}

// within reports whether v is a whole number from low to high.
func within(v float64, low, high int) bool {
	return v >= float64(low) && v <= float64(high) && v == math.Trunc(v)
}

// data reads the numbers of an array, after its heading.
func (d *decoder) data(e *element, a *array) error {
	switch {
	case a.size() == 0 && a.class != classOpaque:
		return nil
	case a.class < classSparse || a.class > classUint64:
		return errors.New("it is not an array of numbers")
	case !a.flat:
		return errors.New("it has more than two dimensions")
	}
	count, place := a.size(), func(i int64) (row, col int32) { return int32(i % int64(a.rows)), int32(i / int64(a.rows)) }
	if a.class == classSparse {
		cells, err := d.pattern(e, a)
		if err != nil {
			return err
		}
		count, place = int64(len(cells)), func(i int64) (row, col int32) { return cells[i][0], cells[i][1] }
	}
	for part := range a.parts {
		if part == 1 && !a.complex {
			break
		}
		found, err := d.numbers(e, func(i int64, v float64) error {
			if v == 0 || i >= count { // a sparse array may have more room than entries
				return nil
			}
			row, col := place(i)
			if v-v != 0 {
				return fmt.Errorf("entry (%d,%d) is %v: every number must be finite", row+1, col+1, v)
			}
			if d.entries++; d.entries > scan.MaxEntries {
				return fmt.Errorf("the file has more than the limit of %d entries", scan.MaxEntries)
			}
			scan.Push(&d.Room, scan.ForEntries, &a.parts[part], cell{row, col, v})
			return nil
		})
		if err != nil {
			return err
		} else if found < count || found > count && a.class != classSparse {
			return fmt.Errorf("it has %d numbers for %d entries: the file is damaged", found, count)
		}
	}
	return nil
}

// pattern reads the row and the column of each entry of a sparse array.
func (d *decoder) pattern(r io.Reader, a *array) (cells [][2]int32, err error) {
	_, err = d.numbers(r, func(_ int64, row float64) error {
		if !within(row, 0, a.rows-1) {
			row = -1 // which is no fault in the room to spare
		}
		scan.Push(&d.Room, scan.ForEntries, &cells, [2]int32{int32(row)})
		return nil
	})
	if err != nil {
		return nil, err
	}
	damaged, used := errors.New("its sparse indices are out of range or out of order: the file is damaged"), 0
	starts, err := d.numbers(r, func(col int64, start float64) error {
		if !within(start, used, len(cells)) || col == 0 && start != 0 || col > int64(a.cols) {
			return damaged
		}
		for ; used < int(start); used++ {
			if cells[used][1] = int32(col - 1); cells[used][0] < 0 {
				return damaged
			}
		}
		return nil
	})
	if err == nil && starts != int64(a.cols)+1 {
		err = damaged
	}
	return cells[:used], err
}

// fields reads those of a struct that are wanted, after its heading, into arrays under names
// such as K.f.
func (d *decoder) fields(e *element, a *array, arrays map[string]*array) error {
	if a.class != classStruct || a.size() != 1 || !a.flat {
		return fmt.Errorf("%s is not one struct", a.name)
	}
	var length float64
	if _, err := d.numbers(e, func(_ int64, v float64) error { length = v; return nil }); err != nil {
		return err
	}
	names, err := d.text(e)
	if err != nil || len(names) == 0 {
		return err
	} else if !within(length, 1, len(names)) {
		return fmt.Errorf("the names of the fields of %s are damaged", a.name)
	}
	for name := range slices.Chunk(names, int(length)) {
		name, _, _ = bytes.Cut(name, []byte{0})
		field, err := d.next(e)
		if err != nil {
			return err
		}
		if full := a.name + "." + string(name); slices.Contains(coneFields, full) {
			value, err := d.heading(field)
			if err == nil {
				err = d.data(field, value)
			}
			if err != nil {
				return fmt.Errorf("%s: %w", full, err)
			}
			value.name, arrays[full] = full, value
		}
		if err := field.skip(); err != nil {
			return err
		}
	}
	return nil
}

// arrays reads the variables of a problem, and passes over all others.
func (d *decoder) arrays(r io.Reader) (map[string]*array, error) {
	arrays := map[string]*array{}
	return arrays, d.variables(r, func(e *element) (bool, error) {
		a, err := d.heading(e)
		switch {
		case err != nil || !slices.Contains([]string{"A", "At", "b", "c", "C", "K"}, a.name):
			return false, err
		case arrays[a.name] != nil:
			return false, fmt.Errorf("the file has two variables named %s", a.name)
		}
		if arrays[a.name] = a; a.name == "K" {
			return true, d.fields(e, a, arrays)
		}
		if err := d.data(e, a); err != nil {
			return false, fmt.Errorf("%s: %w", a.name, err)
		}
		return true, nil
	})
}
