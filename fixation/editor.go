package fixation

import (
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// change is a step of the log with all that it takes to carry it out.
type change struct {
	proof.Step
	premises []proof.Step // fixations to log first, on which the step rests
	terms    []spinTerm   // take the place of the eliminated variables
	undo     []undo       // restore those variables; a tie needs none
	partRows []int        // the rows of the part that it comes from, if any
}

// spinTerm is a weight times the spins of two literals, which may be constants.
type spinTerm struct {
	a, b   model.Lit
	weight int64
}

// editor has every method that writes to the working model. Its apply is the one
// place that changes what the model means; the rows follow the ties later, in
// substituteRow. No rule can reach it.
type editor struct {
	*workingModel
	alias   []model.Lit // what a tie made of each variable; itself otherwise
	undo    []undo
	changes int // applied so far

	rowsStale bool            // a tie has not reached the rows, or the locks are too many
	staleRows []int32         // which rows, once there are columns
	onTouch   func(model.Var) // hears of each live variable whose terms changed

	places []int32     // scratch of merge, all 0 between uses
	image  []model.Lit // scratch of substituteRow
}

func newEditor(m *model.Model) *editor {
	n := m.Len()
	ed := &editor{
		workingModel: &workingModel{original: m, rowChanges: len(m.Rows)},
		alias:        make([]model.Lit, n), places: make([]int32, n), image: make([]model.Lit, n), rowsStale: true,
	}
	ed.buildGraph(n, m.Objective)
	for v := range model.Var(n) {
		ed.alias[v] = v.Lit(true)
	}
	for i := range m.Rows {
		ed.rows = append(ed.rows, newRow(m.Rows[i], &m.Rows[i]))
	}
	ed.relock()
	return ed
}

// apply carries out a change, and returns the work that it took. It leaves in
// each tie the literal that the variable was replaced by.
func (ed *editor) apply(c *change) (ticks int64) {
	ed.changes++
	for k := range c.Ties {
		t := &c.Ties[k]
		t.To = ed.resolve(t.To)
		ticks += ed.tie(t.Var, t.To)
	}
	for _, l := range c.Eliminate {
		edges, _ := ed.remove(l.Var())
		ticks += ed.touchAround(l.Var(), edges)
	}
	for _, t := range c.terms {
		ed.add(t.a, t.b, t.weight)
	}
	ed.undo = append(ed.undo, c.undo...)
	switch {
	case c.Infeasible:
		ed.infeasible = true
	case c.Redundant:
		ed.dropRow(c.Row - 1)
	case c.Becomes != nil:
		ed.rewriteRow(c.Row-1, c.Becomes)
	case c.By == proof.ByTransfer:
		ed.rewriteRow(c.Row-1, atMostOne(c.Window))
	case len(c.Vanish) > 0:
		ed.dropProduct(c.Vanish[0], c.Vanish[1])
	}
	return ticks
}

// resolve follows the ties from a literal to the one that now stands for it.
func (ed *editor) resolve(l model.Lit) model.Lit {
	for l >= 0 && ed.alias[l.Var()].Var() != l.Var() {
		next := &ed.alias[l.Var()]
		if *next >= 0 {
			*next = ed.alias[next.Var()].If(next.Positive())
		}
		l = next.If(l.Positive())
	}
	return l
}

func (ed *editor) tie(v model.Var, to model.Lit) (ticks int64) {
	if locks := ed.vertices[v].locks; locks != 0 {
		ed.rowsStale = true
		ed.markStale(v)
		if to >= 0 {
			ed.vertices[to.Var()].locks |= locks.passedTo(to)
		}
	}
	edges := ed.merge(v, to)
	ticks = ed.touchAround(v, edges)
	ed.alias[v] = to
	if to >= 0 {
		ed.touch(to.Var())
	}
	ed.undo = append(ed.undo, undoOfTie(v, to))
	return ticks
}

func (ed *editor) dropRow(i int) {
	ed.rows[i].dropped = true
	ed.rowsStale = true
	ed.rows[i].variables(ed.touch)
	ed.rows[i].variables(ed.leave)
}

// dropProduct subtracts the multiple of a b that removes their edge.
func (ed *editor) dropProduct(a, b model.Lit) {
	coef := -ed.weight(a.Var(), b.Var()) * spinOf(a) * spinOf(b)
	ed.constant += coef
	ed.add(a, model.True, coef)
	ed.add(b, model.True, coef)
	ed.add(a, b, coef)
	ed.touch(a.Var())
	ed.touch(b.Var())
}

// touch reports that the terms of v changed.
func (ed *editor) touch(v model.Var) {
	ed.vertices[v].touched = true
	ed.anyTouched = true
	ed.onTouch(v)
}

// touchAround reports that v has gone, and had these edges. It returns the work of the removal.
func (ed *editor) touchAround(v model.Var, edges []edge) (ticks int64) {
	ed.vertices[v].touched = true
	ed.anyTouched = true
	for _, e := range edges {
		if !ed.vertices[e.to].gone {
			ed.touch(e.to)
		}
	}
	return removalTicks + times(len(edges), ed.cost.movedEdge)
}

// substituteRow brings a row up to date with the ties, and reports whether it was not.
func (ed *editor) substituteRow(i int) bool {
	r, stale := &ed.rows[i], false
	r.variables(func(v model.Var) { stale = stale || ed.vertices[v].gone })
	r.stale = false
	if !stale {
		return false
	}
	r.variables(func(v model.Var) {
		if l := ed.resolve(v.Lit(true)); l >= 0 {
			ed.touch(l.Var())
		}
	})
	// Starting from the source makes a rounded row independent of the order of the ties.
	source := row{Row: *r.source}
	source.variables(func(v model.Var) { ed.image[v] = ed.resolve(v.Lit(true)) })
	ed.setRow(i, source.Substitute(ed.image), r.source)
	return true
}

// relock derives the locks anew from the live rows.
func (ed *editor) relock() {
	if len(ed.rows) == 0 {
		return
	}
	for v := range ed.vertices {
		ed.vertices[v].locks = 0
	}
	for _, i := range ed.liveRows() {
		ed.lock(&ed.rows[i])
	}
}

// lock adds the locks of a row.
func (ed *editor) lock(r *row) {
	base, towards := inRow, locks(0) // towards is what a positive coefficient locks
	if r.Exact != nil {
		base |= raising | lowering
	}
	if r.Upper != model.NoUpper {
		towards |= raising
	}
	if r.Lower != model.NoLower {
		towards |= lowering
	}
	r.variables(func(v model.Var) { ed.vertices[v].locks |= base })
	for _, t := range r.Terms {
		k := towards.passedTo(t.I.Lit(t.Coef > 0))
		ed.vertices[t.I].locks |= k
		ed.vertices[t.J].locks |= k
	}
}
