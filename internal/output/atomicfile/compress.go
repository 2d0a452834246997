package atomicfile

import (
	"compress/gzip"
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// compressor returns the writer that a file's name asks for, or nil.
func compressor(path string, w io.Writer) (io.WriteCloser, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".gz":
		return gzip.NewWriter(w), nil
	case ".xz":
		return xz.NewWriter(w)
	case ".zst", ".zstd":
		// With a concurrency of 1 the encoder starts no goroutine, and an error needs no closing.
		return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1), zstd.WithZeroFrames(true))
	case ".bz2":
		return nil, errors.New("bzip2 can be read but not written; end the name in .gz, .xz or .zst")
	}
	return nil, nil
}
