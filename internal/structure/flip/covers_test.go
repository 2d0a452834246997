package flip_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/structure/flip"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/propagate"
)

func TestFixationsAreTheMinimalCoversWithinTheCaps(t *testing.T) {
	const x, a, b, c, d model.Lit = 0, 2, 5, 6, 8
	items := []propagate.Item{{Lit: a, Weight: 6}, {Lit: b, Weight: 4}, {Lit: c, Weight: 2}, {Lit: d, Weight: 1}}
	condition := flip.Condition{Move: []model.Lit{x}, Items: items, Capacity: 6}
	all := []model.Fixation{{x, a, b}, {x, a, c}, {x, a, d}, {x, b, c, d}}
	require.Equal(t, all, slices.Collect(condition.Fixations(flip.LongestFixation, flip.FixationsEach)))
	require.Equal(t, all[:3], slices.Collect(condition.Fixations(3, flip.FixationsEach)))
	require.Equal(t, all[:2], slices.Collect(condition.Fixations(flip.LongestFixation, 2)))
	condition.Capacity = -1
	require.Equal(t, []model.Fixation{{x}}, slices.Collect(condition.Fixations(flip.LongestFixation, flip.FixationsEach)))
}
