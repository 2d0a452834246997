package uqp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
	"strings"

	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/format"
	"uqp-presolve.example/uqp/internal/export"
	"uqp-presolve.example/uqp/internal/numeric/continuous"
	"uqp-presolve.example/uqp/internal/presolve/recovered"
	"uqp-presolve.example/uqp/internal/transform/carried"
	"uqp-presolve.example/uqp/linearize"
	"uqp-presolve.example/uqp/model"
)

// Forms returns the names of the forms in which a reduced model can be exported.
func Forms() []string { return export.Forms() }

// ExportOptions choose what another solver is given.
type ExportOptions struct {
	// Form is one of [Forms]. The zero value is "milp", and "clef++" after [PresetPaper].
	Form string
	// EquationWeight and ColumnWeight are the prices of an equation and of a column
	// in the form "compact". If either is set, the cheapest equations are used.
	EquationWeight, ColumnWeight float64
}

// Validate reports a form that does not exist, and a weight that is none.
func (o ExportOptions) Validate() error {
	if sum := o.EquationWeight + o.ColumnWeight; !(min(o.EquationWeight, o.ColumnWeight) >= 0) || math.IsInf(sum, 0) {
		return errors.New("a weight cannot be negative or infinite")
	}
	if o.Form != "" && !slices.Contains(Forms(), o.Form) {
		return fmt.Errorf("there is no form %q; the forms are %s", o.Form, strings.Join(Forms(), ", "))
	}
	return nil
}

// Export is a reduced model in one form.
type Export struct {
	Form string
	// Program is the reformulation. It is nil for the forms "quadratic", "constrained" and "polynomial".
	Program *model.Program
	// Model is the reduced model that the form was made from. Unless the form is
	// "quadratic", it may have the recovered rows as rows, and be without their slack bits.
	// For a linear form it is without the product variables, and ends in variables that pay for the
	// higher terms. The file of "polynomial" is without them too, but the model is that of "quadratic".
	Model *model.Model
	// Best is the best point known of the original model, or nil. For a mixed model, the export may be the first to find one.
	Best *Solution

	start     *warmStart
	reduction *Reduction
	source    *fixation.Result // of Model
	reduced   *model.Model     // with its product variables
	hurried   bool             // the context ended before the form was built
}

// Export reformulates the reduced model. A form that does not apply gives an
// error that names one that does.
func (r *Reduction) Export(ctx context.Context, o ExportOptions) (*Export, error) {
	err := o.Validate()
	if err != nil {
		return nil, err
	}
	e := &Export{Form: cmp.Or(o.Form, export.MILP), Best: r.Best, reduction: r}
	if o.Form == "" && r.preset == PresetPaper {
		e.Form = export.Paper
	}
	weights := linearize.Options{EquationWeight: o.EquationWeight, ColumnWeight: o.ColumnWeight}
	for _, reduced := range r.sourcesOf(e.Form) {
		sources := []*fixation.Result{reduced}
		if export.IsLinear(e.Form) && r.preset != PresetPaper {
			sources = slices.Compact([]*fixation.Result{export.Lifted(ctx, reduced, r.Gates.Found > 0), reduced})
		}
		for _, source := range sources {
			e.reduced = reduced.Reduced
			if err = e.build(ctx, source, weights); err == nil {
				return e, nil
			}
		}
	}
	return nil, err
}

// build makes the form from one source.
func (e *Export) build(ctx context.Context, source *fixation.Result, weights linearize.Options) (err error) {
	r := e.reduction
	e.source, e.Model, e.start = source, source.Reduced, &warmStart{point: source.Point}
	e.keepStart()
	e.improveStart(ctx)
	isSoft := recovered.AnySoft(r.Recovered) || r.Gates.Found > 0 && source.Reduced == e.reduced // a gate that stays is a soft row too
	e.Program, err = export.Build(ctx, e.Form, source, e.start.point, isSoft, weights)
	e.hurried = ctx.Err() != nil && e.Program != nil && e.Form != export.Classical && r.Model.Len() > 0
	if err == nil {
		e.findStart(ctx)
	}
	return err
}

// warmStart is a point of an export's model, which is nil if none is known, with the values of its carried columns.
type warmStart struct {
	point   []bool
	carried []model.Decimal
}

// improveStart leaves the start as it is where no rule has run.
func (e *Export) improveStart(ctx context.Context) {
	if len(e.reduction.Accounts) == 0 {
		return
	}
	if found := export.BetterStart(ctx, e.Model, e.Form, e.start.point); found != nil {
		e.offerStart(found, nil)
	}
}

// keepStart takes what is left of the best point known as the start of a mixed export, if that is feasible.
func (e *Export) keepStart() {
	if r := e.reduction; r.Best != nil && r.original.Carried != nil {
		var point []bool
		for _, v := range e.source.Map.Kept() {
			point = append(point, r.Best.Point[v])
		}
		e.offerStart(point, r.Best.Carried)
	}
}

// findStart looks for a point of a mixed program that has no start.
func (e *Export) findStart(ctx context.Context) {
	if e.start.carried != nil {
		return
	}
	if point, values, found := export.MixedStart(ctx, e.Program, e.Form); found {
		e.offerStart(point, values)
		export.Admit(e.Program, e.start.point)
	}
}

func (e *Export) offerStart(point []bool, values []model.Decimal) {
	if s, err := evaluateMixed(e.reduction.original, e.source.Map.Expand(point), values); err == nil && carried.BinaryPart(e.Model).Violated(point) == nil {
		e.start, e.Best = &warmStart{point, s.Carried}, better(e.reduction.original, e.Best, s)
	}
}

// sourcesOf returns the reduced models from which a form may be made, the best first.
func (r *Reduction) sourcesOf(form string) []*fixation.Result {
	switch {
	case form == export.Quadratic || form == export.Polynomial || r.result.Constrained == nil:
		return []*fixation.Result{r.result}
	case form == export.Constrained:
		return []*fixation.Result{r.result.Constrained}
	}
	return []*fixation.Result{recovered.Easiest(r.result), r.result}
}

// Expand maps a feasible point of e.Model back, and evaluates it on the original. The point may lack the
// variables that pay for higher terms, as one from [format.ReadSolution] does. A mixed model needs [Postsolve].
func (e *Export) Expand(point []bool) (*Solution, error) {
	if kept := len(e.source.Map.Kept()); len(point) == kept {
		point = slices.Concat(point, make([]bool, e.source.Reduced.Len()-kept))
	}
	return e.reduction.expand(e.source, point)
}

// Loss is the most by which an optimum of the export misses the true one, in the
// user's units. The forms that keep the products add none to that of the reduction.
func (e *Export) Loss() *big.Rat {
	if e.Program != nil && e.reduced.Rounding != nil {
		return new(big.Rat).Set(e.reduced.Rounding.Loss)
	}
	return e.reduction.Loss
}

// Warnings say why a floating-point solver may call a wrong point of the export
// optimal. [Export.Write] adds them to those of the map's layout.
func (e *Export) Warnings() []string { return export.Warnings(e.Model, e.Form) }

// Write writes the export in one of [format.Writable], and returns the map that
// leads from a solution of that file back to the original model.
func (e *Export) Write(w io.Writer, formatName string) (*Map, error) {
	r := e.reduction
	m := &Map{Reading: r.reading, point: e.start.point, carried: e.start.carried, file: export.Map{Fingerprint: r.original.Fingerprint(), Reduction: e.source.Map}}
	m.file.Remember(cmp.Or(e.Best, &Solution{}).Objective, e.Loss(), r.Recovered, len(e.reduced.Rows) > 0)
	if e.Best != nil {
		m.file.RememberPoint(e.Best.Point, e.Best.Carried)
	}
	if err := e.writeModel(w, formatName, m); err != nil {
		return nil, err
	}
	m.Layout.Warnings = slices.Concat(m.Layout.Warnings, e.Warnings(), export.ColumnWarnings(e.Model, e.Program, e.Form))
	if e.hurried {
		warning := "the run was stopped before the form " + e.Form + " was finished; the file has the same optimum, but may be in a plainer form with a weaker bound"
		m.Layout.Warnings = append(m.Layout.Warnings, warning)
	}
	return m, nil
}

// writeModel writes the file, and fits the map to its variables.
func (e *Export) writeModel(w io.Writer, formatName string, m *Map) (err error) {
	if e.Program != nil {
		if m.Layout, err = format.WriteProgram(w, e.Program, formatName); err == nil {
			kept := len(e.source.Map.Kept())
			m.Layout.Names, m.Layout.Helpers = m.Layout.Names[:kept], slices.Concat(m.Layout.Names[kept:], m.Layout.Helpers)
		}
		return err
	}
	if err := export.CheckFormat(e.Form, formatName); e.Form == export.Polynomial && err != nil {
		return err
	}
	if export.Unfolds(e.Form, formatName) {
		if u := export.Unfold(e.source, e.reduction.Gates.Found > 0); u != nil {
			if m.file.Reduction = u.Map; m.point != nil {
				m.point = u.Lean.Project(m.point)
			}
			m.Layout, err = format.WritePolynomial(w, u.Model, u.Products, formatName)
			return err
		}
	}
	m.Layout, err = format.WriteLabelled(w, e.Model, formatName, e.reduction.labels)
	return err
}

// ErrRelaxationInfeasible says that the continuous relaxation has no point, and
// so the model has none.
var ErrRelaxationInfeasible = continuous.ErrInfeasible

// Relax solves the continuous relaxation, and returns its value in the user's
// sense and units.
func (e *Export) Relax(ctx context.Context) (float64, error) {
	if e.Program == nil {
		return 0, fmt.Errorf("the form %s is not convex, so its relaxation is as hard as the model; try milp or qcr", e.Form)
	}
	return continuous.Solve(ctx, carried.Flat(e.Program))
}
