package export

import (
	"fmt"
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/structure/program"
	"uqp-presolve.example/uqp/internal/transform/carried"
	"uqp-presolve.example/uqp/model"
)

// The ratios of the largest coefficient to the differences that decide, beyond
// which a floating-point solver cannot be trusted.
const (
	widestObjective = 1e9
	widestRow       = 1e6
	// widestMixed is for a form that adds the coefficients of the objective up in
	// rows or in squares. CBC is right on those at 1e4, and often wrong at 1e7.
	widestMixed = 1e5
)

// The sizes of the largest cost, as it is written, that solvers' absolute tolerances suit.
const (
	leastCost = 1e-5
	mostCost  = 1e15
)

// keepsCostsApart reports whether the form leaves the coefficients of the objective
// out of its rows and squares. The form milp does so wherever they are wide.
func keepsCostsApart(form string) bool {
	return slices.Contains([]string{Quadratic, Constrained, Polynomial, MILP, Integer, Classical, "clef", "rlt", "compact"}, form)
}

// Warnings say why a floating-point solver may call a wrong point of m optimal, in a form.
func Warnings(m *model.Model, form string) []string {
	const risk = "the written model is beyond a floating-point solver, which may call a wrong point optimal: "
	const exact = "; `uqp-presolve solve` uses safe bounds"
	unit, _ := m.Scale.Unit.Float64()
	largest := math.Abs(unit) * float64(program.Largest(m.Objective))
	var warnings []string
	add := func(format string, args ...any) { warnings = append(warnings, risk+fmt.Sprintf(format, args...)) }
	switch {
	case program.WideObjective(m.Objective, widestObjective):
		add("its costs reach %.3g, over %g times the differences that decide"+exact, largest, widestObjective)
	case !keepsCostsApart(form) && program.WideObjective(m.Objective, widestMixed):
		add("the form %s mixes costs of up to %.3g with far smaller ones; the form milp keeps them apart", form, largest)
	case largest >= mostCost || largest > 0 && largest < leastCost:
		add("its largest cost is %.3g; scale the objective"+exact, largest)
	}
	for _, row := range m.Rows {
		if program.Wide(row.Terms, widestRow) {
			add("the coefficients of row %q span more than a factor of %g"+exact, row.Name, widestRow)
			break
		}
	}
	return warnings
}

// ColumnWarnings say how the columns that are not binary may mislead a solver. The program is that of m, or nil.
func ColumnWarnings(m *model.Model, p *model.Program, form string) (warnings []string) {
	part := m.Carried
	if p != nil {
		part = p.Carried
	}
	if part != nil {
		if name := carried.WideRow(part); name != "" {
			warnings = append(warnings, fmt.Sprintf("in row %q a binary outweighs the other columns so far that a solver's tolerance on it can void the row; lower its coefficient, or the bounds of those columns", name))
		}
	}
	if p != nil && part == nil && IsLinear(form) && needsFractions(p) {
		warnings = append(warnings, "the form "+form+" has continuous columns that take fractions; CP-SAT rounds those and may call a wrong point optimal, so give it --as integer")
	}
	return warnings
}

// needsFractions reports whether some column that is no product stands in a row with a fraction.
func needsFractions(p *model.Program) bool {
	isWhole := make([]bool, len(p.Columns))
	for _, z := range p.Products {
		isWhole[z.Column] = true
	}
	isOpen := func(e model.Entry) bool { return int(e.Column) >= p.Binaries && !isWhole[e.Column] }
	isFraction := func(e model.Entry) bool { return e.Coef != math.Trunc(e.Coef) }
	return slices.ContainsFunc(p.Rows, func(r model.ProgramRow) bool {
		hasFraction := slices.ContainsFunc(r.Linear, isFraction) || r.Lower != math.Trunc(r.Lower)
		return hasFraction && slices.ContainsFunc(r.Linear, isOpen)
	})
}
