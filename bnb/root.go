package bnb

import "uqp-presolve.example/uqp/internal/bound"

// Root describes the relaxations at the roots of the trees, summed over the
// components. Where methods raced, it takes the one with the best root bound.
type Root struct {
	// Bound is what was proved before any branching. No feasible point has a lower value.
	Bound int64
	Found bool  // a feasible point was known by then
	Value int64 // of the best one
	// Columns and Rows are those of the linear programs as the roots left them.
	// A method that solves none adds nothing.
	Columns, Rows int
	// Cuts counts those rows that are cuts, by family.
	Cuts map[string]int
}

// componentRoot is the share of one component in a [Root].
type componentRoot struct {
	bound  int64
	cutoff int64
	size   bound.Size
	solved bool // a relaxation has worked on it
}

// noteRoot records what a relaxation has proved at the root of a tree of c.
func (s *scheduler) noteRoot(c *component, relaxation bound.Relaxation, proved int64) {
	root := componentRoot{bound: proved, cutoff: c.cutoff.Load(), solved: true}
	if linear, ok := relaxation.(bound.Linear); ok {
		root.size = linear.Size()
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !c.root.solved || proved >= c.root.bound {
		c.root = root
	}
}

// sumRoots adds up the roots of the components and the constant that they leave out.
func sumRoots(parts []*component, constant int64) Root {
	sum := Root{Bound: constant, Found: true, Value: constant, Cuts: map[string]int{}}
	for _, c := range parts {
		proved, cutoff := c.bound, c.cutoff.Load() // by propagation alone, if no relaxation has run
		if c.root.solved {
			proved, cutoff = min(c.root.bound, c.limit()), c.root.cutoff
		}
		if cutoff == bound.Infinite {
			sum.Found = false
		} else {
			sum.Value += c.worth(cutoff)
		}
		sum.Bound += c.worth(proved)
		sum.Columns += c.root.size.Columns
		sum.Rows += c.root.size.Rows
		for family, cuts := range c.root.size.Cuts {
			sum.Cuts[family] += cuts
		}
	}
	if !sum.Found {
		sum.Value = 0
	}
	return sum
}
