package proof

import (
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func TestBodyFollowsTheTies(t *testing.T) {
	const n = 8
	for seed := range 300 {
		rng := testkit.Rand(seed)
		m := testkit.Constrained(rng, n)
		c := newChecker(t.Context(), m)
		for v := model.Var(n - 1); v > 1; v-- {
			require.NoError(t, c.tie(model.Tie{Var: v, To: model.True + model.Lit(rng.IntN(int(2*v+2)))}))
			held := []model.Lit{model.Var(0).Lit(rng.IntN(2) == 0), model.Var(1).Lit(rng.IntN(2) == 0)}[:rng.IntN(3)]
			image := []model.Lit{0, 2, 4, 6, 8, 10, 12, 14}
			for _, l := range held {
				image[l.Var()] = model.True.If(l.Positive())
			}
			for i := range m.Rows {
				r, b := c.current(i), c.body(i)
				terms, least := model.Substitute(r.Terms, image)
				most := least
				for _, term := range terms {
					least, most = least+min(0, term.Coef), most+max(0, term.Coef)
				}
				low, high := b.span(valuesOf(held...))
				require.Equal(t, []int64{r.Lower, r.Upper, least, most}, []int64{b.lower, b.upper, low, high}, "seed %d", seed)
				for u := range r.members {
					require.Contains(t, c.rowsOf(u.Lit(true)), i, "seed %d", seed)
				}
			}
		}
	}
}

func TestQuadraticEvidenceIsLimited(t *testing.T) {
	m := &model.Model{Names: testkit.Names(100)}
	c := newChecker(t.Context(), m)
	require.ErrorContains(t, c.autarky(&Step{Given: make([]model.Lit, 17)}), "limit of 16")
	certificate := CycleCertificate{Cuts: []CycleCut{{Lits: make([]model.Lit, 65), Clique: true}}}
	require.ErrorContains(t, certificate.wellFormed(m), "limit of 64")
}
