package rewrite

import (
	"bytes"
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/internal/search/record"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

var statedModels = flag.Int("stated", 1000, "how many random rewritings go to the checker")

// isChecked gives the checker a search without steps, which has found the point x or none.
func isChecked(t *testing.T, m *model.Model, x []bool) bool {
	var text bytes.Buffer
	result, err := fixation.Run(t.Context(), m, fixation.Options{Effort: fixation.None, Log: proof.NewWriter(&text, proof.NewHeader(m, nil, false))})
	require.NoError(t, err)
	require.NoError(t, record.New(&text, result.Reduced, nil, nil).Close(x, m.Scale.Value(-model.Headroom)))
	log, err := proof.NewReader(&text, "log")
	require.NoError(t, err)
	outcome, err := proof.Check(t.Context(), m, log, nil)
	require.NoError(t, err)
	return outcome.Searched.CoversRewriting
}

func ofLongSpinProducts(rng *rand.Rand) *sketch {
	s := &sketch{Rand: rng, maximize: rng.IntN(2) == 0}
	var spins []model.Lit
	for range mostSpins + 1 {
		spins = append(spins, s.column(Spin, -inf, inf))
	}
	s.objective = append(s.sum(3, 2), of(s.pick(-3, 3), append(spins, spins[0], spins[0])...))
	if s.IntN(2) == 0 {
		s.row(0, inf, of(s.pick(-1, 1), spins...), of(1, s.any()))
	}
	return s
}

// disturb changes one number of the problem, or the kind of a column.
func (s *sketch) disturb() {
	c, change := &s.columns[s.IntN(len(s.columns))], s.pick(-1, -0.5, 0.5, 1)
	terms, sides := s.objective, []*float64{&c.lower, &c.upper}
	if len(s.rows) > 0 && s.IntN(4) > 0 {
		r := &s.rows[s.IntN(len(s.rows))]
		terms, sides = r.terms, []*float64{&r.lower, &r.upper}
	}
	switch s.IntN(5) {
	case 0:
		c.kind = Continuous
	case 1, 2:
		terms[s.IntN(len(terms))].coef += change
	default:
		*sides[s.IntN(2)] += change
	}
}

// The checker follows every rewriting. Given a problem that is a little different, it accepts only if that has no better point than the model.
func TestTheCheckerFollowsTheSteps(t *testing.T) {
	kinds, rejected := map[string]int{}, 0
	for seed := range *statedModels {
		generate := mixed
		if seed%20 < 2 {
			generate = []func(*rand.Rand) *sketch{ofHighDegree, ofLongSpinProducts}[seed%20]
		}
		s := generate(testkit.Rand(seed))
		p := s.problem()
		p.RestateSpinProducts(s.maximize)
		result, err := p.Rewrite(s.maximize, func(int) {})
		m := result.Model
		if err != nil || m.Len() > 13 {
			continue
		}
		m.SetObjective(result.Objective, s.maximize)
		best, optima := testkit.ExactOptima(m)
		require.True(t, isChecked(t, m, append(optima, nil)[0]), "seed %d: %v\n%v\n%v\n%v", seed, s.columns, s.objective, s.rows, m.Rewriting.(*rewriting).steps)
		r := m.Rewriting.(*rewriting)
		for _, step := range r.Statement().Steps {
			kinds[step.Kind]++
		}
		s.disturb()
		if r.stated.Problem = s.problem(); !isChecked(t, m, nil) {
			rejected++
			continue
		}
		sign, least := map[bool]float64{false: 1, true: -1}[s.maximize], math.Inf(1)
		if best != nil {
			least = sign * approximate(best)
		}
		s.eachHalf(nil, func(x []float64) { require.LessOrEqual(t, least, sign*sumAt(s.objective, x)+nearZero, seed) })
	}
	require.Len(t, kinds, 10, kinds)
	require.Greater(t, rejected, *statedModels/10)
}
