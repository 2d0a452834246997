package fixation

// The index from variables to rows, for the rules that read the rows between two
// changes. It is built when the first of them runs. From then on the editor notes
// which rows a tie has made stale, and updateRows substitutes just those.

import (
	"cmp"
	"slices"

	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// column lists the rows that a variable is in, and may list some that it has left.
type column struct {
	rows    []int32
	dropped int32 // about so many of them
}

// rowsOf returns the column of v.
func (w *workingModel) rowsOf(v model.Var) []int32 {
	if w.columns == nil {
		return nil
	}
	return w.columns[v].rows
}

// coefOf returns the coefficient of v in a linear row.
func (r *row) coefOf(v model.Var) int64 {
	if at, found := slices.BinarySearchFunc(r.Terms, v, func(t model.Term, v model.Var) int { return cmp.Compare(t.I, v) }); found {
		return r.Terms[at].Coef
	}
	return 0
}

// updateRows brings the rows and the columns up to date, and returns the work that this took.
func (ed *editor) updateRows() (ticks int64) {
	if ed.columns == nil && len(ed.rows) > 0 {
		for _, i := range ed.liveRows() {
			ed.substituteRow(i)
		}
		ed.columns = make([]column, len(ed.vertices))
		for _, i := range ed.liveRows() {
			ed.enter(i, &row{})
			ticks += times(len(ed.rows[i].Terms), columnTermTicks)
		}
	}
	for _, i := range ed.staleRows {
		if r := &ed.rows[i]; r.stale && !r.dropped {
			ticks += substitutionTicks + times(len(r.source.Terms), substitutedTermTicks)
			ed.substituteRow(int(i))
		}
	}
	ed.staleRows = ed.staleRows[:0]
	return ticks
}

// enter adds a row to the columns of the variables that it did not have before.
func (ed *editor) enter(i int, before *row) {
	if ed.columns == nil {
		return
	}
	before.variables(func(v model.Var) { ed.places[v] = 1 })
	ed.rows[i].variables(func(v model.Var) {
		if ed.places[v] == 0 {
			ed.columns[v].rows = append(ed.columns[v].rows, int32(i))
			ed.places[v] = 1
		}
	})
	for _, r := range [2]*row{before, &ed.rows[i]} {
		r.variables(func(v model.Var) { ed.places[v] = 0 })
	}
}

// leave notes that a row of v was dropped, and clears out its column once half is so.
func (ed *editor) leave(v model.Var) {
	if ed.columns == nil {
		return
	}
	c := &ed.columns[v]
	c.dropped++
	if 2*int(c.dropped) > len(c.rows) {
		c.rows = slices.DeleteFunc(c.rows, func(i int32) bool { return ed.rows[i].dropped })
		c.dropped = 0
	}
}

// markStale notes the rows of a variable that is tied.
func (ed *editor) markStale(v model.Var) {
	for _, i := range ed.rowsOf(v) {
		if r := &ed.rows[i]; !r.stale {
			r.stale = true
			ed.staleRows = append(ed.staleRows, i)
		}
	}
}

// rewriteRow gives a row new terms and sides, from which later substitutions start.
func (ed *editor) rewriteRow(i int, to *proof.LinearRow) {
	source := to.Row(ed.rows[i].source.Name)
	ed.setRow(i, source, &source)
	ed.lock(&ed.rows[i])
	ed.rowsStale = true
	ed.rows[i].variables(ed.touch)
}

// setRow gives a row its present form.
func (ed *editor) setRow(i int, now model.Row, source *model.Row) {
	before := ed.rows[i]
	ed.rows[i] = newRow(now, source)
	ed.enter(i, &before)
	ed.rowChanges++
}
