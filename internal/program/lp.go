package program

import (
	"slices"

	"uqp-presolve.example/uqp/internal/simplex"
	"uqp-presolve.example/uqp/model"
)

// FloatRows returns the rows of p, followed by its exact rows in float64.
func FloatRows(p *model.Program) []model.ProgramRow {
	rows := slices.Clip(p.Rows)
	for i := range p.Exact {
		rows = append(rows, Float(&p.Exact[i]))
	}
	return rows
}

// LP returns the continuous relaxation of a linear program, without its
// constant. Its rows are those of [FloatRows].
func LP(p *model.Program) *simplex.LP {
	n := len(p.Columns)
	cost, lower, upper := make([]float64, n), make([]float64, n), make([]float64, n)
	for j, c := range p.Columns {
		lower[j], upper[j] = c.Lower, c.Upper
	}
	for _, e := range p.Objective.Linear {
		cost[e.Column] = e.Coef
	}
	lp := simplex.New(cost, lower, upper)
	for _, r := range FloatRows(p) {
		lp.AddRow(SimplexRow(r))
	}
	return lp
}

// SimplexRow returns a linear row as the simplex takes it.
func SimplexRow(r model.ProgramRow) simplex.Row {
	row := simplex.Row{Index: make([]int32, len(r.Linear)), Value: make([]float64, len(r.Linear)), Lower: r.Lower, Upper: r.Upper}
	for k, e := range r.Linear {
		row.Index[k], row.Value[k] = e.Column, e.Coef
	}
	return row
}
