package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/term"
)

const progressEvery = 100 * time.Millisecond

// progressLine rewrites one line of a terminal. Elsewhere it is nil.
type progressLine struct {
	terminal *os.File
	next     time.Time
	width    int // of what is showing
}

func newProgressLine(w io.Writer, quiet bool) *progressLine {
	file, ok := w.(*os.File)
	if quiet || !ok || !term.IsTerminal(int(file.Fd())) {
		return nil
	}
	return &progressLine{terminal: file, next: time.Now().Add(progressEvery)}
}

func (p *progressLine) show(format string, args ...any) {
	if time.Now().Before(p.next) {
		return
	}
	text := fmt.Sprintf(format, args...)
	if columns, _, err := term.GetSize(int(p.terminal.Fd())); err == nil && columns > 1 {
		text = text[:min(len(text), columns-1)]
	}
	fmt.Fprintf(p.terminal, "\r%-*s", p.width, text)
	p.next, p.width = time.Now().Add(progressEvery), max(p.width, len(text))
}

func (p *progressLine) clear() {
	if p != nil && p.width > 0 {
		fmt.Fprintf(p.terminal, "\r%*s\r", p.width, "")
		p.width = 0
	}
}
