package bnb

import (
	"uqp-presolve.example/uqp/internal/ascent"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/planes"
	"uqp-presolve.example/uqp/internal/relax"
)

// entrants returns the methods to race on a component.
func entrants(p *relax.Problem, method Method) []entrant {
	m := p.Model
	switch {
	case method != Auto:
		return []entrant{{method: method}}
	case m.Len() <= 20:
		return []entrant{{method: CP}}
	case len(m.Rows) == 0:
		return []entrant{{method: CP, limit: 10 * budget.Millisecond}, {method: Cycle, delay: 10 * budget.Millisecond}}
	}
	if _, err := ascent.New(p); err == nil {
		return []entrant{{method: Assignment}}
	}
	if b, err := planes.New(p); err == nil && len(m.Rows) == 1 && m.Rows[0].Lower != m.Rows[0].Upper && b.Ignored() < 0.1 {
		return []entrant{{method: Knapsack}}
	}
	return []entrant{{method: CP}, {method: RLT, delay: 100 * budget.Millisecond}}
}
