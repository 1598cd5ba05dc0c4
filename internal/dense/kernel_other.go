//go:build purego || !amd64

package dense

func vectorSets() []instructionSet { return nil }
