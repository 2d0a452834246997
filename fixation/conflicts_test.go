package fixation_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func TestRulesOnConflictsAndOverlappingRows(t *testing.T) {
	sets := [][]string{{"exchange"}, {"exchange", "rows", "redundant", "merge", "transfer"}, {"tighten", "combine", "merge"}, {"merge", "transfer"}, nil}
	seed := 0
	defer func() { t.Log("last seed", seed) }()
	for seed = range seeds(1500) {
		rng := testkit.Rand(seed)
		generate := testkit.Conflicts
		if seed%3 == 0 {
			generate = testkit.Overlapping
		}
		o := fixation.Options{Effort: fixation.Default, BeforeSearch: true, Only: sets[seed%len(sets)], KeepAll: rng.IntN(4) == 0, Threads: 1}
		checkAgainstEnumeration(t, generate(rng, 4+rng.IntN(7)), o)
	}
}

// stableSet returns the model of a graph on the vertices a, b, ..., with its edges as rows or as penalties.
func stableSet(t *testing.T, weights, edges string, asRows bool) *model.Model {
	var objective, rows, names string
	for v, weight := range weights {
		objective += fmt.Sprintf(" - %c %c", weight, 'a'+v)
		names += fmt.Sprintf(" %c", 'a'+v)
	}
	for _, e := range strings.Fields(edges) {
		if asRows {
			rows += fmt.Sprintf(" %c + %c <= 1\n", e[0], e[1])
		} else {
			objective += fmt.Sprintf(" + 10 %c*%c", e[0], e[1])
		}
	}
	return read(t, "Minimize\n"+objective+"\nSubject To\n"+rows+"Binary\n"+names+"\nEnd\n", "lp")
}

func TestStableSetReductions(t *testing.T) {
	for _, c := range []struct{ name, weights, edges, firstStep string }{
		{"neighbourhood removal", "62323", "ab ac ad ae bc de", `"ties":[["a","1"]]`},
		{"domination", "1111", "ab ac ad bc cd", `"ties":[["a","0"]]`},
		{"folding", "11111", "ab bc cd de ea", `"ties":[["c","+a"]]`},
		{"twins", "11111", "ac ad ae bc bd be", `"ties":[["b","+a"]]`},
		{"an unconfined vertex", "111111", "ab bc ca de ef fd ad be cf", `"ties":[["a","0"]]`},
	} {
		for _, asRows := range []bool{false, true} {
			m, o := stableSet(t, c.weights, c.edges, asRows), fixation.Options{Only: []string{"exchange"}}
			checkAgainstEnumeration(t, m, o)
			_, log := logged(t, m, o)
			require.Contains(t, strings.Split(string(log), "\n")[1], c.firstStep, c.name)
		}
	}
}

func TestWeightTransfer(t *testing.T) {
	m := stableSet(t, "1324", "ab ac bc bd", true)
	r := checkAgainstEnumeration(t, m, fixation.Options{Only: []string{"merge", "transfer"}, KeepAll: true})
	require.Equal(t, []string{"b", "c", "d"}, r.Reduced.Names)
	require.Equal(t, []model.Term{{I: 0, J: 0, Coef: -2}, {I: 1, J: 1, Coef: -1}, {I: 2, J: 2, Coef: -4}}, r.Reduced.Objective)
}

func TestRowReductions(t *testing.T) {
	lp := func(rows string) *model.Model {
		return read(t, "Minimize\n a + b + c + d\nSubject To\n"+strings.ReplaceAll(rows, ";", "\n")+"\nBinary\n a b c d\nEnd\n", "lp")
	}
	for _, c := range []struct{ rule, rows, want string }{
		{"tighten", "r: a + b + c - 100 d <= 0", "r: a + b + c - 3 d <= 0"},
		{"tighten", "r: 5 a + 6 b + 2 c >= 2", "r: -a - b - c <= -1"},
		{"tighten", "r: 4 a + 5 b + 6 c + 7 d <= 8", "r: a + b + c + d <= 1"},
		{"combine", "r: a + b <= 1; s: a + b + c <= 1; t: a + b + c + d >= 1; u: c + d >= 1", "s: a + b + c <= 1; u: c + d >= 1"},
		{"combine", "r: a + 2 b + c + d <= 2; s: 2 a + 4 b + 2 c + 2 d >= 3", "s: a + 2 b + c + d = 2"},
		{"merge", "r: a + b <= 1; s: a + c <= 1; t: b + c <= 1; u: c + d <= 1", "r: a + b + c <= 1; u: c + d <= 1"},
		{"merge", "r: a - d <= 0; s: b - d <= 0; t: a + b <= 1", "r: a + b - d <= 0"},
	} {
		r := checkAgainstEnumeration(t, lp(c.rows), fixation.Options{Only: []string{c.rule}, KeepAll: true})
		require.Equal(t, lp(c.want).Rows, r.Reduced.Rows, c.rows)
	}
	for _, c := range []struct{ rule, rows, left string }{
		{"combine", "a + b = 1; a + b + c + d <= 1", "a b"},
		{"combine", "a + b + c = 1; a + b + d = 1", "a b c"},
		{"merge", "a + b + c = 1; a + b + d <= 1; c + d <= 1", "a b c"},
		{"symmetry", "a + b + c + d = 1", "a"},
		{"symmetry", "a + b + c = 1; c + 2 d >= 1", "a c d"},
		{"exchange", "a + b + c = 1; a + b + d = 1", "b"},
	} {
		r := checkAgainstEnumeration(t, lp(c.rows), fixation.Options{Only: []string{c.rule}})
		require.Equal(t, c.left, strings.Join(r.Reduced.Names, " "), c.rows)
	}
}
