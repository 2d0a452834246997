package method

import (
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/bound/boundtest"
	"uqp-presolve.example/uqp/internal/testkit"
)

func TestLongParitiesAreExactAtAnyPrice(t *testing.T) {
	for _, name := range []string{"sweep", "enumerate", "parity", "gates"} {
		row, _ := Named(name)
		applied := 0
		for seed := range 60 {
			rng := testkit.Rand(seed)
			m := testkit.LongParities(rng, name == "parity" && seed%2 == 0)
			p := &bound.Problem{Model: m}
			if p.Structure().Parities() != nil {
				applied++
				boundtest.Audit(t, m, afresh{t, row, p}, rng)
			}
		}
		require.Greater(t, applied, 40, name)
	}
}

func TestRowsWithProductsAreExactAtAnyPrice(t *testing.T) {
	row, _ := Named("gates")
	for seed := range 40 {
		rng := testkit.Rand(seed)
		m := testkit.SquaredProducts(rng)
		boundtest.Audit(t, m, afresh{t, row, &bound.Problem{Model: m}}, rng)
	}
}
