//go:build purego || !(amd64 || arm64)

package dense

func vectorSets() []instructionSet { return nil }
