package format

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"uqp-presolve.example/uqp/internal/format/scan"
	"uqp-presolve.example/uqp/internal/format/sheet"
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
	// Carried gives each carried column of a mixed model as such a position.
	Carried []model.Var `json:"carried,omitempty"`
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

	rewriting  model.Rewriting
	completion *sheet.Completion // of a file that was written in this run
}

func layoutOf(l scan.Layout) Layout {
	return Layout{l.Names, l.Helpers, l.Order, l.Carried, l.ListsInOrder, l.Factor, l.Offset, l.Spin, l.Maximize, l.Reference, l.Warnings, l.Rewriting, nil}
}

// checked returns the layout for the readers and writers. It guards against a damaged map.
func (w *Layout) checked() (scan.Layout, error) {
	n := len(w.Names) + len(w.Helpers)
	outside := func(v model.Var) bool { return v < 0 || int(v) >= n }
	if w.Reference && len(w.Helpers) != 1 || w.Order != nil && len(w.Order) != n || slices.ContainsFunc(slices.Concat(w.Order, w.Carried), outside) {
		return scan.Layout{}, errors.New("the record of the written columns contradicts itself")
	}
	if _, _, ok := w.conversion(); !ok && (w.Factor != "" || w.Offset != "") {
		return scan.Layout{}, errors.New("the record of the written objective is damaged")
	}
	return scan.Layout{
		Names: w.Names, Helpers: w.Helpers, Order: w.Order, Carried: w.Carried, ListsInOrder: w.ListsInOrder,
		Spin: w.Spin, Maximize: w.Maximize, Reference: w.Reference, Rewriting: w.rewriting,
	}, nil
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
func WriteLabelled(w io.Writer, m *model.Model, format string, labels Labels) (Layout, error) {
	return writeModel(w, m, format, labels, nil)
}

// WritePolynomial is [Write], as opb or pip, for a model whose last variables stand for products
// of the others. They are in linear terms only, and the file has the products in their place.
func WritePolynomial(w io.Writer, m *model.Model, products [][]model.Var, format string) (Layout, error) {
	if format != "opb" && format != "pip" {
		return Layout{}, fmt.Errorf("cannot write a polynomial as %q; the choices are opb, pip", format)
	}
	return writeModel(w, m, format, Labels{}, products)
}

func writeModel(w io.Writer, m *model.Model, format string, labels Labels, products [][]model.Var) (_ Layout, err error) {
	defer scan.Catch(&err)
	d := lookup(format)
	if d.write == nil {
		return Layout{}, fmt.Errorf("cannot write the format %q; the choices are %s", format, strings.Join(Writable(), ", "))
	}
	if m.Carried != nil && !holdsColumns(format) {
		return Layout{}, fmt.Errorf("the %s format has only binary variables, and %.60q is not one; write lp, mps or qplib", d.title, m.Carried.Columns[0].Name)
	}
	if len(m.Rows) > 0 && !d.rows {
		return Layout{}, fmt.Errorf("the %s format has no constraints, and the model has %d; write lp, mps, opb or qplib", d.title, len(m.Rows))
	}
	return writeSheet(w, sheet.OfModel(m, labels.labels, products), format)
}

func holdsColumns(format string) bool {
	return slices.Contains([]string{"lp", "mps", "qplib", "pip"}, format)
}

func writeSheet(w io.Writer, s *sheet.Sheet, format string) (Layout, error) {
	written, err := s.WriteFormat(w, format, lookup(format).write)
	layout := layoutOf(written)
	layout.completion = s.Completion()
	return layout, err
}

// WriteProgram writes a reformulation as lp, mps or qplib, in the user's units.
// Whole coefficients are scaled exactly, and the others keep the 17 digits of a
// float64. Squares stay squares. A program whose columns are all binary may also be opb.
func WriteProgram(w io.Writer, p *model.Program, format string) (_ Layout, err error) {
	defer scan.Catch(&err)
	if isPseudoBoolean := p.Integer && p.Carried == nil; !holdsColumns(format) && !(isPseudoBoolean && format == "opb") {
		return Layout{}, fmt.Errorf("cannot write a reformulation as %q; the choices are lp, mps, qplib", format)
	}
	return writeSheet(w, sheet.OfProgram(p), format)
}
