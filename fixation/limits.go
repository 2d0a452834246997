package fixation

import "uqp-presolve.example/uqp/internal/budget"

// extent is what a limit may depend on.
type extent struct {
	settings
	variables, terms int64 // terms counts those of the rows too, and one for each variable
}

// extentOf measures the model before any rule has run.
func extentOf(v *view) extent {
	e := extent{settings: v.settings, variables: int64(v.original.Len())}
	e.terms = e.variables + int64(len(v.original.Objective))
	for i := range v.rows {
		e.terms += int64(len(v.rows[i].Terms))
	}
	return e
}

const ms = budget.Millisecond

// linear allows a base amount, which is ten times larger at Max, plus an amount for each term.
func linear(base, perTerm int64) func(extent) int64 {
	return func(e extent) int64 {
		if e.effort == Max {
			return 10*base + 2*perTerm*e.terms
		}
		return base + perTerm*e.terms
	}
}

// byEffort has one allowance for Fast and another for the efforts above it.
func byEffort(fast, above func(extent) int64) func(extent) int64 {
	return func(e extent) int64 {
		if e.effort == Fast {
			return fast(e)
		}
		return above(e)
	}
}

// beforeSearch cuts an allowance to a percentage when a tree search follows.
func beforeSearch(percent int64, work func(extent) int64) func(extent) int64 {
	return func(e extent) int64 {
		if e.beforeSearch {
			return work(e) / 100 * percent
		}
		return work(e)
	}
}

// paperLimit is the allowance of equality and of cover, which do all the work where only the paper's rules run.
func paperLimit(e extent) int64 {
	if e.paper {
		return linear(400*ms, 2000)(e)
	}
	return beforeSearch(0, linear(60*ms, 200))(e)
}

// boundsWork is shared by the rules that compare a bound with the incumbent. Any
// one of them can use it up, and which one should depends on the model.
func boundsWork(e extent) int64 {
	if e.effort == Max {
		return 40*budget.Second + 50_000*e.variables
	}
	return max(1050*ms, min(1600_000*e.variables, 6*budget.Second+5000*e.variables))
}

// localWork is shared by the other rules, and by finding the components again
// and again. When it is gone, only the vertex rules of Fast go on.
func localWork(e extent) int64 {
	return byEffort(linear(500*ms, 1500), linear(2*budget.Second, 6500))(e)
}

// cycleLimit is the allowance of the rule. A tree search that follows solves the same program itself.
func cycleLimit(e extent) int64 {
	switch {
	case e.effort == Max:
		return 25*budget.Second + 2*ms*e.variables
	case e.beforeSearch:
		return 0
	}
	return max(cycleBase, 1200_000*e.variables)
}

// sdpLimit is the allowance of the rule. A tree search would repeat its work at the root.
func sdpLimit(e extent) int64 {
	switch {
	case e.effort == Max:
		return 30 * budget.Second
	case e.beforeSearch:
		return 0
	}
	return 1000 * ms
}

// incumbentLimit is the work that one search for an incumbent gets. It is apart
// from the limit of the rule that asks, so that it is the same for all.
func (s *settings) incumbentLimit(terms int64) int64 {
	ticks := min(15_000*terms, 100*ms+300*terms)
	switch {
	case s.effort == Max:
		return 5 * ticks
	case s.effort == Fast:
		return min(ticks, ms+100*terms)
	case s.treeFollows:
		return ticks / 10
	}
	return ticks
}
