package frontier

import (
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/model"
)

// withBounds returns a component with the best value 0, and a node for each bound.
func withBounds(variables int, bounds ...int64) Component {
	c := Component{Vars: make([]model.Var, variables), Best: make([]bool, variables), Rest: Closed()}
	c.Trees = []Tree{{Method: "lead"}, {Method: "rival", Nodes: []Node{{Bound: -99}}}}
	for _, b := range bounds {
		c.Trees[0].Nodes = append(c.Trees[0].Nodes, Node{Bound: b})
	}
	return c
}

func TestPartsAreBalancedByWorkAndNotByCount(t *testing.T) {
	c := withBounds(50, -5, -5, -10, -5, -5, -5)
	c.Floor = -2
	require.False(t, Divisible([]Component{c}, 2))
	parts := Deal([]Component{c}, 2)
	require.Equal(t, []Node{{Bound: -10}}, parts[0][0].Lead())
	require.Len(t, parts[1][0].Lead(), 5)
	require.Equal(t, parts[1][0].Lead(), parts[1][0].NodesFor("rival"))
	require.Equal(t, []int64{-2, bound.Infinite}, []int64{parts[0][0].Floor, parts[1][0].Floor})
	require.True(t, Divisible([]Component{withBounds(50, -10, -10, -9)}, 2))
}

func TestTooFewNodesAreHalvedDownToPoints(t *testing.T) {
	parts := Deal([]Component{withBounds(2, -1)}, 9)
	points := map[[2]model.Tie]bool{}
	for _, part := range parts {
		points[[2]model.Tie(part[0].Lead()[0].Path.All())] = true
	}
	require.Len(t, parts, 4)
	require.Len(t, points, 4)
}

func TestSharedIsTheDeepestCommonPath(t *testing.T) {
	top := &Path{}
	middle := &Path{Before: top}
	left, right := &Path{Before: middle}, &Path{Before: middle}
	require.Same(t, middle, Shared([]Node{{Path: left}, {Path: right}, {Path: left}}))
	require.Same(t, top, Shared([]Node{{Path: left}, {Path: &Path{Before: top}}, {Path: right}}))
	require.Nil(t, Shared([]Node{{Path: left}, {}}))
}
