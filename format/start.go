package format

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"

	"uqp-presolve.example/uqp/internal/format/scan"
	"uqp-presolve.example/uqp/internal/format/sheet"
	"uqp-presolve.example/uqp/internal/format/solution"
	"uqp-presolve.example/uqp/model"
)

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
	// StartSCIP is StartMST with the columns that SCIP adds for a quadratic objective and for indicator rows.
	StartSCIP
)

// WriteStart writes a point as a warm start for a written file. With the layout that the
// writing returned, it gives every column its value. With a saved one, it has the variables alone.
func WriteStart(w io.Writer, layout Layout, x []bool, style StartStyle) error {
	return WriteMixedStart(w, layout, x, nil, style)
}

// WriteMixedStart is [WriteStart] with the values of the carried columns.
func WriteMixedStart(w io.Writer, layout Layout, x []bool, carried []model.Decimal, style StartStyle) (err error) {
	defer scan.Catch(&err)
	columns, err := layout.checked()
	variables := len(layout.Names)
	if layout.completion != nil {
		variables = layout.completion.Binaries
	}
	switch {
	case err != nil:
		return err
	case columns.Rewriting != nil:
		return errors.New("the layout is that of a model before its rewriting; a warm start needs that of a written file")
	case len(x) != variables || len(carried) != len(layout.Carried):
		return fmt.Errorf("%w: %d values for %d variables", ErrMismatch, len(x)+len(carried), variables+len(layout.Carried))
	case style == StartCBC && layout.Maximize:
		return errors.New("CBC may call a warm start optimal when the file maximizes; write the model as MPS, which minimizes")
	}
	p, entries := sheet.NewPrinter(w), startEntries(columns, layout.completion, x, carried, style)
	switch style {
	case StartCPLEX:
		writeCPLEXStart(&p, entries)
		return p.Flush()
	case StartHiGHS:
		p.Line("=obj= 0")
	case StartCBC:
		p.Line("Start - objective value 0")
	}
	for k, e := range entries {
		if style == StartCBC {
			p.Int(k)
		}
		p.Line(spelled(e.name), e.value)
	}
	return p.Flush()
}

type startEntry struct{ name, value string }

// startEntries returns the columns that a start names. The completion may be nil.
func startEntries(columns scan.Layout, completion *sheet.Completion, x []bool, carried []model.Decimal, style StartStyle) (entries []startEntry) {
	for k := range columns.Needed() {
		entries = append(entries, startEntry{columns.NameAt(k), solution.Digit(k < len(x) && x[k], columns.Spin && style != StartCPLEX)})
	}
	if completion == nil {
		for at, k := range columns.Carried {
			entries = append(entries, startEntry{columns.NameAt(int(k)), carried[at].String()})
		}
		return entries
	}
	values := completion.Values(x, carried)
	for k := len(entries); k < len(values); k++ {
		entries = append(entries, startEntry{columns.NameAt(k), values[k].String()})
	}
	if style == StartSCIP {
		for name, value := range completion.AddedBySCIP(values) {
			entries = append(entries, startEntry{name, value.String()})
		}
	}
	return entries
}

func writeCPLEXStart(p *sheet.Printer, entries []startEntry) {
	p.Line(`<?xml version="1.0" encoding="UTF-8"?>`)
	p.Line(`<CPLEXSolution version="1.2"><header solutionName="start"/><variables>`)
	for _, e := range entries {
		p.WriteString(`<variable name="`)
		xml.EscapeText(p, []byte(e.name))
		p.Line(`" value="` + e.value + `"/>`)
	}
	p.Line(`</variables></CPLEXSolution>`)
}
