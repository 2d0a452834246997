package format

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"uqp-presolve.example/uqp/model"
)

// Layout relates the columns of a file to the variables of its model. It is
// what [ReadSolution] needs to interpret a solver's answer.
type Layout struct {
	// Names holds the file's name for each variable of the model.
	Names []string `json:"names"`
	// Helpers names the other columns, in the file's order.
	Helpers []string `json:"helpers,omitempty"`
	// Order gives each column of the file as a position in Names followed by
	// Helpers. It is nil when that is the file's order already.
	Order []model.Var `json:"order,omitempty"`
	// ListsInOrder is set when a bare list of values follows Order, not Names.
	ListsInOrder bool `json:"lists_in_order,omitempty"`
	// Factor and Offset turn the value v that another program reports for the file
	// into the model's objective, Offset + Factor v. A map from before they were
	// recorded has neither.
	Factor json.Number `json:"factor,omitempty"`
	Offset json.Number `json:"offset,omitempty"`
	// Spin is set when the file's variables are -1 and 1.
	Spin bool `json:"spin,omitempty"`
	// Maximize is set when a solver will maximize the file's objective.
	Maximize bool `json:"maximize,omitempty"`
	// Reference is set when the one helper is an extra vertex of a graph. A
	// variable is then 1 when the cut separates it from that vertex.
	Reference bool `json:"reference,omitempty"`
	// Warnings say what other programs will not see in the file.
	Warnings []string `json:"-"`

	// rewriting is set for a file whose model was rewritten. Names then are the user's own.
	rewriting model.Rewriting
}

func (w *Layout) setConversion(n note) {
	w.Factor, w.Offset = json.Number(n.factor.String()), json.Number(n.offset.String())
}

// Writable lists the formats that [Write] takes.
func Writable() []string {
	var names []string
	for _, d := range dialects() {
		if d.write != nil {
			names = append(names, d.name)
		}
	}
	return names
}

// Write writes a model exactly, in the user's units. A format with a fixed sense
// gets the objective negated where needed, so that its solvers find the same
// points, and a comment from which [Read] restores the sense and the constant.
// A format that has no rows refuses a model with some, before writing anything.
func Write(w io.Writer, m *model.Model, format string) (Layout, error) {
	return WriteLabelled(w, m, format, Labels{})
}

// WriteLabelled is [Write] for a model that was read, or a reduction of one, with
// the labels of its [Reading]. dimod's JSON then keeps numbers and tuples as labels.
func WriteLabelled(w io.Writer, m *model.Model, format string, labels Labels) (_ Layout, err error) {
	defer catch(&err)
	d := lookup(format)
	if d.write == nil {
		return Layout{}, fmt.Errorf("cannot write the format %q; the choices are %s", format, strings.Join(Writable(), ", "))
	}
	if len(m.Rows) > 0 && !d.rows {
		return Layout{}, fmt.Errorf("the %s format has no constraints, and the model has %d; write lp, mps, opb or qplib", d.title, len(m.Rows))
	}
	s := modelSheet(m)
	s.labels = labels
	if m.Rewriting != nil && !slices.Equal(m.Rewriting.Names(), m.Names) {
		s.warnings = append(s.warnings, "the file holds the model as it was rewritten: "+m.Rewriting.String())
	}
	return s.write(w, d)
}

// WriteProgram writes a reformulation as lp, mps or qplib, in the user's units.
// Whole coefficients are scaled exactly, and the others keep the 17 digits of a
// float64. Squares stay squares.
func WriteProgram(w io.Writer, p *model.Program, format string) (_ Layout, err error) {
	defer catch(&err)
	if !slices.Contains([]string{"lp", "mps", "qplib"}, format) {
		return Layout{}, fmt.Errorf("cannot write a reformulation as %q; the choices are lp, mps, qplib", format)
	}
	return programSheet(p).write(w, lookup(format))
}

func (s *sheet) write(w io.Writer, d dialect) (Layout, error) {
	s.printer, s.conversion = newPrinter(w), note{factor: model.Int(1)}
	if s.inexact {
		s.mostDigits = solverDigits
	}
	d.write(s)
	layout := Layout{Names: make([]string, s.binaries), Spin: s.keptSpin, Maximize: s.maximize, Reference: s.reference, Warnings: s.warnings}
	layout.Order, layout.ListsInOrder = s.order, s.order != nil
	layout.setConversion(s.conversion)
	for k, c := range s.columns {
		if k < s.binaries {
			layout.Names[k] = c.name
		} else {
			layout.Helpers = append(layout.Helpers, c.name)
		}
	}
	if s.spin && !s.keptSpin {
		layout.Warnings = append(layout.Warnings, "the file has binary variables x for the spins s = 2x - 1")
	}
	return layout, s.Flush()
}

// printer writes words with blanks between them. Its first error shows in Flush.
type printer struct {
	*bufio.Writer
	width      int // of the line so far
	mostDigits int // of a long number, or 0 for all of them
}

// solverDigits is more than a float64 holds. CBC refuses an MPS file with many more.
const solverDigits = 20

func newPrinter(w io.Writer) printer { return printer{Writer: bufio.NewWriterSize(w, 32<<10)} }

// start returns a buffer to which a word can be appended for put.
func (p *printer) start() []byte {
	if p.width > 0 {
		return append(p.AvailableBuffer(), ' ')
	}
	return p.AvailableBuffer()
}

func (p *printer) put(text []byte) *printer {
	p.Write(text)
	p.width += len(text)
	return p
}

func (p *printer) word(words ...string) *printer {
	for _, word := range words {
		p.put(append(p.start(), word...))
	}
	return p
}

func (p *printer) int(v int) *printer { return p.put(strconv.AppendInt(p.start(), int64(v), 10)) }

// full writes a number with no exponent.
func (p *printer) full(d model.Decimal) *printer { return p.put(d.Append(p.start())) }

// number uses an exponent where that keeps a number short, as solvers require.
func (p *printer) number(d model.Decimal) *printer {
	const longest = 24
	text := p.start()
	start := len(text)
	if text = d.Append(text); len(text)-start <= longest {
		return p.put(text)
	}
	if text[start] == '-' {
		start++
	}
	digits, exponent := scientific(string(text[start:]))
	if p.mostDigits > 0 {
		digits = digits[:min(len(digits), p.mostDigits)]
	}
	return p.put(fmt.Appendf(text[:start], "%se%d", strings.TrimSuffix(digits[:1]+"."+digits[1:], "."), exponent))
}

// scientific returns the significant digits of a number that is not 0, and the
// power of ten of the first.
func scientific(text string) (digits string, exponent int) {
	integer, fraction, _ := strings.Cut(strings.TrimPrefix(text, "-"), ".")
	digits = strings.TrimLeft(integer+fraction, "0")
	return strings.TrimRight(digits, "0"), len(digits) - len(fraction) - 1
}

func (p *printer) end() {
	p.WriteByte('\n')
	p.width = 0
}

func (p *printer) line(words ...string) { p.word(words...).end() }

// indent starts a line with a blank.
func (p *printer) indent() *printer {
	p.width = 1
	return p
}
