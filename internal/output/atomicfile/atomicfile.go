// Package atomicfile writes a set of output files whole or not at all.
//
// Each output goes to a temporary file beside its target, and all are renamed
// into place at the end. If one rename fails, the earlier ones are undone.
// Output for a device or a pipe waits in memory until then. stream.go has the exceptions.
package atomicfile

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Set is a group of outputs that appear together.
type Set struct {
	// Durable puts each file on the disk before it replaces the old one, so that one of them survives a loss of power.
	Durable bool

	inputs  []fs.FileInfo
	outputs []*output
}

type output struct {
	path   string      // as the user gave it
	target string      // with links followed
	old    fs.FileInfo // nil for a new file

	temporary, backup string
	placed            bool
	isPublished       bool     // it was put in place ahead of its set, and stays
	file              *os.File // the temporary one

	held   *bytes.Buffer // the content for a device, and nil for a file
	stream *os.File      // standard output or error, when the path leads there
}

// New returns an empty set that refuses to overwrite any of the inputs. The
// input "-" is standard input.
func New(inputs ...string) *Set {
	s := &Set{}
	for _, path := range inputs {
		info, err := os.Stat(path)
		if path == "-" {
			info, err = os.Stdin.Stat()
		}
		if err == nil && info.Mode().IsRegular() {
			s.inputs = append(s.inputs, info)
		}
	}
	return s
}

// Check reports, before any long work, whether all the paths could be written.
// It ignores empty paths.
func (s *Set) Check(paths ...string) error {
	trial := &Set{inputs: s.inputs}
	defer trial.Discard()
	for _, path := range paths {
		if path == "" {
			continue
		}
		if err := trial.Write(path, func(io.Writer) error { return nil }); err != nil {
			return err
		}
	}
	return nil
}

// Write adds an output with the content that fill writes, compressed when the path
// ends in ".gz", ".xz" or ".zst". The path "-" is standard output. After an error
// the output is not in the set.
func (s *Set) Write(path string, fill func(io.Writer) error) error {
	o, err := s.locate(path)
	if err != nil {
		return failed(path, err)
	}
	if o.held != nil {
		err = o.encode(o.held, fill)
	} else {
		err = o.stage(fill, s.Durable)
	}
	if err != nil {
		o.clean()
		return failed(path, err)
	}
	s.outputs = append(s.outputs, o)
	return nil
}

// failed names the user's path in place of a temporary one.
func failed(path string, err error) error {
	switch e := err.(type) {
	case *fs.PathError:
		err = e.Err
	case *os.LinkError:
		err = e.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}

func (s *Set) locate(path string) (*output, error) {
	o := &output{path: path}
	old, err := os.Stat(path)
	if path == "-" {
		old, err = os.Stdout.Stat()
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if o.old = old; err == nil {
		same := func(info fs.FileInfo) bool { return os.SameFile(info, old) }
		if slices.ContainsFunc(s.inputs, same) {
			return nil, errors.New("refusing to overwrite an input")
		}
		if old.IsDir() {
			return nil, errors.New("is a directory")
		}
		for _, stream := range []*os.File{os.Stderr, os.Stdout} {
			if info, err := stream.Stat(); path == "-" || err == nil && same(info) {
				o.stream = stream
			}
		}
		if o.stream != nil || !old.Mode().IsRegular() || strings.HasPrefix(path, "/dev/fd/") {
			o.held = new(bytes.Buffer)
			return o, nil
		}
		if old.Mode().Perm()&0o222 == 0 {
			return nil, errors.New("is read-only")
		}
	}
	if o.target, err = follow(path); err != nil {
		return nil, err
	}
	for _, other := range s.outputs {
		if other.target == o.target {
			return nil, fmt.Errorf("is the same file as the output %s", other.path)
		}
	}
	return o, nil
}

// follow returns the absolute path behind all links, even when the last one
// dangles. The caller has ruled out a loop.
func follow(path string) (string, error) {
	for {
		folder, name := filepath.Split(path)
		if name == "" {
			return "", errors.New("is not the name of a file")
		}
		folder, err := filepath.EvalSymlinks(folder + ".")
		if err != nil {
			return "", err
		}
		path = filepath.Join(folder, name)
		link, err := os.Readlink(path)
		if err != nil {
			return filepath.Abs(path)
		}
		if path = link; !filepath.IsAbs(link) {
			path = folder + string(filepath.Separator) + link
		}
	}
}

func (o *output) sibling() string {
	return filepath.Join(filepath.Dir(o.target), ".uqp-"+rand.Text()[:12]+".tmp")
}

func (o *output) stage(fill func(io.Writer) error, durable bool) error {
	f, err := o.create()
	if err != nil {
		return err
	}
	defer func() { o.file.Close() }()
	if o.old != nil {
		f.Chmod(o.old.Mode().Perm()) // some file systems have no modes to keep
	}
	if err := o.encode(f, fill); err != nil {
		return err
	}
	if durable {
		if err := o.sync(); err != nil {
			return err
		}
	}
	return o.file.Close()
}

func (o *output) encode(w io.Writer, fill func(io.Writer) error) error {
	s := &stream{output: o, to: w}
	if err := s.begin(); err != nil {
		return err
	}
	if err := fill(s); err != nil {
		return err
	}
	return s.finish()
}

// Commit puts every output in place, or leaves every file as it was. Devices
// come last, since what they were sent cannot be taken back.
func (s *Set) Commit() error {
	defer s.Discard()
	if err := s.placeAll(); err != nil {
		return err
	}
	for _, o := range s.outputs {
		if err := o.send(); err != nil {
			staged.Lock()
			defer staged.Unlock()
			s.undoAll()
			return failed(o.path, err)
		}
	}
	return nil
}

// placeAll is one step as far as [Abort] can tell.
func (s *Set) placeAll() error {
	staged.Lock()
	defer staged.Unlock()
	for _, o := range s.outputs {
		if err := o.place(); err != nil {
			s.undoAll()
			return failed(o.path, err)
		}
	}
	return nil
}

func (s *Set) undoAll() {
	for _, o := range s.outputs {
		o.undo()
	}
}

func (o *output) place() error {
	if o.held != nil || o.isPublished {
		return nil
	}
	if info, err := os.Lstat(o.target); err == nil && info.Mode().IsRegular() {
		backup := o.sibling()
		if os.Link(o.target, backup) != nil { // not every file system has hard links
			if err := os.Rename(o.target, backup); err != nil {
				return err
			}
		}
		o.backup = backup
	}
	if err := os.Rename(o.temporary, o.target); err != nil {
		return err
	}
	o.temporary, o.placed = "", true
	return nil
}

func (o *output) send() error {
	if o.held == nil {
		return nil
	}
	return o.withDevice(func(device io.Writer) error {
		_, err := o.held.WriteTo(device)
		return err
	})
}

func (o *output) withDevice(use func(io.Writer) error) error {
	if o.stream != nil {
		return use(o.stream)
	}
	f, err := os.OpenFile(o.path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	defer f.Close()
	return use(f)
}

func (o *output) undo() {
	switch {
	case o.backup != "":
		if os.Rename(o.backup, o.target) != nil {
			o.backup = "" // it is the only copy, so it stays
		}
	case o.placed:
		os.Remove(o.target)
	}
}

// Discard drops the outputs that were not committed. It is meant to be deferred.
func (s *Set) Discard() {
	for _, o := range s.outputs {
		o.clean()
	}
	s.outputs = nil
}
