package proof

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
)

// Writer writes a log as JSON Lines. After an error it writes nothing more,
// and Close returns that error.
type Writer struct {
	out     *bufio.Writer
	line    bytes.Buffer
	encoder *json.Encoder
	names   []string
	steps   int
	seal    uint32
	err     error
}

// NewWriter begins a log.
func NewWriter(out io.Writer, h Header) *Writer {
	w := &Writer{out: bufio.NewWriter(out), names: h.Variables}
	w.encoder = json.NewEncoder(&w.line)
	w.encoder.SetEscapeHTML(false)
	w.write(headerRecord{Format: logFormat, Version: logVersion, Header: h})
	return w
}

// Add numbers a step and writes it.
func (w *Writer) Add(s *Step) {
	w.steps++
	s.Number = w.steps
	w.write(toRecord(s, w.names))
}

// Close ends the log with a footer, whose count of steps it fills in.
func (w *Writer) Close(f Footer) error {
	f.Steps = w.steps
	if w.write(record{End: &f}); w.err != nil {
		return w.err
	}
	return w.out.Flush()
}

func (w *Writer) write(value any) {
	if w.line.Reset(); w.err == nil {
		w.err = w.encoder.Encode(value)
	}
	if w.err == nil {
		body := bytes.TrimSuffix(w.line.Bytes(), []byte("}\n"))
		w.seal = crc32.Update(w.seal, crc32.IEEETable, body)
		_, w.err = fmt.Fprintf(w.out, "%s%s%08x\"}\n", body, sealKey, w.seal)
	}
}

const sealKey = `,"seal":"`
