// Package unionfind keeps disjoint sets of variables. The root of a set is its
// least member, so it does not depend on the order of the joins.
package unionfind

import "uqp-presolve.example/uqp/model"

// Sets is a partition of the variables from 0 to its length. Each entry is the
// distance down to the variable's parent, so fresh memory is all singletons and
// costs nothing until it is used.
type Sets []model.Var

// New returns n sets of one variable each.
func New(n int) Sets { return make(Sets, n) }

// Root returns the least member of the set of v.
func (s Sets) Root(v model.Var) model.Var {
	for s[v] != 0 {
		s[v] += s[v-s[v]]
		v -= s[v]
	}
	return v
}

// Join unites the sets of u and v, and reports whether they were apart.
func (s Sets) Join(u, v model.Var) bool {
	u, v = s.Root(u), s.Root(v)
	s[max(u, v)] = max(u, v) - min(u, v)
	return u != v
}

// Roots returns the root of each variable.
func (s Sets) Roots() []model.Var {
	roots := make([]model.Var, len(s))
	for v := range roots {
		roots[v] = s.Root(model.Var(v))
	}
	return roots
}
