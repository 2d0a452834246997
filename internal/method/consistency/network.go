package consistency

import (
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure"
)

const linkTicks = 300

// forbidden is the cost of a pair that a row rules out. It is beyond every limit.
const forbidden int64 = 1 << (bound.GridBits + 3)

// slot is a choice of one among the values first to first + size.
type slot struct {
	first, size int
	level       int64 // what the constant has got from its costs at the start
	ends        []end
}

// end is a link as one of its slots sees it. Values count from the first of their slot.
type end struct {
	other        int
	mine, theirs int // where the two ends begin in [costs.moved]
	width        int
	table        []int64 // by own value and other value
	level        int64   // what the constant has got from that at the start, at one of the two ends
}

func (e *end) row(a int) []int64 { return e.table[a*e.width:][:e.width] }

// network is the model as slots and links.
type network struct {
	*structure.Slots
	slots []slot
	grid  bound.Grid
	start costs
}

// newNetwork returns the network of a model that has links, with the costs to start from.
func newNetwork(p *bound.Problem, work *budget.Budget) *network {
	a := p.Structure()
	objective, s := a.Costs(), a.Slots()
	g := &network{Slots: s, grid: p.Grid()}
	for k := range s.Len() {
		g.slots = append(g.slots, slot{first: s.First[k], size: len(s.Values(k))})
	}
	tables := map[[2]int][]int64{}
	for _, link := range a.Links().Pairs {
		tables[link] = make([]int64, g.slots[link[0]].size*g.slots[link[1]].size)
	}
	setPair := func(a, b int, cost int64) {
		low, high := s.SlotOf[a], s.SlotOf[b]
		tables[[2]int{low, high}][(a-s.First[low])*g.slots[high].size+b-s.First[high]] = cost
	}
	g.start = costs{constant: g.grid.Cost(objective.Constant), own: make([]int64, len(s.Lits))}
	for _, t := range objective.Terms {
		if t.I == t.J {
			g.start.own[t.I] = g.grid.Cost(t.Coef)
		} else {
			setPair(int(t.I), int(t.J), g.grid.Cost(t.Coef))
		}
	}
	for k, slot := range g.slots {
		g.slots[k].level = levelUp(g.start.own[slot.first:][:slot.size])
		g.start.constant += g.slots[k].level
	}
	for _, c := range a.Links().Clauses {
		// The complement of a value is left to the tree, which propagates it.
		if a, b := s.ValueOf[c[0]], s.ValueOf[c[1]]; a >= 0 && b >= 0 && !p.Proves {
			setPair(min(a, b), max(a, b), forbidden)
		}
	}
	work.Spend(int64(budget.Sort * (len(objective.Terms) + len(a.Links().Clauses))))
	for _, link := range a.Links().Pairs {
		g.addEnds(link[0], link[1], tables[link])
		work.Spend(int64(linkTicks + budget.Branch*len(tables[link])))
	}
	return g
}

// addEnds joins two slots, and moves the least entry of their table to the constant.
func (g *network) addEnds(s, t int, table []int64) {
	rows, columns, at := g.slots[s].size, g.slots[t].size, len(g.start.moved)
	level := levelUp(table)
	g.start.constant += level
	turned := make([]int64, len(table))
	for k, cost := range table {
		turned[k%columns*rows+k/columns] = cost
	}
	g.start.moved = append(g.start.moved, make([]int64, rows+columns)...)
	g.slots[s].ends = append(g.slots[s].ends, end{t, at, at + rows, columns, table, level})
	g.slots[t].ends = append(g.slots[t].ends, end{s, at + rows, at, rows, turned, 0})
}

// levelUp raises costs of which some are negative until none is, and returns the
// amount that a choice of one of them must get back.
func levelUp(costs []int64) int64 {
	least := min(0, slices.Min(costs))
	for k := range costs {
		costs[k] -= least
	}
	return least
}
