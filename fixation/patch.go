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
	largestWhole  = 1000 // variables of a component that is not cut
	patchSize     = 150  // inner variables
	patchTermWork = 8000 // the allowance for each of its terms
)

// cutPatches cuts p into balls, until they need more than the allowance. It also
// returns the work of cutting.
func (c *partition) cutPatches(p *part, allowance int64) (patches []*part, ticks int64) {
	taken := make([]bool, len(c.view.vertices))
	offset := p.random().IntN(len(p.vars))
	for k := 0; k < len(p.vars) && ticks < allowance; k++ {
		seed := p.vars[(k+offset)%len(p.vars)]
		if taken[seed] {
			continue
		}
		patch, inside := c.growPatch(seed, taken)
		ticks += c.view.cost.patchTerm * patch.size
		// A ball with more border than inside leaves its conditions too much room.
		if inside > 0 && len(patch.vars) <= 2*inside {
			patches = append(patches, patch)
			allowance -= patchTermWork * patch.size
		}
	}
	return patches, ticks
}

// growPatch returns the ball around seed and the number of its inner variables,
// which it marks as taken.
func (c *partition) growPatch(seed model.Var, taken []bool) (patch *part, inside int) {
	const inner, border = 1, 2
	patch = &part{shared: c.view, vars: []model.Var{seed}}
	c.marks[seed] = border
	for at := 0; at < len(patch.vars) && inside < patchSize; at++ {
		v := patch.vars[at]
		x := &c.view.vertices[v]
		if x.locks != 0 || len(x.edges) > crowdedDegree {
			continue
		}
		c.marks[v] = inner
		taken[v] = true
		patch.size += 1 + int64(len(x.edges))/2
		inside++
		for _, e := range x.edges {
			if c.marks[e.to] == 0 {
				c.marks[e.to] = border
				patch.vars = append(patch.vars, e.to)
			}
		}
	}
	slices.Sort(patch.vars)
	for _, v := range patch.vars {
		patch.pinned = append(patch.pinned, c.marks[v] != inner)
		c.marks[v] = 0
	}
	return patch, inside
}

// patchModel returns the terms of the inner variables of a patch.
func (p *part) patchModel() *model.Model {
	m := &model.Model{Names: make([]string, len(p.vars)), Scale: model.IdentityScale()}
	for at, v := range p.vars {
		if p.pinned[at] {
			continue
		}
		u := model.Var(at)
		m.Objective = append(m.Objective, model.Term{I: u, J: u, Coef: p.shared.linear(v)})
		for _, e := range p.shared.vertices[v].edges {
			if other, _ := slices.BinarySearch(p.vars, e.to); p.pinned[other] || other > at {
				m.Objective = append(m.Objective, model.Term{I: min(u, model.Var(other)), J: max(u, model.Var(other)), Coef: e.weight})
			}
		}
	}
	m.Objective = model.Normalize(m.Objective)
	return m
}
