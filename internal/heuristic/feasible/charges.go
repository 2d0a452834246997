package feasible

// Fixed charges. A variable outside the one-hot rows may open or close some of their members, as a facility does for
// its customers. No single flip shows what it is worth, so it is flipped together with the choices that it changes.

import (
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

// chargeTicks is the work for them, for each variable and term.
const chargeTicks = 800

// charges is a point with the flips that it has made since it was last feasible and best.
type charges struct {
	*greedy
	work     *budget.Budget
	switches []model.Var // the variables outside the groups
	flipped  []model.Var
}

// weighCharges opens, closes and exchanges for as long as that gains, and records the point, which must be feasible.
func (g *greedy) weighCharges(work *budget.Budget) {
	c := charges{greedy: g, work: work.Overdraft().Sub(chargeTicks * g.size)}
	c.switches = slices.DeleteFunc(arrays.Indices[model.Var](len(g.x)), func(v model.Var) bool { return g.shape.GroupOf[v] >= 0 })
	for c.pass(false) || c.pass(true) {
	}
	g.search.record(&g.point, work)
}

// pass moves each switch, alone or in exchange for another, and reports whether that gained.
func (c *charges) pass(exchanges bool) bool {
	first := c.value
	for k := 0; k < len(c.switches) && !c.work.Exhausted(); k++ {
		best := c.value
		c.flipped = c.flipped[:0]
		c.move(c.switches[k])
		if exchanges && c.feasible() && len(c.flipped) > 1 {
			c.closeOne(best)
		}
		c.keepBelow(best, 0)
	}
	return c.value < first
}

// closeOne moves the first switch that saves its own cost and takes the value below best, if there is one.
func (c *charges) closeOne(best int64) {
	before := len(c.flipped)
	c.ticks += int64(budget.Gather * len(c.switches))
	for _, v := range c.switches {
		if c.gain(v) <= 0 || c.work.Exhausted() {
			continue
		}
		if c.move(v); c.keepBelow(best, before) {
			return
		}
	}
}

// keepBelow reports whether the point is feasible and below best. If not, it keeps only the first so many flips.
func (c *charges) keepBelow(best int64, flips int) bool {
	defer c.charge(c.work)
	if c.feasible() && c.value < best {
		return true
	}
	for _, v := range c.flipped[flips:] {
		c.flip(v)
	}
	c.flipped = c.flipped[:flips]
	return false
}

// move flips v, and makes anew the choices that share a row with it.
func (c *charges) move(v model.Var) {
	c.flipped = append(c.flipped, v)
	c.flip(v)
	for _, s := range c.slopesOf(v) {
		for _, m := range c.members[s.row] {
			c.rechoose(m.v, c.state[s.row].violation(0) > 0)
		}
	}
}

// rechoose gives up a member of a one-hot row that is in a broken row for the cheapest other, or takes one that gains.
func (c *charges) rechoose(u model.Var, isBroken bool) {
	c.ticks += budget.Visit
	group := c.shape.GroupOf[u]
	if group < 0 || c.shape.Groups[group].Count != 1 || c.shape.Lit[u].Holds(c.x) != isBroken {
		return
	}
	lits := c.shape.Groups[group].Lits
	old := lits[slices.IndexFunc(lits, func(l model.Lit) bool { return l.Holds(c.x) })].Var()
	c.ticks += int64(budget.Add * len(lits))
	if !isBroken && c.gain(u)+c.gain(old) <= 0 {
		return
	}
	c.flip(old)
	best := old
	for _, l := range lits {
		if v := l.Var(); (isBroken && best == old || c.gain(v) > c.gain(best)) && v != old && c.fits(v) {
			best = v
		}
	}
	c.flip(best)
	c.flipped = append(c.flipped, old, best)
}
