package fixation

import (
	"slices"

	"uqp-presolve.example/uqp/model"
)

// A component that is too large for one constraint problem is cut into patches.
// A patch is a part that holds all the terms of its inner variables, and only
// those may be flipped. Their conditions are some of the component's, so what
// follows from them holds at every optimum as well.
const (
	largestWhole = 1000 // variables of a component that is not cut
	patchSize    = 150  // inner variables
	patchTicks   = 8000 // work for each of its terms
)

// patches cuts p into balls, until they need more than the given work.
func (s *presolver) patches(p *part, ticks int64) []*part {
	const inner, border = 1, 2
	var patches []*part
	taken := make([]bool, len(s.vertices))
	offset := p.random().IntN(len(p.vars))
	for k := 0; k < len(p.vars) && ticks > 0; k++ {
		seed := p.vars[(k+offset)%len(p.vars)]
		if taken[seed] {
			continue
		}
		patch, count := &part{s: s, vars: []model.Var{seed}}, 0
		s.places[seed] = border
		for at := 0; at < len(patch.vars) && count < patchSize; at++ {
			v := patch.vars[at]
			x := &s.vertices[v]
			if x.locks != 0 || len(x.edges) > crowded {
				continue
			}
			s.places[v], taken[v], patch.size = inner, true, patch.size+1+int64(len(x.edges))/2
			count++
			for _, e := range x.edges {
				if s.places[e.to] == 0 {
					s.places[e.to], patch.vars = border, append(patch.vars, e.to)
				}
			}
		}
		slices.Sort(patch.vars)
		for _, v := range patch.vars {
			patch.pinned, s.places[v] = append(patch.pinned, s.places[v] != inner), 0
		}
		s.work.Spend(3 * s.miss * patch.size)
		// A ball with more border than inside leaves its conditions too much room.
		if ticks -= 3 * s.miss * patch.size; count > 0 && len(patch.vars) <= 2*count {
			patches, ticks = append(patches, patch), ticks-patchTicks*patch.size
		}
	}
	return patches
}

// patchModel returns the terms of the inner variables of a patch.
func (p *part) patchModel() *model.Model {
	m := &model.Model{Names: make([]string, len(p.vars)), Scale: model.IdentityScale()}
	for at, v := range p.vars {
		if p.pinned[at] {
			continue
		}
		u := model.Var(at)
		m.Objective = append(m.Objective, model.Term{I: u, J: u, Coef: p.s.linear(v)})
		for _, e := range p.s.vertices[v].edges {
			if other, _ := slices.BinarySearch(p.vars, e.to); p.pinned[other] || other > at {
				m.Objective = append(m.Objective, model.Term{I: min(u, model.Var(other)), J: max(u, model.Var(other)), Coef: e.weight})
			}
		}
	}
	m.Objective = model.Normalize(m.Objective)
	return m
}

// locks returns the flips of a variable of the part that are not allowed.
func (p *part) locks(v model.Var) locks {
	if p.pinned != nil && p.pinned[v] {
		return raising | lowering
	}
	return p.s.vertices[p.vars[v]].locks
}
