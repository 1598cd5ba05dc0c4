package cli

import (
	"fmt"
	"math/rand/v2"
	"os"
	"sync"
)

// drafts are the files that are being written, each of which then takes the name of an
// output. They belong to the process, since a signal that ends it must remove them.
var drafts = draftSet{open: map[*os.File]bool{}}

type draftSet struct {
	mu   sync.Mutex
	open map[*os.File]bool
}

// create makes a draft in dir, which is empty or ends in a separator. The draft's name
// does not hold the output's, which may be as long as a name can be.
func (s *draftSet) create(dir string) (*os.File, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	draft, err := os.OpenFile(fmt.Sprintf("%sconepath-%08x.tmp", dir, rand.Uint32()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		s.open[draft] = true
	}
	return draft, err
}

func (s *draftSet) rename(draft *os.File, path string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	err := os.Rename(draft.Name(), path)
	if err == nil {
		delete(s.open, draft)
	}
	return err
}

// discard removes a draft, unless it has been renamed.
func (s *draftSet) discard(draft *os.File) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.remove(draft)
}

func (s *draftSet) remove(draft *os.File) {
	if s.open[draft] {
		draft.Close()
		os.Remove(draft.Name())
		delete(s.open, draft)
	}
}

// abandon removes every draft as the process ends. It keeps the lock, so that no other
// is made.
func (s *draftSet) abandon() {
	s.mu.Lock()
	for draft := range s.open {
		s.remove(draft)
	}
}
