package bnb

import "uqp-presolve.example/uqp/internal/relax"

// entrants returns the methods to race on a component.
func entrants(p *relax.Problem, method Method) []entrant {
	if method != Auto {
		return []entrant{{method: method}}
	}
	return []entrant{{method: CP}, {method: RLT}}
}
