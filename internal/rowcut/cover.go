package rowcut

import (
	"slices"

	"uqp-presolve.example/uqp/cover"
	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/core"
)

// mostLifted is the length of the longest row whose covers are looked for.
const mostLifted = 400

// IsWorthCutting reports whether x may violate a cover or a rounding of r: its weights differ, and an item is fractional.
func (r Row) IsWorthCutting(x Point, work *budget.Budget) bool {
	work.Spend(budget.Gather * int64(len(r.Items)))
	return slices.ContainsFunc(r.Items, func(item core.Item) bool { return x.IsFractional(item.Lit.Var()) }) &&
		slices.ContainsFunc(r.Items, func(item core.Item) bool { return item.Weight != r.Items[0].Weight })
}

// Cover returns a lifted cover of r that x is likely to violate, if there is one.
func (r Row) Cover(x Point, work *budget.Budget) (Row, bool) {
	if len(r.Items) > mostLifted {
		return Row{}, false
	}
	weights := arrays.Map(r.Items, func(item core.Item) int64 { return item.Weight })
	values := arrays.Map(r.Items, func(item core.Item) float64 { return x.Of(item.Lit) })
	coefs, most := cover.Lifted(weights, r.Capacity, values)
	cut := Row{Capacity: most}
	for k, coef := range coefs {
		if coef > 0 {
			cut.Items = append(cut.Items, core.Item{Lit: r.Items[k].Lit, Weight: coef})
		}
	}
	work.Spend(budget.Sort*int64(len(r.Items)) + int64(len(cut.Items))*(budget.Search+budget.Add*cut.total()/2))
	return cut, coefs != nil
}
