package fixation_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/model"
)

// spins returns the model that minimizes a sum of weighted products of spins, given
// as in "ab -2, bc 3". Variables from locked on are in a row that always holds, which
// keeps the rule away from them.
func spins(t *testing.T, edges string, locked rune) *model.Model {
	var sum model.Sum
	var last rune
	for _, edge := range strings.Split(edges, ", ") {
		var u, v rune
		var weight int64
		_, err := fmt.Sscanf(edge, "%c%c %d", &u, &v, &weight)
		require.NoError(t, err)
		sum.AddSpins(model.Var(u-'a'), model.Var(v-'a'), model.Int(weight))
		last = max(last, u, v)
	}
	m := &model.Model{}
	for name := 'a'; name <= last; name++ {
		m.Names = append(m.Names, string(name))
	}
	m.SetObjective(&sum, false)
	if locked <= last {
		m.Rows = []model.Row{count(model.Var(locked-'a'), model.Var(m.Len()), model.NoLower, int64(m.Len()))}
	}
	return m
}

func literal(names []string, l model.Lit) string {
	switch {
	case l == model.True:
		return "1"
	case l == model.False:
		return "0"
	case l.Positive():
		return names[l.Var()]
	}
	return "~" + names[l.Var()]
}

// ties words what became of the variables, as in "b=~a c=0".
func ties(m *model.Model, r *fixation.Result) string {
	var words []string
	for v, l := range r.Map.Fates() {
		if l.Var() != model.Var(v) {
			words = append(words, m.Names[v]+"="+literal(m.Names, l))
		}
	}
	return strings.Join(words, " ")
}

// products words some fixations, as in "ab ~a~b~c".
func products(names []string, fixations []model.Fixation) []string {
	words := make([]string, len(fixations))
	for at, f := range fixations {
		for _, l := range f {
			words[at] += literal(names, l)
		}
	}
	return words
}

func TestWorkedTies(t *testing.T) {
	const none = 'z'
	for _, c := range []struct {
		rule, why, edges string
		locked           rune
		keepOne, keepAll string
	}{
		{"twins", "2 |w| = 2 is above |5 - 4| + |3 - 3|", "ab -1, ac 5, ad 3, bc 4, bd 3", 'c', "b=a", "b=a"},
		{"twins", "2 |w| = 2 equals |5 - 4| + |3 - 4|", "ab -1, ac 5, ad 3, bc 4, bd 4", 'c', "b=a", ""},
		{"twins", "2 |w| = 2 is below |5 - 3| + |3 - 5|", "ab -1, ac 5, ad 3, bc 3, bd 5", 'c', "", ""},
		{"twins", "the factors 3 and 1 make the other edges opposite", "ab 1, ac 2, ad 3, bc -6, bd -9", 'c', "b=~a", "b=~a"},
		{"twins", "without an edge they are proportional", "ac 2, ad -3, bc -4, bd 6", 'c', "b=~a", ""},

		{"triangle", "whichever of a and b differs from c gains 2 + 2 - 3", "ab -2, ac -2, bc -2, ad 3, be 3, cf 9", 'd', "b=a", "b=a"},
		{"triangle", "the same with b mirrored", "ab 2, ac -2, bc 2, ad 3, be 3, cf 9", 'd', "b=~a", "b=~a"},
		{"triangle", "it gains 2 + 2 - 4", "ab -2, ac -2, bc -2, ad 4, be 4, cf 9", 'd', "b=a", ""},
		{"triangle", "b may lose 5 - 2 - 2", "ab -2, ac -2, bc -2, ad 3, be 5, cf 9", 'd', "", ""},
		{"dominate", "no single edge shows what the triangle does", "ab -2, ac -2, bc -2, ad 3, be 3, cf 5, cg 4", 'd', "", ""},

		{"equality", "a corner that differs from both others gains by a flip", "ab -1, ac -1, bc -1", none, "b=a c=a", "b=a c=a"},
		{"equality", "the same with c mirrored", "ab -1, ac 1, bc 1", none, "b=a c=~a", "b=a c=~a"},
		{"equality", "no single flip improves a square that is cut in halves", "ab -1, bc -1, cd -1, ad -1", none, "", ""},
		{"pair", "no single edge shows what equality does", "ab -1, ac -1, bc -1", none, "", ""},
	} {
		m := spins(t, c.edges, c.locked)
		for keepAll, want := range map[bool]string{false: c.keepOne, true: c.keepAll} {
			r := checkAgainstEnumeration(t, m, fixation.Options{Only: []string{c.rule}, KeepAll: keepAll})
			require.Equal(t, want, ties(m, r), "%s: %s", c.rule, c.why)
		}
	}
}

func TestWorkedCovers(t *testing.T) {
	for _, c := range []struct{ why, objective, rows, derived, survivors string }{
		{
			"a = 1 needs 3b + 3c <= 2, and a = 0 needs 3b + 3c >= 2",
			"-2a - 2b - 2c + 3 a*b + 3 a*c + 3 b*c", "",
			"ab ac bc ~a~b~c", "ab ac bc ~a~b~c",
		},
		{
			"abc is a cover too, but not a minimal one",
			"-a - b - c - d", "3a + 2b + 2c + d <= 4",
			"ab ac bcd", "ab ac bcd",
		},
		{
			"the covers of the two rows differ in c alone, and so both lose it",
			"-a - b - c", "a + b + c <= 2\n a + b - c <= 1",
			"abc ab~c ab", "ab",
		},
	} {
		binaries := "a b c"
		if strings.Contains(c.objective, "d") {
			binaries += " d"
		}
		m := read(t, "Minimize\n"+c.objective+"\nSubject To\n"+c.rows+"\nBinary\n"+binaries+"\nEnd\n", "lp")
		var derived []model.Fixation
		collect := func(rule string, f model.Fixation) {
			require.Equal(t, "cover", rule)
			derived = append(derived, f)
		}
		r, _ := logged(t, m, fixation.Options{Only: []string{"cover"}, Derive: collect})
		require.Empty(t, ties(m, r), c.why)
		require.ElementsMatch(t, strings.Fields(c.derived), products(m.Names, derived), c.why)
		require.ElementsMatch(t, strings.Fields(c.survivors), products(m.Names, r.Fixations), c.why)
	}
}

// Example 2.7 of Gueye and Michelon has three local minima. They share b = 0 and
// c = 1, and the conditions of the merged model then leave only the optimum.
func TestExampleOfThePaper(t *testing.T) {
	m := read(t, `Minimize
 85a + 100b - 88c - 16d - 37e + 14f + 80g + 42 a*b - 68 a*c - 6 a*d - 10 a*e - 23 a*f - 87 a*g
 + 60 b*c - 76 b*d - 58 b*e + 82 b*f + 85 b*g + 19 c*e - 10 c*f + 60 c*g
 + 25 d*e + 98 d*f - 2 d*g + 70 e*f - 57 e*g - 57 f*g
Binary
 a b c d e f g
End
`, "lp")
	const optimum = "a=1 b=0 c=1 d=0 e=1 f=1 g=1"
	require.Empty(t, ties(m, checkAgainstEnumeration(t, m, fixation.Options{Only: []string{"hansen"}})))
	require.Equal(t, optimum, ties(m, checkAgainstEnumeration(t, m, fixation.Options{Only: []string{"equality"}})))
	require.Equal(t, optimum, ties(m, checkAgainstEnumeration(t, m, fixation.Options{Paper: true})))
}
