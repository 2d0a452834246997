package cycle

import "uqp-presolve.example/uqp/model"

// forest is a union-find with signs. It gives each vertex as a literal of its parent.
type forest []model.Lit

func newForest(vertices int) forest {
	f := make(forest, vertices)
	for v := range f {
		f[v] = model.Var(v).Lit(true)
	}
	return f
}

// find returns l as a literal of the root of its tree.
func (f forest) find(l model.Lit) model.Lit {
	for v := l.Var(); f[v].Var() != v; v = l.Var() {
		f[v] = f[f[v].Var()].If(f[v].Positive())
		l = f[v].If(l.Positive())
	}
	return l
}

// value reports whether two vertices differ, if they are in one tree.
func (f forest) value(ends [2]int32) (differ, known bool) {
	u, v := f.find(model.Var(ends[0]).Lit(true)), f.find(model.Var(ends[1]).Lit(true))
	return u != v, u.Var() == v.Var()
}

// join connects two vertices, and reports whether they were apart.
func (f forest) join(ends [2]int32, differ bool) bool {
	u, v := f.find(model.Var(ends[0]).Lit(true)), f.find(model.Var(ends[1]).Lit(!differ))
	if u.Var() == v.Var() {
		return false
	}
	f[max(u, v).Var()] = min(u, v).If(max(u, v).Positive())
	return true
}
