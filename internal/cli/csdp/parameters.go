package csdp

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/conepath/conepath/internal/linalg/host/text"
)

// ParameterFile is read from the working folder, if it is there.
const ParameterFile = "param.csdp"

// Parameters are those of CSDP's that say what to find and to print, under its names.
type Parameters struct {
	AxTol, AtyTol, ObjTol float64
	UseXZGap              bool
	MaxIter, PrintLevel   int
}

// Defaults returns the parameters of a run without a file.
func Defaults() Parameters {
	return Parameters{AxTol: 1e-8, AtyTol: 1e-8, ObjTol: 1e-8, UseXZGap: true, MaxIter: 100, PrintLevel: 1}
}

// Read sets the parameters that the lines "key=value" of r name. Nothing is an error, as CSDP has
// it, so there is a note for each line that is passed over.
func (p *Parameters) Read(r io.Reader) (notes []string) {
	const mostLines, mostBytes = 1000, 1 << 20
	r, err := text.Decode(r)
	if err != nil {
		return []string{fmt.Sprintf("%s is ignored: %v", ParameterFile, err)}
	}
	data, err := io.ReadAll(io.LimitReader(r, mostBytes))
	if err != nil {
		return []string{fmt.Sprintf("%s is ignored: %v", ParameterFile, err)}
	}
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data)), "\n")
	if len(lines) > mostLines || len(data) == mostBytes {
		return []string{ParameterFile + " is ignored: it is far too long for a list of parameters"}
	}
	for i, line := range lines {
		if line, _, _ = strings.Cut(line, "#"); strings.TrimSpace(line) == "" {
			continue
		}
		if err := p.set(line); err != nil { // no word of the file is printed, since clients search for theirs
			notes = append(notes, fmt.Sprintf("%s: line %d is ignored: %v", ParameterFile, i+1, err))
		}
	}
	return notes
}

func (p *Parameters) set(line string) error {
	key, word, found := strings.Cut(strings.ToLower(line), "=")
	if !found {
		return errors.New("it has no =")
	}
	key = strings.TrimSpace(key)
	value, err := strconv.ParseFloat(strings.TrimSpace(word), 64)
	if err != nil {
		value = math.NaN()
	}
	whole := int(min(value, math.MaxInt32))
	switch key {
	case "axtol", "atytol", "objtol":
		if !(value > 0) {
			return fmt.Errorf("%s must be a positive number, such as 1.0e-8", key)
		}
	case "maxiter", "printlevel", "usexzgap":
		if !(value >= 0) || value != math.Trunc(value) {
			return fmt.Errorf("%s must be a whole number, from 0 up", key)
		}
	}
	switch key {
	case "axtol":
		p.AxTol = value
	case "atytol":
		p.AtyTol = value
	case "objtol":
		p.ObjTol = value
	case "maxiter":
		p.MaxIter = whole
	case "printlevel":
		p.PrintLevel = whole
	case "usexzgap":
		p.UseXZGap = whole != 0
	case "pinftol", "dinftol", "minstepfrac", "maxstepfrac", "minstepp", "minstepd", "tweakgap", "affine", "fastmode", "perturbobj":
		// They tune CSDP's own method.
	default:
		return errors.New("CSDP has no such parameter")
	}
	return nil
}
