package atomicfile

// Outputs that do not wait for their set: one that must survive the killing of its program, and a long one for a pipe.

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"os"
)

const bufferBytes = 64 << 10

// stream is the writer that fills an output.
type stream struct {
	*bufio.Writer
	output *output
	to     io.Writer
	packer io.WriteCloser // or nil
}

func (s *stream) begin() (err error) {
	s.packer, err = compressor(s.output.path, s.to)
	s.Writer = bufio.NewWriterSize(cmp.Or[io.Writer](s.packer, s.to), bufferBytes)
	return err
}

func (s *stream) finish() error {
	if err := s.Flush(); err != nil || s.packer == nil {
		return err
	}
	return s.packer.Close()
}

// Sync makes what has been written a whole file on the disk, under the output's own name. The rest is appended to it.
func (s *stream) Sync() error {
	if err := s.finish(); err != nil {
		return err
	}
	if o := s.output; o.file != nil {
		if err := o.publish(); err != nil {
			return err
		}
		s.to = o.file
	}
	return s.begin()
}

func (o *output) publish() (err error) {
	if err := o.sync(); err != nil || o.isPublished {
		return err
	}
	staged.Lock()
	defer staged.Unlock()
	if err := o.file.Close(); err != nil { // some systems rename no open file
		return err
	}
	if err := os.Rename(o.temporary, o.target); err != nil {
		return err
	}
	o.temporary, o.isPublished = "", true
	o.file, err = os.OpenFile(o.target, os.O_WRONLY|os.O_APPEND, 0)
	return err
}

// Stream is [Set.Write] for an output that may be too long for the memory. A device or a pipe gets it at once.
func (s *Set) Stream(path string, fill func(io.Writer) error) error {
	o, err := s.locate(path)
	if err != nil || o.held == nil {
		return s.Write(path, fill)
	}
	if err := o.withDevice(func(device io.Writer) error { return o.encode(device, fill) }); err != nil {
		return failed(path, err)
	}
	return nil
}

func (o *output) sync() error {
	if err := o.file.Sync(); !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return nil
}
