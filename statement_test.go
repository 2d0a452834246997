package uqp_test

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/format"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

type stated interface {
	model.Rewriting
	Statement() *model.Statement
}

// misstated is a rewriting of another problem than it states.
type misstated struct {
	stated
	edit func(*model.Statement)
}

func (m misstated) Statement() *model.Statement {
	s := m.stated.Statement()
	m.edit(s)
	return s
}

func coversRewriting(t *testing.T, m *model.Model) bool {
	_, text, err := solveWithProof(m, uqp.SolveOptions{})
	require.NoError(t, err)
	outcome, err := checkProofs(m, text)
	require.NoError(t, err)
	require.NotNil(t, outcome.Optimum)
	return outcome.Searched.CoversRewriting
}

func TestAProofCoversTheRewriting(t *testing.T) {
	for seed := range 12 {
		rng := testkit.Rand(seed)
		c := func() int { return 1 + rng.IntN(9) }
		rows := []string{"", fmt.Sprintf("r: %d n + 2 k + a * b * n <= 14\n s: n + k + a >= 2", c()), "r: w - n - 2 k = 0\n s: n + b <= 4"}[seed%3]
		cost, bounds := []string{"", "", "- 0.5 w"}[seed%3], []string{"n <= 5", "n <= 5", "w <= 7"}[seed%3]
		text := fmt.Sprintf("%s\n o: - %d n + %d n ^ 3 - %d a * b * k + 0.5 n * k - %d k * k * a %s\nSubject To\n %s\nBounds\n %s\n -1 <= k <= 2\nGeneral\n n k\nBinary\n a b\nEnd\n",
			[]string{"Minimize", "Maximize"}[seed%2], 9*c(), c(), c(), c(), cost, rows, bounds)
		m, _, err := format.Read(strings.NewReader(text), "model.lp", format.Options{})
		require.NoError(t, err, text)
		require.True(t, coversRewriting(t, m), text)

		edits := []func(*model.Statement){
			func(s *model.Statement) { s.Objective[rng.IntN(4)].Coef = big.NewRat(1, 3) },
			func(s *model.Statement) { s.Products[0][0] ^= 1 },
			func(s *model.Statement) {
				k := slices.IndexFunc(s.Columns, func(c model.StatedColumn) bool { return c.Lower != nil && c.Lower.Sign() < 0 })
				s.Columns[k].Lower, s.Columns[k].Upper = big.NewRat(-2, 1), big.NewRat(3, 1)
			},
			func(s *model.Statement) { s.Rows = append(s.Rows, model.StatedRow{Lower: big.NewRat(1, 1)}) },
		}
		if seed%3 == 1 {
			edits = append(edits, func(s *model.Statement) { s.Rows[0].Upper = big.NewRat(15, 1) }, func(s *model.Statement) { s.Rows = s.Rows[:1] })
		}
		for k, edit := range edits {
			forged := *m
			forged.Rewriting = misstated{m.Rewriting.(stated), edit}
			require.False(t, coversRewriting(t, &forged), "seed %d, edit %d", seed, k)
		}
	}
}

// The reader takes these columns out itself.
func TestAProofCoversTheColumnsOfTheReader(t *testing.T) {
	for _, text := range []string{
		"Minimize\n o: 2 z + a\nSubject To\n r: 4 z + [ 3 a * b ] - b >= 1\nBounds\n z free\nBinary\n a b\nEnd\n",
		"Maximize\n o: z + w\nSubject To\n r: z - 2 a + n = 1\n s: a + w <= 3\nBounds\n z free\n w = 2\n n <= 3\nGeneral\n n\nBinary\n a\nEnd\n",
		"Minimize\n o: w - a - b\nSubject To\n r: a + b + w <= 3\nBounds\n w = 2\n b >= 1\nBinary\n a b\nEnd\n",
	} {
		m, _, err := format.Read(strings.NewReader(text), "model.lp", format.Options{})
		require.NoError(t, err, text)
		require.True(t, coversRewriting(t, m), text)
	}
}
