package atomicfile

import (
	"os"
	"slices"
	"sync"
)

// staged lists the outputs that have hidden files. A signal ends the whole
// process, so the list is the whole process's. Its lock guards those files.
var staged struct {
	sync.Mutex
	outputs []*output
}

// Abort removes the hidden files of every set, and calls exit before any other
// can appear. A set that is being put in place is finished first.
func Abort(exit func()) {
	staged.Lock()
	defer staged.Unlock()
	for _, o := range staged.outputs {
		if o.file != nil {
			o.file.Close() // some systems remove no open file
		}
		o.removeHidden()
	}
	exit()
}

// create opens the temporary file.
func (o *output) create() (*os.File, error) {
	staged.Lock()
	defer staged.Unlock()
	f, err := os.OpenFile(o.sibling(), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	o.file, o.temporary = f, f.Name()
	staged.outputs = append(staged.outputs, o)
	return f, nil
}

func (o *output) clean() {
	staged.Lock()
	defer staged.Unlock()
	o.removeHidden()
	staged.outputs = slices.DeleteFunc(staged.outputs, func(other *output) bool { return other == o })
}

func (o *output) removeHidden() {
	for _, path := range []string{o.temporary, o.backup} {
		if path != "" {
			os.Remove(path)
		}
	}
}
