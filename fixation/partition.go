package fixation

import (
	"slices"

	"uqp-presolve.example/uqp/internal/structure/unionfind"
	"uqp-presolve.example/uqp/model"
)

// partition keeps the model's connected components. One that nothing has touched
// stays the same part, and so remembers which rules have seen it.
type partition struct {
	view    *view
	parts   []*part
	started bool
	numbers []model.Lit // for each variable, its number in its part
	marks   []int32     // scratch, all 0 between uses
}

func newPartition(v *view) *partition {
	return &partition{view: v, numbers: make([]model.Lit, len(v.vertices)), marks: make([]int32, len(v.vertices))}
}

// refresh makes the components anew wherever a variable was touched, gives them
// their lemmas, and returns the work that this took.
func (c *partition) refresh(lemmas []lemma) (ticks int64) {
	w := c.view.workingModel
	if !w.anyTouched {
		return 0
	}
	w.anyTouched = false
	var vars []model.Var
	var rows []int
	if !c.started {
		c.started = true
		vars, rows = make([]model.Var, len(w.vertices)), w.liveRows()
		for v := range vars {
			vars[v] = model.Var(v)
		}
	}
	c.parts = slices.DeleteFunc(c.parts, func(p *part) bool {
		ticks += times(len(p.vars), staleCheckTicks)
		stale := slices.ContainsFunc(p.vars, func(v model.Var) bool { return w.vertices[v].touched })
		if stale {
			vars = append(vars, p.vars...)
			rows = append(rows, p.rows...)
		}
		return stale
	})
	vars = slices.DeleteFunc(vars, func(v model.Var) bool { return w.vertices[v].gone })
	rows = slices.DeleteFunc(rows, func(i int) bool { return w.rows[i].dropped })
	slices.Sort(vars)
	slices.Sort(rows)
	kept := len(c.parts)
	c.addComponents(vars, rows, lemmas)
	for _, p := range c.parts[kept:] {
		ticks += newPartTicks + w.cost.partTerm*p.size
	}
	return ticks
}

// addComponents adds the components of some variables and rows to the parts.
func (c *partition) addComponents(vars []model.Var, rows []int, lemmas []lemma) {
	w := c.view.workingModel
	sets := w.connected(vars, rows)
	homes := c.marks // the part of each variable, from 1
	for _, v := range vars {
		// The least variable of a set is its root, and comes first.
		if root := sets.Root(v); root == v {
			c.parts = append(c.parts, &part{shared: c.view, numbers: c.numbers})
			homes[v] = int32(len(c.parts))
		} else {
			homes[v] = homes[root]
		}
		p := c.parts[homes[v]-1]
		c.numbers[v] = model.Var(len(p.vars)).Lit(true)
		p.vars = append(p.vars, v)
		p.size += 1 + int64(len(w.vertices[v].edges)+1)/2
		w.vertices[v].touched = false
	}
	for _, i := range rows {
		var p *part
		w.rows[i].variables(func(v model.Var) { p = c.parts[homes[v]-1] })
		p.rows = append(p.rows, i)
		p.size += int64(len(w.rows[i].Terms))
	}
	for _, l := range lemmas {
		home := homes[l.fixation[0].Var()]
		if home > 0 && !slices.ContainsFunc(l.fixation, func(k model.Lit) bool { return homes[k.Var()] != home }) {
			l.fixation = renumber(l.fixation, c.numbers)
			c.parts[home-1].lemmas = append(c.parts[home-1].lemmas, l)
		}
	}
	for _, v := range vars {
		homes[v] = 0
	}
}

// connected joins the variables that share a product or one of the rows.
func (w *workingModel) connected(vars []model.Var, rows []int) unionfind.Sets {
	sets := unionfind.New(len(w.vertices))
	for _, v := range vars {
		for _, e := range w.vertices[v].edges {
			if e.to < v {
				sets.Join(v, e.to)
			}
		}
	}
	for _, i := range rows {
		previous := model.One
		w.rows[i].variables(func(v model.Var) {
			if previous != model.One {
				sets.Join(previous, v)
			}
			previous = v
		})
	}
	return sets
}

// tasks returns the components, or their patches, that a rule has not seen, and
// marks them as seen. They share the allowance and the threads by size. It also
// returns the work that this took.
func (c *partition) tasks(e *entry, allowance int64, threads int) (tasks []task, ticks int64) {
	var unseen []*part
	var total float64
	for _, p := range c.parts {
		if p.seenBy&(1<<e.position) == 0 {
			p.seenBy |= 1 << e.position
			unseen = append(unseen, p)
			total += float64(p.size)
		}
	}
	ticks = times(len(c.parts), partLookupTicks)
	for _, p := range unseen {
		share := float64(p.size) / total
		own := int64(float64(allowance) * share)
		p.threads = max(1, int(share*float64(threads)+0.5))
		if !e.patches || len(p.vars) <= largestWhole {
			tasks = append(tasks, task{part: p, allowance: own})
			continue
		}
		patches, cutting := c.cutPatches(p, own)
		ticks += cutting
		for _, patch := range patches {
			tasks = append(tasks, task{part: patch, allowance: patchTermWork * patch.size})
		}
	}
	return tasks, ticks
}
