package sdp

import (
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/dense"
	"uqp-presolve.example/uqp/model"
)

const loadCutTicks = 50

// warm is the primal and dual point that a node leaves to its children.
type warm struct {
	vars  []model.Var
	rank  int
	scale float64
	v     []float32
	y     []float32
	ease  []float32
	cuts  []cut
	links []link
}

// Bytes implements [bound.Warm].
func (w *warm) Bytes() int { return 12*len(w.vars) + 4*len(w.v) + 36*len(w.cuts) + 12*len(w.links) }

func (s *Solver) save() *warm {
	s.kept = s.pool.active(s.kept[:0], 0)
	return &warm{
		vars: slices.Clone(s.vars), rank: s.thin.Rank, scale: s.scale, v: slices.Clone(s.v[:s.n*s.thin.Rank]),
		y: slices.Clone(s.y), ease: slices.Clone(s.ease), cuts: slices.Clone(s.kept), links: s.activeLinks(nil),
	}
}

// load sets up the node with the given image, starting from the point of an
// ancestor unless that is nil.
func (s *Solver) load(image []model.Lit, from *warm) {
	s.merge(image)
	s.mergeForms()
	if s.thin = s.thin.Kernels.Thin(dense.Ranks()[0]); from != nil {
		s.thin = s.thin.Kernels.Thin(from.rank)
	}
	s.resize()
	s.links = s.links[:0]
	for q := range s.quadratic {
		s.links = append(s.links, link{source: int32(len(s.forms) + q)})
	}
	if from == nil {
		s.pool.reset(0)
		for l := range s.forms {
			if f := &s.forms[l]; !f.idle && !f.equality {
				s.links = append(s.links, link{source: int32(l)})
			}
		}
	} else {
		to := make([]signed, len(from.vars))
		for u, v := range from.vars {
			to[u] = s.place[v+1]
		}
		s.inheritPoint(from, to)
		s.inheritConstraints(from, to)
	}
	s.shake(roundNoise)
	s.setLinks()
	s.work.Spend(int64(budget.Scatter*len(s.graph.Edges) + budget.Scatter*s.n*(s.n+s.thin.Rank) + loadCutTicks*s.count))
}

// inheritPoint puts each merged vertex at the mean of its parts, nearest to the stiffest.
func (s *Solver) inheritPoint(from *warm, to []signed) {
	total := s.factors
	for u, at := range to {
		total[at.vertex()] += 1 / (from.ease[u] * from.ease[u])
	}
	for u, at := range to {
		share := at.weight() / (from.ease[u] * from.ease[u] * total[at.vertex()])
		row := s.thin.Row(s.v, at.vertex())
		for l, x := range from.v[u*from.rank:][:len(row)] {
			row[l] += share * x
		}
		s.y[at.vertex()] += from.y[u]
	}
}

func (s *Solver) inheritConstraints(from *warm, to []signed) {
	// Where the costs have shrunk by far, so that the scale has leapt, the old multipliers are mostly noise.
	carry := float32(min(s.scale/from.scale, 2))
	s.pool.reset(len(from.cuts))
	for _, c := range from.cuts {
		c.force *= carry
		for i, m := range c.members[:c.size] {
			c.members[i] = m.under(to)
		}
		if c.normalize() {
			s.pool.add(&c)
		}
	}
	for _, l := range from.links {
		l.force *= carry
		if int(l.source) < len(s.forms) {
			f := &s.forms[l.source]
			if l.by = l.by.under(to); f.equality {
				l.by, l.force = l.by&^1, l.force*l.by.weight()
			}
			if f.idle || l.by == sign(0, false) {
				continue
			}
		}
		s.links = append(s.links, l)
	}
}

// shake adds noise to V. Rows that lie in a subspace could otherwise never leave it.
func (s *Solver) shake(size float32) {
	state := s.rng.Uint32()
	for i := range s.v[:s.n*s.thin.Rank] {
		state = state*1664525 + 1013904223
		s.v[i] += size * 0x1p-32 * float32(int32(state))
	}
	s.normalize(s.v)
	s.normalize(s.v)
	s.work.Spend(int64(s.n * s.thin.Rank))
}
