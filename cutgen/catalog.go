package cutgen

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"uqp-presolve.example/uqp/internal/rowcut"
	"uqp-presolve.example/uqp/model"
)

// catalog is the part of a separator that never changes.
type catalog struct {
	space     Space
	variables int
	columns   int
	families  Family
	partners  [][]partner // by variable, sorted
	cliquesOf [][]Clique  // by variable: those with a column
	listed    []*Cut      // fixation and lifting cuts
	rows      []rowcut.Row
	factors   []factor
	factorsOf [][]int32 // by variable
}

type partner struct{ other, column model.Var }

// newCatalog indexes the columns of a space over n variables, and reports the slips in it.
func newCatalog(ctx context.Context, n int, space Space) (*catalog, error) {
	c := &catalog{space: space, variables: n, columns: n, partners: make([][]partner, n), cliquesOf: make([][]Clique, n)}
	var columns []model.Var
	for _, p := range space.Products {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if p.I == p.J || min(p.I, p.J) < 0 || int(max(p.I, p.J)) >= n {
			return nil, fmt.Errorf("column %d is the product of %d and %d, which are not two of the %d variables", p.Column, p.I, p.J, n)
		}
		c.partners[p.I] = append(c.partners[p.I], partner{p.J, p.Column})
		c.partners[p.J] = append(c.partners[p.J], partner{p.I, p.Column})
		columns = append(columns, p.Column)
	}
	for v, list := range c.partners {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		slices.SortFunc(list, func(a, b partner) int { return cmp.Compare(a.other, b.other) })
		if len(slices.CompactFunc(list, func(a, b partner) bool { return a.other == b.other })) < len(list) {
			return nil, fmt.Errorf("a product of variable %d has two columns", v)
		}
	}
	for _, q := range space.Cliques {
		if err := cmp.Or(ctx.Err(), c.checkClique(q)); err != nil {
			return nil, err
		}
		if q.Column == model.One {
			continue
		}
		columns = append(columns, q.Column)
		for _, v := range q.Members {
			c.cliquesOf[v] = append(c.cliquesOf[v], q)
		}
	}
	slices.Sort(columns)
	for _, column := range columns {
		if int(column) < c.columns {
			return nil, fmt.Errorf("column %d is used twice; those of the space are distinct, and start at %d", column, n)
		}
		c.columns = int(column) + 1
	}
	return c, nil
}

func (c *catalog) checkClique(q Clique) error {
	members := slices.Sorted(slices.Values(q.Members))
	for at, v := range members {
		if v < 0 || int(v) >= c.variables || at > 0 && v == members[at-1] {
			return fmt.Errorf("the clique %v is not a set of the %d variables", q.Members, c.variables)
		}
		if q.Column == model.One && slices.ContainsFunc(members[:at], func(u model.Var) bool { return c.column(u, v) == model.One }) {
			return fmt.Errorf("the clique %v has no column, and neither has one of its pairs", q.Members)
		}
	}
	return nil
}

// column returns the column of x_u x_v, or [model.One] if it has none.
func (c *catalog) column(u, v model.Var) model.Var {
	at, found := slices.BinarySearchFunc(c.partners[u], v, func(p partner, v model.Var) int { return cmp.Compare(p.other, v) })
	if !found {
		return model.One
	}
	return c.partners[u][at].column
}
