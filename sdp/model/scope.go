package model

import "sync"

// A scope is what a model had declared when it declared one variable or parameter. A model
// and its clones share the scopes from before they parted, and so can share expressions.
// Nil is the scope of a constant.
type scope struct {
	lineage               []*scope // all up to this one
	variables, parameters groups
	atoms                 *atoms
}

// within reports whether all that s has declared is in t too.
func (s *scope) within(t *scope) bool {
	return s == nil || t != nil && len(s.lineage) <= len(t.lineage) && t.lineage[len(s.lineage)-1] == s
}

// atoms numbers the atoms of a model and its clones. Making an expression changes no model,
// and may be done on any goroutine.
type atoms struct {
	mutex sync.Mutex
	list  []*atom
}

// add returns the coordinate of a new atom.
func (as *atoms) add(a *atom) int32 {
	as.mutex.Lock()
	defer as.mutex.Unlock()
	as.list = append(as.list, a)
	return -int32(len(as.list))
}

func (as *atoms) at(coordinate int32) *atom {
	as.mutex.Lock()
	defer as.mutex.Unlock()
	return as.list[-coordinate-1]
}
