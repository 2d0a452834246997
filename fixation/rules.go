package fixation

import (
	"fmt"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

// Rule describes a reduction rule.
type Rule struct {
	Name    string
	Effort  Effort // the least at which it runs
	Summary string
}

// rule is a row of the schedule. It has one of two shapes.
type rule struct {
	Rule
	// vertex looks at one variable whose terms changed, and applies what it finds.
	vertex func(*presolver, model.Var)
	// wide also sends it the neighbours of such a variable.
	wide bool
	// part looks at one component that changed, and proposes claims. Components
	// run in parallel, so it may touch nothing but its part.
	part func(*part, *budget.Budget) []*claim
	// needsRows spares it a model without rows.
	needsRows bool
	// patches sends it a large component in pieces.
	patches bool
	// bounds makes its work count against boundsWork too.
	bounds bool
	// work is its allowance for the whole run. It is left out where that is 0.
	work func(extent) int64
}

// extent is what an allowance may depend on.
type extent struct {
	variables, terms int64 // terms counts those of the rows too, and one for each variable
	effort           Effort
	beforeSearch     bool
	paper            bool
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

// paperWork is the allowance of equality and of cover, which do all the work where only the paper's rules run.
func paperWork(e extent) int64 {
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

// rules is the schedule. The first rule with something to look at runs next,
// so cheap rules reach their fixed point before a costly one starts.
func rules() []rule {
	search := Rule{"search", Default, "fixes what every point better than the incumbent shares, by a bounded search"}
	return []rule{
		{Rule: Rule{"hansen", Fast, "fixes a variable whose gradient never changes sign"},
			vertex: (*presolver).hansen, work: linear(100*ms, 2000)},
		{Rule: Rule{"pair", Fast, "finds products of two literals that are zero, and ties the two where both ways are"},
			vertex: (*presolver).pair, work: linear(100*ms, 500)},
		{Rule: Rule{"dominate", Fast, "merges the ends of an edge that outweighs the others at its ends"},
			vertex: (*presolver).dominate, work: linear(100*ms, 500)},
		{Rule: Rule{"degree", Fast, "eliminates a variable with at most three neighbours"},
			vertex: (*presolver).degree, work: linear(100*ms, 2000)},
		{Rule: Rule{"twins", Fast, "merges two variables whose other edges nearly agree"},
			vertex: (*presolver).twins, work: linear(50*ms, 500)},
		{Rule: Rule{"triangle", Fast, "merges two corners of a triangle by trying all its flips"},
			vertex: (*presolver).triangle, wide: true, work: linear(ms, 150)},
		{Rule: Rule{"clique", Fast, "eliminates the inside of a clique of equal weights"},
			vertex: (*presolver).clique, work: linear(20*ms, 300)},
		{Rule: Rule{"separator", Fast, "eliminates a small set that at most three variables cut off"},
			vertex: (*presolver).separator, wide: true, work: byEffort(linear(ms, 100), linear(100*ms, 600))},
		{Rule: Rule{"rows", Fast, "propagates the rows"},
			part: rowsRule, needsRows: true, work: linear(50*ms, 1000)},
		{Rule: Rule{"redundant", Fast, "drops a row that always holds"},
			part: redundantRule, needsRows: true, work: linear(50*ms, 500)},
		{Rule: Rule{"product", Fast, "drops a product that a row forces to zero"},
			part: productRule, needsRows: true, work: linear(20*ms, 500)},
		{Rule: Rule{"components", Fast, "fixes one variable of a component that can be flipped whole, as in Max-Cut"},
			part: componentsRule, work: linear(50*ms, 500)},
		{Rule: Rule{"roof", Fast, "fixes the strong and weak persistencies of roof duality"},
			part: roofRule, work: byEffort(linear(100*ms, 700), linear(200*ms, 1500))},
		{Rule: Rule{"neighbourhood", Default, "ties two variables by trying all flips of eight around them"},
			vertex: (*presolver).neighbourhood, wide: true, work: beforeSearch(20, linear(100*ms, 2500))},
		{Rule: Rule{"rowprobe", Default, "propagates the rows under both values of a variable"},
			part: rowprobeRule, needsRows: true, work: beforeSearch(10, linear(100*ms, 1000))},
		{Rule: search, part: searchRule, bounds: true, work: beforeSearch(10, linear(100*ms, 200))},
		{Rule: Rule{"cycle", Default, "ties what every point better than the incumbent shares, by the cycle relaxation"},
			part: cycleRule, bounds: true, work: cycleWork},
		{Rule: Rule{"sdp", Default, "does the same by the certificates of the semidefinite relaxation"},
			part: sdpRule, bounds: true, work: sdpWork},
		// A short search settles easy components before the relaxations start, and a long one has what they leave.
		{Rule: search, part: searchRule, bounds: true, work: beforeSearch(0, linear(500*ms, 200))},
		{Rule: Rule{"probe", Default, "runs roof duality under both values of a variable"},
			part: probeRule, work: beforeSearch(5, linear(100*ms, 400))},
		{Rule: Rule{"equality", Default, "finds the fixings and equalities that all local minima share"},
			part: equalityRule, patches: true, work: paperWork},
		{Rule: Rule{"flips", Default, "does the same with flips of two and three variables"},
			part: flipsRule, patches: true, work: beforeSearch(0, linear(80*ms, 5000))},
		{Rule: Rule{"swap", Default, "does the same with exchanges that keep the rows"},
			part: swapRule, needsRows: true, work: beforeSearch(0, linear(80*ms, 500))},
		{Rule: Rule{"cover", Default, "lists and shortens the minimal covers of the flip conditions and the rows"},
			part: coverRule, work: paperWork},
	}
}

// Rules lists the rules in the order of the schedule.
func Rules() []Rule {
	var list []Rule
	for _, r := range rules() {
		if !slices.Contains(list, r.Rule) {
			list = append(list, r.Rule)
		}
	}
	return list
}

// Validate reports a name in Only or Disable that is no rule's.
func (o Options) Validate() error {
	for _, name := range slices.Concat(o.Only, o.Disable) {
		if !slices.ContainsFunc(Rules(), func(r Rule) bool { return r.Name == name }) {
			return fmt.Errorf("there is no rule %q; `uqp-presolve rules` lists them", name)
		}
	}
	return nil
}

func selectRules(o Options) ([]rule, error) {
	return slices.DeleteFunc(rules(), func(r rule) bool {
		if slices.Contains(o.Disable, r.Name) || o.Paper && !slices.Contains([]string{"hansen", "pair", "equality", "cover"}, r.Name) {
			return true
		} else if len(o.Only) > 0 {
			return !slices.Contains(o.Only, r.Name)
		}
		return r.Effort > o.Effort && !o.Paper
	}), o.Validate()
}
