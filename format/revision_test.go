package format

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestRecordsNameTheirRevision(t *testing.T) {
	text, err := json.Marshal(Options{Format: "lp"})
	require.NoError(t, err)
	require.JSONEq(t, `{"format": "lp", "revision": 2}`, string(text))
	var o Options
	require.NoError(t, json.Unmarshal(text, &o))
	require.Equal(t, Options{Format: "lp"}, o)
	require.NoError(t, json.Unmarshal([]byte(`{"format": "lp"}`), &o))
	require.Equal(t, Options{Format: "lp", Revision: 1}, o)
	require.ErrorContains(t, Options{Revision: 3}.Validate(), "revision")
}

// Each file was read otherwise by the first revision, and is still when a record asks.
func TestFirstRevisionReadsAsItDid(t *testing.T) {
	for _, c := range []struct{ format, text, first, newest string }{
		{"biqmac", "# ObjectiveOffset 30|1 1|1 1 -2", "min x1: -2 x1", "min x1: -2 x1 30"},
	} {
		s := sample{text: c.text, Options: Options{Format: c.format}}
		assert.Contains(t, s.result(s.content()), c.newest, c.text)
		s.Revision = firstRevision
		assert.Equal(t, c.first, s.result(s.content()), c.text)
	}
}
