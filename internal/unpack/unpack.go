// Package unpack undoes gzip, xz, bzip2 and zstd, under one limit on expansion.
package unpack

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// Past freeSize, data may expand by maxExpansion at most. Only a long run of
// one short pattern comes near that.
const (
	freeSize     = 1 << 27
	maxExpansion = 900
)

// maxWindow bounds the dictionary that a header can ask for. The highest
// presets of xz and zstd stay within it.
const maxWindow = 1 << 27

// HeadSize is the number of bytes by which a method is recognized.
const HeadSize = 10

// IsExtension reports whether an extension such as ".xz" names a method.
func IsExtension(extension string) bool {
	return slices.Contains([]string{".gz", ".xz", ".bz2", ".zst", ".zstd"}, strings.ToLower(extension))
}

// CheckExpansion refuses plain bytes that came from too few packed ones.
func CheckExpansion(method string, plain, packed int64) error {
	if plain > max(freeSize, maxExpansion*packed) {
		return fmt.Errorf("%s data past the limit of %d times its packed size; unpack it first", method, maxExpansion)
	}
	return nil
}

// Open returns the plain content of in, or nil when in is not compressed.
func Open(in *bufio.Reader) (io.Reader, error) {
	peeked, _ := in.Peek(HeadSize)
	head := string(peeked)
	r := &reader{packed: counter{r: in}}
	buffered := func() io.Reader { return bufio.NewReader(&r.packed) }
	var err error
	switch {
	case strings.HasPrefix(head, "\x1f\x8b"):
		r.method = "gzip"
		r.plain.r, err = gzip.NewReader(buffered())
	case strings.HasPrefix(head, "\xfd7zXZ\x00"):
		r.method, r.packed.r = "xz", &footerReader{r: in}
		r.plain.r, err = xz.ReaderConfig{DictCap: maxWindow}.NewReader(buffered())
	case strings.HasPrefix(head, "BZh") && (strings.HasSuffix(head, "1AY&SY") || strings.HasSuffix(head, "\x17rE8P\x90")):
		r.method = "bzip2"
		r.plain.r = bzip2.NewReader(buffered())
	case strings.HasPrefix(head, "\x28\xb5\x2f\xfd") || strings.HasPrefix(head, "\x50\x2a\x4d\x18"): // a frame, or pzstd's index
		r.method = "zstd"
		// With a concurrency of 1 the decoder starts no goroutine, and needs no closing.
		r.plain.r, err = zstd.NewReader(buffered(), zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	default:
		return nil, nil
	}
	if err != nil {
		return nil, r.damaged(err)
	}
	return r, nil
}

type counter struct {
	r     io.Reader
	count int64
}

// footerReader fails unless xz data ends in its footer and perhaps padding. The
// decoder takes data that is cut between two blocks for complete.
type footerReader struct {
	r    io.Reader
	last [2]byte // that are not padding
}

func (f *footerReader) Read(p []byte) (int, error) {
	n, err := f.r.Read(p)
	text := bytes.TrimRight(p[:n], "\x00")
	for _, c := range text[max(0, len(text)-2):] {
		f.last = [2]byte{f.last[1], c}
	}
	if err == io.EOF && string(f.last[:]) != "YZ" {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.count += int64(n)
	return n, err
}

// reader repeats its first error, which a look at the head would swallow.
type reader struct {
	method        string
	plain, packed counter
	err           error
}

func (r *reader) damaged(err error) error { return fmt.Errorf("damaged %s data: %w", r.method, err) }

func (r *reader) Read(p []byte) (n int, err error) {
	if r.err == nil {
		r.err = CheckExpansion(r.method, r.plain.count, r.packed.count)
	}
	if r.err != nil {
		return 0, r.err
	}
	n, r.err = r.plain.Read(p)
	if r.err != nil && r.err != io.EOF {
		r.err = r.damaged(r.err)
	}
	return n, r.err
}
