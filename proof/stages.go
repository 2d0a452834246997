package proof

// A dynamic program over stages, for a model whose parts are tied by equations alone.
//
// A stage is some variables, with the terms and the rows that have no others. A linear equation that
// lies in no stage is a link, and so is the equality of a variable's copies in two stages. Other such rows are
// left out. The state after a stage is the sum of each link so far, and a table has its least cost:
//
//	T'(s) = the least T(s - what y adds) + cost(y), over the points y of the stage that keep its rows.
//
// A state is one word. Each link has a field in it, which is all ones at the link's side, and a guard bit above that.

import (
	"context"
	"errors"
	"maps"
	"math/bits"
	"slices"
	"sync"

	"uqp-presolve.example/uqp/model"
)

const (
	// mostEntries bounds the states of a table, and the entries of a stage.
	mostEntries = 1 << 25
	// statesPerTurn is the least that is worth a core.
	statesPerTurn = 1 << 14
)

var errLargeStages = errors.New("its stages have too many points, links or states")

// staging is the certificate. It speaks of the whole model, whatever the region.
type staging struct{ Stages [][]model.Var }

type stage struct {
	vars    []model.Var
	terms   []model.Term
	rows    []model.Row
	adds    map[model.Lit]uint64 // to the state
	closing uint64               // the fields of the links that end here
	entries []entry
}

// entry is a branch of the tree of a stage's points, in preorder.
type entry struct {
	adds    uint64 // by the literals down to here
	cost    int64
	after   int32 // the entry that follows its subtree
	isPoint bool
}

// summed is a literal of a stage in a link.
type summed struct {
	stage  int
	lit    model.Lit
	weight int64
}

type stages struct {
	ctx           context.Context
	list          []*stage
	width         int
	start, guards uint64
}

func (g *staging) proves(c *claim) error {
	s := &stages{ctx: c.ctx}
	if err := s.distribute(c.model, g.Stages); err != nil {
		return err
	}
	costs := map[uint64]int64{s.start: 0}
	for _, now := range s.list {
		d := newDomain(&model.Model{Names: c.model.Names, Rows: now.rows})
		if d.propagate() {
			s.listPoints(now, d, make([]bool, c.model.Len()), 0, 0)
		}
		costs = s.advance(costs, now)
		if err := c.ctx.Err(); err != nil {
			return err
		} else if max(len(costs), len(now.entries)) >= mostEntries {
			return errLargeStages
		}
		now.entries = nil
	}
	for _, cost := range costs {
		if cost <= c.target {
			return errWeakBound
		}
	}
	return nil
}

func (s *stages) distribute(m *model.Model, members [][]model.Var) error {
	homes := make([][]int, m.Len())
	for k, vars := range members {
		s.list = append(s.list, &stage{vars: vars, adds: map[model.Lit]uint64{}})
		for _, v := range vars {
			if v < 0 || int(v) >= m.Len() || slices.Contains(homes[v], k) {
				return errors.New("a stage needs distinct variables of the component")
			} else if homes[v] != nil {
				s.link([]summed{{homes[v][0], v.Lit(true), 1}, {k, v.Lit(false), 1}}, 1)
			}
			homes[v] = append(homes[v], k)
		}
	}
	if slices.ContainsFunc(homes, func(home []int) bool { return home == nil }) {
		return errors.New("a variable is in no stage")
	}
	homeOf := func(vars ...model.Var) *stage {
		for _, k := range homes[vars[0]] {
			if !slices.ContainsFunc(vars, func(v model.Var) bool { return !slices.Contains(homes[v], k) }) {
				return s.list[k]
			}
		}
		return nil
	}
	for _, t := range m.Objective {
		home := homeOf(t.I, t.J)
		if home == nil {
			return errors.New("a product is in no stage")
		}
		home.terms = append(home.terms, t)
	}
	for _, row := range m.Rows {
		if home := homeOf(sortedVars(membersOf(&row))...); home != nil {
			home.rows = append(home.rows, row)
		} else if row.Lower == row.Upper && row.Linear() {
			items, side := []summed{}, row.Upper
			for _, t := range row.Terms {
				items, side = append(items, summed{homes[t.I][0], t.I.Lit(t.Coef > 0), abs(t.Coef)}), side-min(0, t.Coef)
			}
			s.link(items, side)
		}
	}
	if s.width > 64 {
		return errLargeStages
	}
	return nil
}

// link gives a field to an equation over distinct literals. One whose side is negative cannot hold, and is left out.
func (s *stages) link(items []summed, side int64) {
	if side < 0 || len(items) == 0 {
		return
	}
	full, last := uint64(1)<<bits.Len64(uint64(side))-1, 0
	for _, item := range items {
		s.list[item.stage].adds[item.lit] += uint64(min(item.weight, side+1)) << s.width
		last = max(last, item.stage)
	}
	s.list[last].closing |= full << s.width
	s.start |= (full - uint64(side)) << s.width
	s.guards |= (full + 1) << s.width
	s.width += bits.Len64(full + 1)
}

// listPoints appends the entries for the variables of a stage from a depth on. It overwrites their values in x.
func (s *stages) listPoints(now *stage, d *domain, x []bool, depth int, adds uint64) {
	if depth == len(now.vars) {
		now.entries = append(now.entries, entry{adds, model.Evaluate(now.terms, x), int32(len(now.entries) + 1), true})
		return
	}
	v, length := now.vars[depth], len(d.trail)
	for _, l := range [2]model.Lit{v.Lit(true), v.Lit(false)} {
		sum, at := adds+now.adds[l], len(now.entries)
		if d.values[l] < 0 || (s.start+sum)&s.guards != 0 || at >= mostEntries || s.ctx.Err() != nil {
			continue
		}
		if d.require(l); d.propagate() {
			if x[v] = l.Positive(); sum != adds {
				now.entries = append(now.entries, entry{adds: sum})
			}
			if s.listPoints(now, d, x, depth+1, sum); sum != adds {
				now.entries[at].after = int32(len(now.entries))
			}
		}
		d.retract(length)
	}
}

// advance returns the table after a stage.
func (s *stages) advance(costs map[uint64]int64, now *stage) map[uint64]int64 {
	states, next := slices.Sorted(maps.Keys(costs)), map[uint64]int64{}
	lower := func(table map[uint64]int64, state uint64, cost int64) {
		if old, isKnown := table[state]; (!isKnown || cost < old) && len(table) < mostEntries {
			table[state] = cost
		}
	}
	var mutex sync.Mutex
	inTurns(len(states), statesPerTurn, func(from, to int) {
		own := map[uint64]int64{}
		for _, state := range states[from:to] {
			if s.ctx.Err() != nil {
				return
			}
			for k, cost := 0, costs[state]; k < len(now.entries); k++ {
				e := &now.entries[k]
				if reached := state + e.adds; reached&s.guards != 0 {
					k = int(e.after) - 1
				} else if e.isPoint && reached&now.closing == now.closing {
					lower(own, reached, cost+e.cost)
				}
			}
		}
		mutex.Lock()
		defer mutex.Unlock()
		for state, cost := range own {
			lower(next, state, cost)
		}
	})
	return next
}
