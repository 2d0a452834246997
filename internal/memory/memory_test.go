package memory

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAClaimIsGrantedOnlyWithinTheRoom(t *testing.T) {
	granted := 0
	require.NoError(t, Claim(8<<20, func() { granted++ }))
	require.ErrorContains(t, Claim(math.MaxInt64, func() { granted++ }), "over half of")
	require.Equal(t, 1, granted)
}
