package cutgen

// The literals of a fixation F are not all 1, so
//
//	sum of F <= |F| - 1
//
// wherever F holds. A flip condition is a knapsack row, and each of its minimal
// covers, with the literal on which it is conditional, is a fixation that holds
// at every optimum (Gueye and Michelon 2007, proposition 2.5 and remark 2.6).

import (
	"uqp-presolve.example/uqp/cover"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/flip"
	"uqp-presolve.example/uqp/model"
)

const (
	// longestCover is the most items in a cover; longer ones hardly ever cut.
	longestCover = 5
	// coversPerCondition gives about as many fixations as the paper's runs have.
	coversPerCondition = 50
)

func fixationCut(f model.Fixation) *Cut {
	var left sum
	for _, l := range f {
		left.addLit(l, 1)
	}
	return left.atMost(int64(len(f)-1), FixationCuts)
}

// fixationCuts returns the cuts of the given fixations and of the short covers.
func fixationCuts(m *model.Model, given []model.Fixation, work *budget.Budget) []*Cut {
	var cuts []*Cut
	seen := map[uint64]bool{}
	add := func(f model.Fixation) {
		work.Spend(500)
		if c := fixationCut(f); !seen[c.key] {
			seen[c.key], cuts = true, append(cuts, c)
		}
	}
	for _, f := range given {
		add(f)
	}
	for c := range flip.Singles(m) {
		if work.Exhausted() {
			break
		}
		if c.Capacity < 0 {
			add(c.Move)
			continue
		}
		weights := make([]int64, len(c.Items))
		for k, item := range c.Items {
			weights[k] = item.Weight
		}
		for items := range cover.Minimal(weights, c.Capacity, longestCover, coversPerCondition) {
			f := model.Fixation{c.Move[0]}
			for _, k := range items {
				f = append(f, c.Items[k].Lit)
			}
			add(f)
		}
	}
	return cuts
}
