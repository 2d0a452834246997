package main

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/format"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

const (
	profit   = "max\n obj: 2.5 x + 1.25 y - z - 3.5 x*y + 0.25 y*z + 7\nbinary\n x y z\nend\n"
	hopeless = "max\n obj: x + y - 3 x*y\nst\n c: x + y >= 3\nbinary\n x y\nend\n"
	triangle = "3 3\n1 2 1\n1 3 1\n2 3 1\n"
)

func folderOf(t *testing.T, files map[string]string) string {
	folder := t.TempDir()
	for name, text := range files {
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o700))
	}
	return folder
}

func TestTables(t *testing.T) {
	binary := filepath.Join(t.TempDir(), "uqp-presolve.exe")
	output, err := exec.Command(testkit.Tool(t, "go"), "build", "-o", binary, "../uqp-presolve").CombinedOutput()
	require.NoError(t, err, string(output))
	table := func(args ...string) (string, error) {
		var out bytes.Buffer
		err := run(t.Context(), append([]string{"--binary", binary}, args...), &out, io.Discard)
		return out.String(), err
	}
	plain := folderOf(t, map[string]string{"profit.lp": profit, "hopeless.lp": hopeless, "triangle.mc": triangle, "README.md": "words", "profit.log": "{}"})
	indexed := folderOf(t, map[string]string{
		"profit.lp": profit, "g.1": triangle, "wrong.lp": profit,
		"index.tsv": "file\tformat\tfamily\toptimum\troof_left\nprofit.lp\tlp\tgood\t9.5\t0\ng.1\tmaxcut\tgood\t\t3\nwrong.lp\tlp\tbad\t10\t\n",
	})

	t.Run("presolve", func(t *testing.T) {
		out, err := table("presolve", indexed, "--on", "good", "--effort", "none,fast")
		require.NoError(t, err)
		assert.Contains(t, out, "| Family | Instances | Variables | roof | none | fast |\n")
		assert.Regexp(t, `\| good \| 2 \| 3 \| 50.0% \| 0.0% \(\S+ s\) \| 100% \(\S+ s\) \|`, out)
		out, err = table("presolve", indexed, "--on", "g.1", "--effort", "fast", "--", "--only", "rows")
		require.NoError(t, err)
		assert.Contains(t, out, "| 0.0% | 0.0% (")
	})

	t.Run("reach", func(t *testing.T) {
		out, err := table("reach", plain, "--value", "triangle=2,triangle=3", "--threads", "1,2", "--seeds", "3")
		require.NoError(t, err)
		assert.Regexp(t, `\| triangle \| 2 \| [0-9.]+ \| [0-9.]+ \|\n\| triangle \| 3 \| > \S+ \(2\) \|`, out)
		_, err = table("reach", plain, "--value", "square=2")
		require.ErrorContains(t, err, "needs the name of an instance")
	})

	t.Run("paper", func(t *testing.T) {
		// Under the names of the paper's models: the least of 3 (ab + ac + bc) - 2 (a + b + c).
		const small = "min\n obj: 3 a*b + 3 a*c + 3 b*c - 2 a - 2 b - 2 c\nbinary\n a b c\nend\n"
		folder := folderOf(t, map[string]string{"bqp50-2.lp": profit, "gka3a.lp": small})
		out, err := table("paper", folder, "--table", "3,7,8")
		require.NoError(t, err)
		assert.Regexp(t, `\| 50.2 \| 50 \| 9 \| 3 \(45\) \| 9.5 \(3702\) \| \S+ \(60\) \|`, out)
		assert.Contains(t, out, "| num | n | d | Nvar | Fixed | Fixation | Lb | Opt | Ub | Nodes | Time |")
		assert.Contains(t, out, "| 4 (292) | 0 (0) | 0 (0) | -2 (-6196.5) | -2 (-6037) | -2 (-6037) | 0 (4) |")
		assert.Contains(t, out, "27 of the 28 rows are left out")
		assert.Contains(t, out, "processor seconds")
		out, err = table("paper", folder, "--table", "4", "--samples", "1", "--", "--disable", "cover,equality")
		require.NoError(t, err)
		assert.Regexp(t, `\| 40 \| 100 \| 0 \(0\) \| \d+ \(4000\) \|`, out)
		out, err = table("paper", folder, "--table", "5,9,10", "--samples", "1", "--limit", "1ns")
		require.NoError(t, err)
		assert.Regexp(t, `\| 80 \| 10 \| \d+ \(64\) \| \d+ \(182\) \|`, out)
		assert.Regexp(t, `\| 33 \| 100 \| 30 \| .* \| - \(-9416.0\) \| .* \| > \S+ \(4417.8\) \|`, out)
		assert.Regexp(t, `\| 32 \| 100 \| 30 \| .* \(26519\) \|`, out)
		assert.NotContains(t, out, "seed")
		_, err = table("paper", folder, "--table", "6")
		assert.ErrorContains(t, err, "not 6")
	})

	t.Run("an optimum that differs is a fault", func(t *testing.T) {
		out, err := table("solve", indexed, "--also", "--effort none --time-limit 1ns")
		assert.ErrorContains(t, err, "wrong: uqp-presolve finds 9.5, and the index has 10")
		assert.Regexp(t, `\| profit \| 3 \| 9.5 \| \S+ \(0\) \| > 60 \|`, out)
		assert.Contains(t, out, "| wrong | 3 | 10 | differs: 9.5 |")
	})

	for _, name := range []string{"toulbar2", "cbc", "highs", "scip"} {
		t.Run(name, func(t *testing.T) {
			testkit.Tool(t, name)
			out, err := table("solve", plain, "--peer", name)
			require.NoError(t, err)
			assert.Regexp(t, `\| profit \| 3 \| 9.5 \| \S+ \(0\) \| \S+ \(\d+\) \|`, out)
			assert.Contains(t, out, "| hopeless | 2 | infeasible |")
		})
	}

	t.Run("the four outcomes of a peer", func(t *testing.T) {
		testkit.Tool(t, "sh")
		for script, cell := range map[string]string{
			"echo Nodes = 7; echo Maximum value = 10": "(7) |", "echo Maximum value = 9": "| differs: 9.25 |", "echo Best value = 10": "| failed |", "exec sleep 60": "| > 1 |",
		} {
			folder := folderOf(t, map[string]string{"peer": "#!/bin/sh\n" + script + "\n", "params": ""})
			out, _ := table("solve", indexed, "--on", "profit", "--limit", "1s", "--peer", "biqbin="+folder+"/peer,"+folder+"/params")
			assert.Contains(t, out, cell)
		}
	})

	t.Run("bad usage", func(t *testing.T) {
		for message, args := range map[string][]string{
			`no instance or family "none"`:           {plain, "--on", "none"},
			"the peers are biqbin":                   {plain, "--peer", "other"},
			"BiqCrunch needs its file of parameters": {plain, "--peer", "biqcrunch=" + binary},
			`index.tsv:2: optimum is "many"`:         {folderOf(t, map[string]string{"index.tsv": "file\toptimum\na.lp\tmany\n"})},
		} {
			out, err := table(append([]string{"solve"}, args...)...)
			assert.ErrorContains(t, err, message)
			assert.Empty(t, out)
		}
	})
}

func TestInputsOfThePeers(t *testing.T) {
	read := func(text, name string) *model.Model {
		m, _, err := format.Read(bytes.NewBufferString(text), name, format.Options{})
		require.NoError(t, err)
		return m
	}
	const header = "1 = max problem\n0 = number of constraints\n1 = number of blocks\n"
	text, err := forBiqCrunch(read(profit, "profit.lp"))
	require.NoError(t, err)
	assert.Equal(t, header+"4\n0 1 1 1 10\n0 1 1 2 -7\n0 1 2 2 5\n0 1 2 3 0.5\n0 1 3 3 -4\n", string(text))
	text, err = forBiqCrunch(read(triangle, "triangle.mc"))
	require.NoError(t, err)
	assert.Equal(t, header+"3\n0 1 1 1 1\n0 1 1 2 -0.5\n0 1 2 2 1\n", string(text))
	text, err = forBiqBin(read(profit, "profit.lp"))
	require.NoError(t, err)
	assert.Regexp(t, "^4 5\n1 2 7\n2 3 -0.5\n1 4 3\n2 4 -1.5\n3 4 -3.5\n", string(text))
	_, err = forBiqBin(read("513 1\n1 513 1\n", "large.mc"))
	assert.ErrorIs(t, err, errUnsuited)
}

func TestAPublishedOptimumMayLackItsFraction(t *testing.T) {
	require.True(t, agreeWithIndex(3016231.1979, 3016231))
	require.False(t, agreeWithIndex(3016232, 3016231))
	require.False(t, agreeWithIndex(2.75, 2.5))
}
