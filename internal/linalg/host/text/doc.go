// Package text is where text enters and leaves the process: [Decode] reads a file however
// it was saved, [Printable] keeps foreign text from steering a terminal, and [Number]
// carries any float64 through JSON.
package text
