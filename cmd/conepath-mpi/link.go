//go:build !ownlibs

package main

// These are Debian's names. With the tag ownlibs, CC and CGO_LDFLAGS say where the libraries are.

// #cgo pkg-config: ompi-c scalapack-openmpi
import "C"
