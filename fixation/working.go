package fixation

import (
	"slices"

	"uqp-presolve.example/uqp/model"
)

// workingModel is the model as the reductions so far have left it, in the
// numbering of the original. Its methods only read; the editor writes.
type workingModel struct {
	graph
	rows       []row
	columns    []column // nil until a rule needs them
	rowChanges int      // how often a row has got a new form
	infeasible bool
	original   *model.Model // for its names and its scale

	// anyTouched says that some vertex is marked as touched.
	anyTouched bool
}

func (w *workingModel) liveRows() []int {
	var live []int
	for i := range w.rows {
		if !w.rows[i].dropped {
			live = append(live, i)
		}
	}
	return live
}

// tieBetween returns the tie that makes two literals equal, and removes the
// variable that has fewer edges to move.
func (w *workingModel) tieBetween(a, b model.Lit) []model.Tie {
	if a < b {
		a, b = b, a
	}
	if b >= 0 && len(w.vertices[a.Var()].edges) > 2*len(w.vertices[b.Var()].edges) {
		a, b = b, a
	}
	return []model.Tie{{Var: a.Var(), To: b.If(a.Positive())}}
}

// fixings returns the ties that make the literals true.
func fixings(lits ...model.Lit) []model.Tie {
	ties := make([]model.Tie, len(lits))
	for k, l := range lits {
		ties[k] = model.Tie{Var: l.Var(), To: model.True.If(l.Positive())}
	}
	return ties
}

// extract returns the model on some variables, which image numbers in order,
// and on some rows. Its value at 0 is 0.
func (w *workingModel) extract(vars []model.Var, rows []int, image []model.Lit) *model.Model {
	m := &model.Model{Name: w.original.Name, Spin: w.original.Spin, Scale: model.IdentityScale(), Names: make([]string, len(vars))}
	ends := 0
	for _, v := range vars {
		ends += len(w.vertices[v].edges)
	}
	m.Objective = make([]model.Term, 0, len(vars)+ends/2)
	for at, v := range vars {
		m.Names[at] = w.original.Names[v]
		u, start := model.Var(at), len(m.Objective)
		if c := w.linear(v); c != 0 {
			m.Objective = append(m.Objective, model.Term{I: u, J: u, Coef: c})
		}
		for _, e := range w.vertices[v].edges {
			if e.to > v {
				m.Objective = append(m.Objective, model.Term{I: u, J: image[e.to].Var(), Coef: e.weight})
			}
		}
		slices.SortFunc(m.Objective[start:], func(a, b model.Term) int { return int(a.J - b.J) })
	}
	for _, i := range rows {
		m.Rows = append(m.Rows, w.rows[i].Substitute(image))
	}
	return m
}

// renumber returns the literals with each variable v replaced by image[v].
func renumber(lits []model.Lit, image []model.Lit) []model.Lit {
	out := slices.Clone(lits)
	for k, l := range out {
		if l >= 0 {
			out[k] = image[l.Var()].If(l.Positive())
		}
	}
	return out
}
