package partition

// The formulation with an assignment row for each element. Without those rows
// the model falls into blocks, one for each bin or each possible leader. A
// variable outside the rows is an element too: presolve leaves one such where a
// row had two variables, and it then lies in two blocks.

import (
	"slices"

	"uqp-presolve.example/uqp/internal/structure"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

// item is the literal that puts an element in a block.
type item struct {
	lit     model.Lit
	element int
}

// piece is a block in the terms of the model.
type piece struct {
	items []item
	terms []model.Term
	rows  []*model.Row
}

func (p *piece) find(v model.Var) int {
	return slices.IndexFunc(p.items, func(i item) bool { return i.lit.Var() == v })
}

// decomposition is the model on its way to pieces.
type decomposition struct {
	shape.Shape
	rows     []*model.Row // all but the assignment rows
	pieces   []*piece
	homes    [][]*piece // by variable: the one or two that hold it
	elements int
}

// fromAssignment returns the layout, or nil if the model is not of this kind.
func fromAssignment(a *structure.Analysis) *layout {
	m := a.Model
	d := &decomposition{Shape: *a.Shape(), homes: make([][]*piece, m.Len())}
	isElement := make([]bool, len(m.Rows))
	for _, g := range d.Groups {
		if g.Count == 1 { // these come first
			isElement[g.Row] = true
			d.elements++
		}
	}
	if d.elements == 0 || d.elements > maxElements || m.Len() > maxElements*maxElements {
		return nil
	}
	d.Groups = d.Groups[:d.elements]
	for r := range m.Rows {
		if !isElement[r] {
			d.rows = append(d.rows, &m.Rows[r])
		}
	}
	if !d.findPieces(m.Objective) || !d.placeLoose(m.Objective) || !d.distribute(m.Objective) {
		return nil
	}
	return d.layout(m)
}

func (d *decomposition) grouped(v model.Var) bool {
	return d.GroupOf[v] >= 0 && int(d.GroupOf[v]) < len(d.Groups)
}

// eachScope visits the variables of each product and each row.
func (d *decomposition) eachScope(objective []model.Term, visit func(vars []model.Var)) {
	for _, t := range objective {
		visit([]model.Var{t.I, t.J})
	}
	for _, row := range d.rows {
		visit(shape.Vars(row))
	}
}

// findPieces connects the variables of the assignment rows. It fails if two of one row meet.
func (d *decomposition) findPieces(objective []model.Term) bool {
	for e, g := range d.Groups {
		for _, l := range g.Lits {
			p := &piece{items: []item{{l, e}}}
			d.pieces, d.homes[l.Var()] = append(d.pieces, p), []*piece{p}
		}
	}
	apart := true
	d.eachScope(objective, func(vars []model.Var) {
		vars = slices.DeleteFunc(vars, func(v model.Var) bool { return !apart || !d.grouped(v) })
		for _, v := range vars {
			apart = apart && d.merge(d.homes[vars[0]][0], d.homes[v][0])
		}
	})
	d.pieces = slices.DeleteFunc(d.pieces, func(p *piece) bool { return p.items == nil })
	return apart
}

func (d *decomposition) merge(into, from *piece) bool {
	if into == from {
		return true
	}
	for _, i := range from.items {
		if slices.ContainsFunc(into.items, func(other item) bool { return other.element == i.element }) {
			return false
		}
		into.items, d.homes[i.lit.Var()][0] = append(into.items, i), into
	}
	from.items = nil
	return true
}

// placeLoose makes an element of each other variable, with one literal in each of two pieces.
func (d *decomposition) placeLoose(objective []model.Term) bool {
	d.eachScope(objective, func(vars []model.Var) {
		at := slices.IndexFunc(vars, d.grouped)
		for _, v := range vars {
			if at >= 0 && len(d.homes[v]) <= 2 && !slices.Contains(d.homes[v], d.homes[vars[at]][0]) {
				d.homes[v] = append(d.homes[v], d.homes[vars[at]][0])
			}
		}
	})
	for v := range model.Var(len(d.homes)) {
		if d.grouped(v) {
			continue
		}
		if len(d.homes[v]) > 2 || d.elements == maxElements {
			return false
		}
		for len(d.homes[v]) < 2 {
			p := &piece{}
			d.pieces, d.homes[v] = append(d.pieces, p), append(d.homes[v], p)
		}
		lit := d.orient(v)
		for k, p := range d.homes[v] {
			p.items = append(p.items, item{lit.If(k == 0), d.elements})
		}
		d.elements++
	}
	return true
}

// orient returns the literal of v for its first piece. Either is valid, and the
// one under which a row says "a follower needs its leader" makes fewer clusters.
func (d *decomposition) orient(v model.Var) model.Lit {
	for _, row := range d.rows {
		c := shape.Clause(row)
		if len(c) != 2 {
			continue
		}
		for k, own := range c {
			if other := c[1-k]; own.Var() == v && d.grouped(other.Var()) {
				lit := own.If(other != d.Lit[other.Var()])
				return lit.If(d.homes[other.Var()][0] == d.homes[v][0])
			}
		}
	}
	return v.Lit(true)
}

// distribute gives each term and each row to a piece that has all its variables.
func (d *decomposition) distribute(objective []model.Term) bool {
	owner := func(vars ...model.Var) *piece {
		for _, p := range d.homes[vars[0]] {
			if !slices.ContainsFunc(vars, func(v model.Var) bool { return !slices.Contains(d.homes[v], p) }) {
				return p
			}
		}
		return nil
	}
	for _, t := range objective {
		p := owner(t.I, t.J)
		if p == nil {
			return false
		}
		p.terms = append(p.terms, t)
	}
	for _, row := range d.rows {
		if len(row.Terms) == 0 {
			return false
		}
		p := owner(shape.Vars(row)...)
		if p == nil {
			return false
		}
		p.rows = append(p.rows, row)
	}
	return true
}

// leader returns an item that all others need, or -1 if there is none or the
// piece may not stay empty at the given point.
func (p *piece) leader(empty []bool) int {
	needs := make([]set, len(p.items))
	for _, row := range p.rows {
		if !row.Holds(empty) {
			return -1
		}
		if c := shape.Clause(row); len(c) == 2 {
			for k := range c {
				follower, leader := p.find(c[k].Var()), p.find(c[1-k].Var())
				if p.items[follower].lit == c[k] && p.items[leader].lit == c[1-k].Not() {
					needs[leader] |= 1 << follower
				}
			}
		}
	}
	return slices.IndexFunc(needs, func(followers set) bool { return followers.size() == len(p.items)-1 })
}

// clear sets the variables of the piece so that it is empty.
func (p *piece) clear(x []bool) {
	for _, i := range p.items {
		x[i.lit.Var()] = !i.lit.Positive()
	}
}

func (d *decomposition) layout(m *model.Model) *layout {
	x, leaders, links := make([]bool, m.Len()), make([]int, len(d.pieces)), d.elements
	for k, p := range d.pieces {
		p.clear(x)
		if at := p.leader(x); at >= 0 {
			leaders[k] = p.items[at].element
		} else { // a new element leads, whose cluster may be otherwise empty
			leaders[k] = d.elements
			d.elements++
		}
	}
	if d.elements > maxElements {
		return nil
	}
	l, image := newLayout(m, d.elements), make([]model.Lit, m.Len())
	if links <= mostProvedElements {
		l.stages = d.stages(leaders)
	}
	for k, p := range d.pieces {
		b := block{leader: leaders[k]}
		for _, i := range p.items {
			image[i.lit.Var()] = model.True.If(i.lit.Positive())
			if i.element != b.leader {
				image[i.lit.Var()] = model.Var(i.element).Lit(i.lit.Positive())
				b.followers |= 1 << i.element
			}
		}
		p.clear(l.empty)
		idle := model.Evaluate(p.terms, l.empty)
		b.cost = formOf(p.terms, 1, image, l.elements)
		b.cost.constant -= idle
		l.constant += idle
		for _, row := range p.rows {
			b.rows = append(b.rows, sidesOf(row, image, l.elements)...)
			if len(b.rows) > mostRows {
				return nil
			}
		}
		l.blocks = append(l.blocks, b)
	}
	l.mark = func(x []bool, c cluster) {
		for _, i := range d.pieces[c.block].items {
			if c.members.has(i.element) {
				x[i.lit.Var()] = i.lit.Positive()
			}
		}
	}
	return l
}
