// Package export hands a reduced model to another solver and takes its answer back: the
// forms, the warnings about precision, the map file, and the doubts about an answer.
package export

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"uqp-presolve.example/uqp/convexify"
	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/internal/structure/program"
	"uqp-presolve.example/uqp/internal/transform/carried"
	"uqp-presolve.example/uqp/internal/transform/penalty"
	"uqp-presolve.example/uqp/linearize"
	"uqp-presolve.example/uqp/model"
)

// The forms that other code names.
const (
	Quadratic   = "quadratic"   // the reduced model as it is
	Constrained = "constrained" // the same, with its proved penalties as rows
	Polynomial  = "polynomial"  // quadratic without its product variables
	MILP        = "milp"        // the default
	Integer     = "integer"     // milp with whole numbers only
	Paper       = "clef++"      // the default of the preset paper
	Classical   = "classical"   // takes linear time, so it is never cut short
)

// Forms returns the names of all forms.
func Forms() []string {
	return slices.Concat([]string{Quadratic, Constrained, Polynomial}, linearize.Forms(), convexify.Forms())
}

// KeepsProducts reports whether a form is a model, where the others are programs.
func KeepsProducts(form string) bool {
	return form == Quadratic || form == Constrained || form == Polynomial
}

// IsLinear reports whether a form has no products.
func IsLinear(form string) bool { return slices.Contains(linearize.Forms(), form) }

// Build returns the program of a reduced model in a form, or nil if that keeps the products.
// With soft, the objective holds rows that were recovered but not proved.
//
// Fixations and some cuts hold at the optima only. Those that would cut off the start, which may be nil, are left out.
func Build(ctx context.Context, form string, source *fixation.Result, start []bool, soft bool, options linearize.Options) (*model.Program, error) {
	options.Fixations = slices.DeleteFunc(slices.Clone(source.Fixations), func(f model.Fixation) bool { return start != nil && !f.Holds(start) })
	p, err := buildForm(ctx, form, source, soft, options)
	if err == nil {
		Admit(p, start)
	}
	return p, err
}

// Admit drops the cuts of a program that a feasible start misses. Either may be nil.
func Admit(p *model.Program, start []bool) {
	if p != nil && start != nil {
		values := program.Complete(p, start)
		p.Rows = slices.DeleteFunc(p.Rows, func(r model.ProgramRow) bool { return strings.HasPrefix(r.Name, "cut_") && program.Misses(r, values) })
	}
}

// convex returns a convex form of the binary part of m, with its carried part made linear.
func convex(ctx context.Context, form string, m *model.Model) (*model.Program, error) {
	p, err := convexify.Build(ctx, form, carried.BinaryPart(m))
	if err == nil && m.Carried != nil {
		p.Carried, err = carried.Linear(m.Carried)
	}
	return p, err
}

func buildForm(ctx context.Context, form string, source *fixation.Result, soft bool, options linearize.Options) (*model.Program, error) {
	build := func(m *model.Model) (*model.Program, error) { return linearize.Build(ctx, form, m, options) }
	switch {
	case KeepsProducts(form):
		return nil, nil
	case slices.Contains(convexify.Forms(), form):
		return convex(ctx, form, source.Reduced)
	case form == MILP && soft:
		return penalty.Linearize(ctx, source.Reduced, source.Point, build)
	}
	return build(source.Reduced)
}

// CheckFormat reports a format that cannot hold a form.
func CheckFormat(form, format string) error {
	holders := []string{"lp", "mps", "qplib", "pip"}
	switch form {
	case Quadratic:
		return nil
	case Polynomial:
		if format != "opb" && format != "pip" {
			return fmt.Errorf("the format %s cannot hold the terms of the form %s; write opb or pip", format, form)
		}
		return nil
	case Constrained, Integer:
		holders = append(holders, "opb")
	}
	if slices.Contains(holders, format) {
		return nil
	}
	return fmt.Errorf("the format %s cannot hold the rows and columns of the form %s; use --as quadratic, or write one of %s", format, form, strings.Join(holders, ", "))
}
