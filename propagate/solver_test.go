package propagate_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/propagate"
)

// auditor checks every claim of a solver as it is made.
type auditor struct {
	t      *testing.T
	n      int
	rows   []model.Row
	claims []model.Fixation
}

func (a *auditor) accept(f model.Fixation) propagate.Proof {
	a.claims = append(a.claims, slices.Clone(f))
	return propagate.Proof(len(a.claims) - 1)
}

func (a *auditor) Cover(row propagate.RowID, f model.Fixation) propagate.Proof {
	for x := range testkit.Points(a.n) {
		if a.rows[row].Holds(x) && !f.Holds(x) {
			a.t.Fatalf("%v is no cover of row %d", f, row)
		}
	}
	return a.accept(f)
}

func (a *auditor) Derive(f model.Fixation, premises []propagate.Proof) propagate.Proof {
	holds := slices.Clone(f)
	for range len(premises) + 1 {
		for _, p := range premises {
			open := slices.DeleteFunc(slices.Clone(a.claims[p]), func(l model.Lit) bool { return slices.Contains(holds, l) })
			if len(open) == 0 {
				return a.accept(f)
			}
			if len(open) == 1 && !slices.Contains(holds, open[0].Not()) {
				holds = append(holds, open[0].Not())
			}
		}
	}
	a.t.Fatalf("%v does not follow by unit propagation", f)
	return 0
}

func someLits(rng *rand.Rand, n, count int) []model.Lit {
	var lits []model.Lit
	for _, v := range rng.Perm(n)[:count] {
		lits = append(lits, model.Var(v).Lit(rng.IntN(2) == 0))
	}
	return lits
}

func TestSolveAgainstEnumeration(t *testing.T) {
	answers := map[propagate.Status]int{}
	for seed := range 1500 {
		rng, n := testkit.Rand(seed), 8
		m := testkit.Constrained(rng, n)
		a := &auditor{t: t, n: n}
		s := propagate.New(n, a)
		for _, r := range m.Rows {
			if r.Upper != model.NoUpper {
				a.rows = append(a.rows, model.Row{Terms: r.Terms, Lower: model.NoLower, Upper: r.Upper})
			}
			if r.Lower != model.NoLower {
				a.rows = append(a.rows, model.Row{Terms: r.Terms, Lower: r.Lower, Upper: model.NoUpper})
			}
			s.AddModelRow(&r)
		}
		var given []model.Fixation
		for range rng.IntN(25) {
			given = append(given, someLits(rng, n, 2+rng.IntN(3)))
			s.AddFixation(given[len(given)-1], a.accept(given[len(given)-1]))
		}
		for range 4 {
			assumed := model.Fixation(someLits(rng, n, rng.IntN(4)))
			solves := func(x []bool) bool {
				return !assumed.Holds(x) && m.Violated(x) == nil &&
					!slices.ContainsFunc(given, func(f model.Fixation) bool { return !f.Holds(x) })
			}
			status := s.Solve(assumed, testkit.Unlimited())
			answers[status]++
			if status == propagate.Satisfiable {
				require.True(t, solves(s.Phases()), "seed %d", seed)
				continue
			}
			for x := range testkit.Points(n) {
				require.False(t, solves(x), "seed %d", seed)
			}
			core, proof := s.Core()
			require.Subset(t, assumed, core)
			require.ElementsMatch(t, core, a.claims[proof])
		}
	}
	require.Greater(t, min(answers[propagate.Satisfiable], answers[propagate.Unsatisfiable]), 1000)
	require.Zero(t, answers[propagate.Stopped])
}

// pigeons asks for one more pigeon than there are holes.
func pigeons(holes int) *propagate.Solver {
	s := propagate.New(holes*(holes+1), nil)
	for hole := range holes {
		var items []propagate.Item
		for pigeon := range holes + 1 {
			items = append(items, propagate.Item{Lit: model.Var(pigeon*holes + hole).Lit(true), Weight: 1})
		}
		s.AddRow(items, 1)
	}
	for pigeon := range holes + 1 {
		var homeless model.Fixation
		for hole := range holes {
			homeless = append(homeless, model.Var(pigeon*holes+hole).Lit(false))
		}
		s.AddFixation(homeless, 0)
	}
	return s
}

func TestBudgetStopsASearchThatCanResume(t *testing.T) {
	s := pigeons(7)
	require.Equal(t, propagate.Stopped, s.Solve(nil, budget.New(context.Background(), budget.Millisecond)))
	require.Equal(t, propagate.Unsatisfiable, s.Solve(nil, testkit.Unlimited()))
}

func TestSteadyStateAllocatesNothing(t *testing.T) {
	s, work := pigeons(9), testkit.Unlimited()
	assumed := []model.Lit{model.Var(0).Lit(true), model.Var(10).Lit(true), model.Var(19).Lit(true)}
	round := func() {
		s.Assume(assumed[:2]...)
		s.Backtrack(0)
		s.Refute(assumed, work)
	}
	round()
	require.Zero(t, testing.AllocsPerRun(50, round))
	require.Equal(t, propagate.Unsatisfiable, s.Refute(assumed, work))
}

func TestDIMACS(t *testing.T) {
	var out strings.Builder
	f := model.Fixation{model.Var(0).Lit(true), model.Var(1).Lit(false)}
	require.NoError(t, propagate.WriteDIMACS(&out, []string{"a", "b"}, []model.Fixation{f}))
	require.Equal(t, "c 1 \"a\"\nc 2 \"b\"\np cnf 2 1\n-1 2 0\n", out.String())
}
