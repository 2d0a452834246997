package uqp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"uqp-presolve.example/uqp/convexify"
	"uqp-presolve.example/uqp/format"
	"uqp-presolve.example/uqp/internal/numeric/continuous"
	"uqp-presolve.example/uqp/linearize"
	"uqp-presolve.example/uqp/model"
)

// quadratic is the form that leaves the reduced model as it is.
const quadratic = "quadratic"

// Forms returns the names of the forms in which a reduced model can be exported.
func Forms() []string {
	return slices.Concat([]string{quadratic}, linearize.Forms(), convexify.Forms())
}

// ExportOptions choose what another solver is given.
type ExportOptions struct {
	// Form is one of [Forms]. The zero value is "milp", and "clef++" after [PresetPaper].
	Form string
	// EquationWeight and ColumnWeight are the prices of an equation and of a column
	// in the form "compact". If either is set, the cheapest equations are used.
	EquationWeight, ColumnWeight float64
}

// Validate reports a form that does not exist.
func (o ExportOptions) Validate() error {
	if o.Form != "" && !slices.Contains(Forms(), o.Form) {
		return fmt.Errorf("there is no form %q; the forms are %s", o.Form, strings.Join(Forms(), ", "))
	}
	return nil
}

// Export is a reduced model in one form.
type Export struct {
	Form string
	// Program is the reformulation. It is nil for the form "quadratic".
	Program *model.Program

	reduction *Reduction
	hurried   bool // the context ended before the form was built
}

// Export reformulates the reduced model. A form that does not apply gives an
// error that names one that does.
func (r *Reduction) Export(ctx context.Context, o ExportOptions) (*Export, error) {
	e, err := &Export{Form: o.Form, reduction: r}, o.Validate()
	if e.Form == "" && r.preset == PresetPaper {
		e.Form = paperForm
	} else if e.Form == "" {
		e.Form = "milp"
	}
	switch {
	case err != nil || e.Form == quadratic:
	case slices.Contains(convexify.Forms(), e.Form):
		e.Program, err = convexify.Build(ctx, e.Form, r.Model)
	default:
		options := linearize.Options{Fixations: r.Fixations, EquationWeight: o.EquationWeight, ColumnWeight: o.ColumnWeight}
		e.Program, err = linearize.Build(ctx, e.Form, r.Model, options)
	}
	if err != nil {
		return nil, err
	}
	e.hurried = ctx.Err() != nil && e.Form != quadratic && e.Form != "classical" && r.Model.Len() > 0
	return e, nil
}

// Write writes the export in one of [format.Writable], and returns the map that
// leads from a solution of that file back to the original model.
func (e *Export) Write(w io.Writer, formatName string) (*Map, error) {
	r := e.reduction
	m := &Map{Reading: r.reading, fingerprint: r.original.Fingerprint(), undo: r.undo, point: r.point}
	var err error
	if e.Program == nil {
		m.Layout, err = format.Write(w, r.Model, formatName)
	} else {
		m.Layout, err = format.WriteProgram(w, e.Program, formatName)
	}
	if err != nil {
		return nil, err
	}
	m.Layout.Warnings = append(m.Layout.Warnings, e.Warnings()...)
	if e.hurried {
		warning := "the run was stopped before the form " + e.Form + " was finished; the file has the same optimum, but may be in a plainer form with a weaker bound"
		m.Layout.Warnings = append(m.Layout.Warnings, warning)
	}
	return m, nil
}

// ErrRelaxationInfeasible says that the continuous relaxation has no point, and
// so the model has none.
var ErrRelaxationInfeasible = continuous.ErrInfeasible

// Relax solves the continuous relaxation, and returns its value in the user's
// sense and units.
func (e *Export) Relax(ctx context.Context) (float64, error) {
	if e.Program == nil {
		return 0, errors.New("the form quadratic is not convex, so its relaxation is as hard as the model; try milp or qcr")
	}
	return continuous.Solve(ctx, e.Program)
}
