package format

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"uqp-presolve.example/uqp/model"
)

// objectiveComment opens our solutions, and Gurobi's.
const objectiveComment = "# Objective value ="

// WriteSolution writes a point of m as lines of a name and a value, with spins
// as -1 and 1, under a comment that gives its objective. A name that could not
// be read back as it stands is quoted, with Go's escapes. A model that was
// rewritten gives the user's own variables.
func WriteSolution(w io.Writer, m *model.Model, x []bool) (err error) {
	defer catch(&err)
	if len(x) != m.Len() {
		return fmt.Errorf("%w: %d values for %d variables", ErrMismatch, len(x), m.Len())
	}
	p := newPrinter(w)
	if m.Rewriting != nil {
		x = m.Rewriting.Consistent(x)
	}
	p.word(objectiveComment).full(exactly(m.Value(x))).end()
	if m.Rewriting != nil {
		for _, a := range m.Assignments(x) {
			p.line(spelled(a.Name), model.Spell(a.Value))
		}
		return p.Flush()
	}
	for v, name := range m.Names {
		p.line(spelled(name), digit(x[v], m.Spin))
	}
	return p.Flush()
}

// spelled returns a name as it stands in a solution.
func spelled(name string) string {
	changes := func(r rune) bool {
		return !strconv.IsPrint(r) || r == utf8.RuneError || strings.ContainsRune("−–≤≥", r)
	}
	if name == "" || name != strings.Trim(name, " ") || name[0] == '"' || name[0] == '`' || strings.ContainsFunc(name, changes) {
		return strconv.QuoteToASCII(name)
	}
	return name
}

func digit(value, spin bool) string {
	switch {
	case value:
		return "1"
	case spin:
		return "-1"
	}
	return "0"
}

// StartStyle is a layout for a warm start. No one file serves every solver.
type StartStyle int

// The layouts of a warm start.
const (
	// StartMST is name-value lines. SCIP and Gurobi want the extension .mst.
	StartMST StartStyle = iota
	// StartHiGHS adds the first line "=obj= 0", which HiGHS needs and ignores.
	StartHiGHS
	// StartCBC numbers the lines, for CBC's mipstart. It is refused for a file that
	// maximizes, where CBC 2.10 may call the start optimal when it is not.
	StartCBC
	// StartCPLEX is the XML that CPLEX reads from a file named .mst.
	StartCPLEX
)

// WriteStart writes a point as a warm start for a written file. It leaves the
// continuous columns for the solver to complete.
func WriteStart(w io.Writer, layout Layout, x []bool, style StartStyle) error {
	if err := layout.validate(); err != nil {
		return err
	}
	if layout.rewriting != nil {
		return errors.New("the layout is that of a model before its rewriting; a warm start needs that of a written file")
	}
	if len(x) != len(layout.Names) {
		return fmt.Errorf("%w: %d values for %d variables", ErrMismatch, len(x), len(layout.Names))
	}
	if style == StartCBC && layout.Maximize {
		return errors.New("CBC may call a warm start optimal when the file maximizes; write the model as MPS, which minimizes")
	}
	p := newPrinter(w)
	switch style {
	case StartCPLEX:
		p.writeCPLEXStart(layout, x)
		return p.Flush()
	case StartHiGHS:
		p.line("=obj= 0")
	case StartCBC:
		p.line("Start - objective value 0")
	}
	for k := range layout.needed() {
		if style == StartCBC {
			p.int(k)
		}
		p.line(spelled(layout.nameAt(k)), digit(k < len(x) && x[k], layout.Spin))
	}
	return p.Flush()
}

func (p *printer) writeCPLEXStart(layout Layout, x []bool) {
	p.line(`<?xml version="1.0" encoding="UTF-8"?>`)
	p.line(`<CPLEXSolution version="1.2"><header solutionName="start"/><variables>`)
	for k := range layout.needed() {
		p.WriteString(`<variable name="`)
		xml.EscapeText(p, []byte(layout.nameAt(k)))
		p.line(`" value="` + digit(k < len(x) && x[k], false) + `"/>`)
	}
	p.line(`</variables></CPLEXSolution>`)
}
