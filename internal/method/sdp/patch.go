package sdp

// Separation without X. The patch of a vertex is those that share an edge or a cut with it. It gets an X of its
// own, in which the triangles at that vertex are found. Each joins two more vertices, so a long cycle is built chord by chord.

import (
	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic"
	"uqp-presolve.example/uqp/internal/numeric/dense"
)

const patchVertexTicks = 40

type patcher struct {
	patch    *Solver // its vertex 0 is the centre
	vertices []int32 // of the patch
	centreOf []int32 // by vertex: one more than the last centre whose patch it joined
	// wantsPentagons says that triangles have become scarce. Pentagons fill the matrix much faster.
	wantsPentagons bool
}

// cutsByVertex lists the kept cuts of each vertex.
func (l *Large) cutsByVertex() heuristic.Lists[*cut] {
	lists := heuristic.NewLists[*cut](l.n)
	for i := range l.kept {
		for _, m := range l.kept[i].members[:l.kept[i].size] {
			lists.Count(m.vertex(), 1)
		}
	}
	lists.Allocate()
	for i := range l.kept {
		for _, m := range l.kept[i].members[:l.kept[i].size] {
			lists.Add(m.vertex(), &l.kept[i])
		}
	}
	l.work.Spend(int64(budget.Append * len(lists.Items)))
	return lists
}

// separate replaces the slack cuts by violated ones.
func (l *Large) separate() {
	if l.patch == nil {
		l.patch = &Solver{rng: l.rng, thin: l.thin, inTree: true}
	}
	l.patch.work = l.work
	l.kept, l.found = l.pool.active(l.kept[:0], leastForce), l.found[:0]
	l.centreOf = arrays.Zeroed(l.centreOf, l.n)
	cuts := l.cutsByVertex()
	for u := int32(0); int(u) < l.n && !l.late(); u++ {
		l.choosePatch(u, cuts.Of(u))
		l.searchPatch()
	}
	l.wantsPentagons = l.wantsPentagons || float64(len(l.found)) < scarceTriangles*float64(l.n)
	l.found = keepWorst(l.found, int(patchCutsPerVertex*float64(l.n)), func(c *cut) float32 { return c.force })
	l.renewPool()
}

// choosePatch lists the vertices, and takes a random part of too many.
func (l *Large) choosePatch(centre int32, cuts []*cut) {
	l.vertices = l.vertices[:0]
	join := func(v int32) {
		if l.centreOf[v] != centre+1 {
			l.vertices, l.centreOf[v] = append(l.vertices, v), centre+1
		}
	}
	join(centre)
	for _, e := range l.edges.Of(centre) {
		join(e.Column)
	}
	for _, c := range cuts {
		for _, m := range c.members[:c.size] {
			join(m.vertex())
		}
	}
	for len(l.vertices) > patchOrder {
		last := len(l.vertices) - 1
		l.vertices[1+l.rng.IntN(last)] = l.vertices[last]
		l.vertices = l.vertices[:last]
	}
	l.work.Spend(int64(budget.Visit*len(cuts) + patchVertexTicks*len(l.vertices)))
}

// searchPatch appends the cuts that it finds.
func (l *Large) searchPatch() {
	p := l.patch
	p.n, p.padded = len(l.vertices), dense.Pad(len(l.vertices), dense.Block)
	p.v, p.found = dense.Zeros(p.v, p.padded*p.thin.Rank), p.found[:0]
	for k, v := range l.vertices {
		copy(p.thin.Row(p.v, int32(k)), l.thin.Row(l.v, v))
	}
	p.gram()
	p.findTrianglesAt(0, int32(p.n))
	p.found = keepWorst(p.found, patchTriangles, func(c *cut) float32 { return c.force })
	if l.wantsPentagons {
		p.kept = append(p.kept[:0], p.found...)
		p.findLarger(5, patchPentagons)
	}
	for _, c := range p.found {
		for k, m := range c.members[:c.size] {
			c.members[k] = sign(l.vertices[m.vertex()], m.unit() > 0)
		}
		l.found = append(l.found, c)
	}
}
