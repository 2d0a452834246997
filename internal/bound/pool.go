package bound

import "uqp-presolve.example/uqp/internal/numeric/simplex"

// Cut is an inequality that a [Pool] can hold. Equal inequalities have equal keys.
type Cut interface{ Key() uint64 }

// Pool tracks the cuts of one linear program as they age. A cut is active while
// it is a row. One that stays slack is put to rest, where it is cheaper to find
// again than by separation, and one that stays satisfied there is forgotten.
type Pool[C Cut] struct {
	lp       *simplex.LP
	first    int       // the rows before it are no cuts
	active   []aged[C] // the rows from first on
	resting  []aged[C]
	isActive map[uint64]bool
	isRested map[uint64]bool
}

// aged is a cut with the number of rounds for which it has been of no use.
type aged[C Cut] struct {
	cut C
	age int
}

// NewPool returns the pool for all the rows that lp gets from now on.
func NewPool[C Cut](lp *simplex.LP) *Pool[C] {
	return &Pool[C]{lp: lp, first: lp.Rows(), isActive: map[uint64]bool{}, isRested: map[uint64]bool{}}
}

// Add appends the row of a cut to the program, and reports whether it was not there yet.
func (p *Pool[C]) Add(cut C, row func(C) simplex.Row) bool {
	if p.isActive[cut.Key()] {
		return false
	}
	p.isActive[cut.Key()] = true
	p.active = append(p.active, aged[C]{cut: cut})
	p.lp.AddRow(row(cut))
	return true
}

// At returns the cut in a row of the program.
func (p *Pool[C]) At(row int) C { return p.active[row-p.first].cut }

// Active returns the cuts in the order of their rows, but for those that have
// been slack for more than the given rounds.
func (p *Pool[C]) Active(rounds int) []C {
	var cuts []C
	for _, c := range p.active {
		if c.age <= rounds {
			cuts = append(cuts, c.cut)
		}
	}
	return cuts
}

// Retire counts the last solve as a round, and drops the rows that have been slack
// for more than the given rounds. Of their cuts, it keeps those that are worth a rest.
func (p *Pool[C]) Retire(rounds int, worthRest func(C) bool) {
	kept := p.active[:0]
	p.lp.DropRows(func(row int) bool {
		if row < p.first {
			return false
		}
		c := p.active[row-p.first]
		c.age++
		if p.lp.Binding(row) {
			c.age = 0
		}
		if c.age <= rounds {
			kept = append(kept, c)
			return false
		}
		key := c.cut.Key()
		delete(p.isActive, key)
		if worthRest(c.cut) && !p.isRested[key] {
			p.isRested[key] = true
			p.resting = append(p.resting, aged[C]{cut: c.cut})
		}
		return true
	})
	clear(p.active[len(kept):])
	p.active = kept
}

// Violated returns the resting cuts that pass the test, and forgets those that
// have failed it more than the given times in a row.
func (p *Pool[C]) Violated(times int, violated func(C) bool) []C {
	var found []C
	kept := p.resting[:0]
	for _, c := range p.resting {
		c.age++
		if violated(c.cut) {
			c.age = 0
			found = append(found, c.cut)
		}
		if c.age > times {
			delete(p.isRested, c.cut.Key())
		} else {
			kept = append(kept, c)
		}
	}
	clear(p.resting[len(kept):])
	p.resting = kept
	return found
}
