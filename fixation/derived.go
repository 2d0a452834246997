package fixation

import (
	"slices"

	"uqp-presolve.example/uqp/model"
)

// derivations counts the fixations of a run, and hands them to the caller. Like
// the pool, it tells them apart by a hash alone.
type derivations struct {
	bySize []int
	known  map[uint64]bool
	report func(rule string, f model.Fixation) // may be nil
}

// add notes a fixation that a rule may find again.
func (d *derivations) add(rule string, f model.Fixation) {
	isNew := d.count(rule, f...)
	if isNew {
		d.known[hashAll(f)] = true
	}
}

// addTie notes the fixations that a tie amounts to. Its variable is about to
// go, so they cannot come up again and are not remembered.
func (d *derivations) addTie(rule string, v model.Var, to model.Lit) {
	if to < 0 {
		d.count(rule, v.Lit(to == model.False))
		return
	}
	d.count(rule, v.Lit(true), to.Not())
	d.count(rule, v.Lit(false), to)
}

// count reports whether the fixation is new, and counts it if so.
func (d *derivations) count(rule string, lits ...model.Lit) bool {
	if len(d.known) > 0 && d.known[hashAll(lits)] {
		return false
	}
	for len(d.bySize) <= len(lits) {
		d.bySize = append(d.bySize, 0)
	}
	d.bySize[len(lits)]++
	if d.report != nil {
		f := append(model.Fixation(nil), lits...)
		slices.Sort(f)
		d.report(rule, f)
	}
	return true
}
