package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestExplainAndReport(t *testing.T) {
	const paper = "../../testdata/model.txt"
	folder := t.TempDir()
	path := func(name string) string { return filepath.Join(folder, name) }
	expect := func(status int, args ...string) string {
		var out bytes.Buffer
		require.Equal(t, status, run(t.Context(), args, strings.NewReader(""), &out, &out), out.String())
		return out.String()
	}
	content := func(name string) []byte {
		text, err := os.ReadFile(path(name))
		require.NoError(t, err)
		return text
	}

	expect(exitDone, paper, "--log", path("log.gz"), "--report", path("both.html"))
	require.True(t, bytes.HasPrefix(content("log.gz"), []byte{0x1f, 0x8b}))
	assert.Contains(t, expect(exitDone, "verify", paper, path("log.gz")), "Verified")
	assert.Contains(t, expect(exitDone, "explain", path("log.gz"), "x3"), "1     1      pair    100 + 60 - 76 - 58 = 26 > 0, so x2 x3 = 0\n")
	assert.Equal(t, "x3 = 1\n", expect(exitDone, "explain", path("log.gz"), "x3", "--quiet"))

	var answer struct {
		Fate     string
		Steps    []struct{ Step int }
		Filtered int
	}
	require.NoError(t, json.Unmarshal([]byte(expect(exitDone, "explain", path("log.gz"), "x3", "--json", "--rule", "hansen")), &answer))
	assert.Equal(t, []any{"fixed", []struct{ Step int }{{4}}, 3}, []any{answer.Fate, answer.Steps, answer.Filtered})

	assert.Contains(t, expect(exitBadInput, "explain", path("log.gz"), "y"), `the log has no variable "y"; its variables run from x1 to x7`)
	assert.Contains(t, expect(exitBadInput, "explain", paper, "x1"), "this is not a derivation log")
	assert.Contains(t, expect(exitBadUsage, "explain", path("log.gz"), "x1", "--rule", "hanson"), `there is no rule "hanson"`)

	expect(exitDone, "solve", paper, "--effort", "none", "--report", path("solve.html"))
	assert.Contains(t, string(content("solve.html")), `"Best":-109,"Bound":-109}]`)
	assert.Contains(t, string(content("both.html")), `"History":null`)
	expect(exitBadInput, paper, "--log", path("same"), "--report", path("same"))
	assert.NoFileExists(t, path("same"))
}
