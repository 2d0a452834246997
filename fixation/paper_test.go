package fixation_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/model"
)

func TestPaperRunsItsFourRulesWhateverTheOtherOptions(t *testing.T) {
	for seed := range seeds(140) {
		m := randomModel(seed)
		r := checkAgainstEnumeration(t, m, fixation.Options{Paper: true, Effort: fixation.Default, Threads: 1})
		var names []string
		for _, a := range r.Accounts {
			names = append(names, a.Rule)
		}
		require.Equal(t, []string{"hansen", "pair", "equality", "cover"}, names)
		other, err := fixation.Run(context.Background(), m, fixation.Options{Paper: true, BeforeSearch: true, Threads: 1})
		require.NoError(t, err)
		require.Equal(t, r.Reduced.Fingerprint(), other.Reduced.Fingerprint())
		require.Equal(t, r.Fixations, other.Fixations)
	}
}

func TestDerivedCountsEachFixationOnceWithAndWithoutALog(t *testing.T) {
	for seed := range seeds(420) {
		m, o := randomModel(seed), fixation.Options{Effort: fixation.Default, Paper: seed%3 == 0, KeepAll: seed%2 == 0, Threads: 1}
		if seed%3 == 1 {
			o.Only = []string{"cover", "probe"}
		}
		silent, err := fixation.Run(context.Background(), m, o)
		require.NoError(t, err)
		seen, bySize := map[string]bool{}, map[int]int{}
		o.Derive = func(rule string, f model.Fixation) {
			require.NotEmpty(t, rule)
			require.False(t, seen[fmt.Sprint(f)], "seed %d: %v", seed, f)
			seen[fmt.Sprint(f)] = true
			bySize[len(f)]++
		}
		r, _ := logged(t, m, o)
		require.Equal(t, silent.Derived, r.Derived, "seed %d", seed)
		for size, count := range r.Derived {
			require.Equal(t, bySize[size], count)
		}
	}
}

func TestPaperListsMoreAndLongerCovers(t *testing.T) {
	const n = 14
	for _, c := range []struct{ capacity, usual int }{{3, 12}, {9, 0}} {
		// Any capacity + 1 of the variables are a minimal cover, which makes 1001.
		m := build(n, func(sum *model.Sum, v model.Var) { sum.Add(v, v, model.Int(-1)) })
		m.Rows = []model.Row{count(0, n, model.NoLower, int64(c.capacity))}
		usual, _ := logged(t, m, fixation.Options{Only: []string{"cover"}})
		require.Len(t, usual.Fixations, c.usual)
		paper, _ := logged(t, m, fixation.Options{Paper: true})
		require.Len(t, paper.Fixations, 50)
		require.Equal(t, append(make([]int, c.capacity+1), 50), paper.Derived)
	}
}
