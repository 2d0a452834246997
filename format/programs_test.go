package format

// Round trips with the real programs, by the scripts in testdata/programs, whose
// protocol.py describes the steps.

import (
	"bytes"
	"encoding/json"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// report is a line that a script printed.
type report struct {
	Model, Flags string
	Convert      []string
	Ours, Answer string
	Value        float64
}

// converted is a file that we wrote for a script.
type converted struct {
	model  *model.Model
	layout Layout
	start  []bool
}

// runScript returns the reports of one step of a script.
func runScript(t *testing.T, folder, program, step string) (reports []report) {
	script, err := filepath.Abs(filepath.Join("testdata", "programs", "with_"+program+".py"))
	require.NoError(t, err)
	path := filepath.Join(folder, "report.jsonl")
	require.NoError(t, os.WriteFile(path, nil, 0o600))
	command := exec.CommandContext(t.Context(), testkit.Tool(t, "python3"), "-B", script, step)
	command.Dir = folder
	output, err := command.CombinedOutput()
	if err != nil && (bytes.Contains(output, []byte("ModuleNotFoundError")) || bytes.Contains(output, []byte("License expired"))) {
		t.Skipf("needs %s for python3: %s", program, output[bytes.LastIndexByte(bytes.TrimSpace(output), '\n')+1:])
	}
	require.NoError(t, err, "%s", output)
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	for line := range bytes.Lines(text) {
		var r report
		require.NoError(t, json.Unmarshal(line, &r))
		reports = append(reports, r)
	}
	return reports
}

func float(r *big.Rat) float64 {
	v, _ := r.Float64()
	return v
}

// worstPoint is a start that no solver would find by itself.
func worstPoint(m *model.Model) (worst []bool) {
	for x := range testkit.Points(m.Len()) {
		if m.Violated(x) == nil && (worst == nil || model.Evaluate(m.Objective, x) > model.Evaluate(m.Objective, worst)) {
			worst = slices.Clone(x)
		}
	}
	return worst
}

func convertFor(t *testing.T, path, format string, m *model.Model, labels Labels) converted {
	var file bytes.Buffer
	layout, err := WriteLabelled(&file, m, format, labels)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(path, file.Bytes(), 0o600))
	c := converted{model: m, start: worstPoint(m)}
	saved, err := json.Marshal(layout)
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(saved, &c.layout))
	for extension, style := range map[string]StartStyle{".mst": StartMST, ".highs": StartHiGHS, ".cplex.mst": StartCPLEX} {
		file.Reset()
		require.NoError(t, WriteStart(&file, layout, c.start, style))
		require.NoError(t, os.WriteFile(path+extension, file.Bytes(), 0o600))
	}
	return c
}

func (c converted) check(t *testing.T, folder string, r report) {
	if r.Answer == "" {
		factor, offset, _ := c.layout.conversion()
		assert.InDelta(t, float(c.model.Value(c.start)), float(offset)+float(factor)*r.Value, 1e-6, "the start for %s", r.Ours)
		return
	}
	text, err := os.ReadFile(filepath.Join(folder, r.Answer))
	require.NoError(t, err)
	a, err := ReadAnswer(bytes.NewReader(text), r.Answer, c.layout)
	if assert.NoError(t, err, "%.400s", text) {
		best, _ := testkit.Optima(c.model)
		assert.Nil(t, c.model.Violated(a.Point), r.Answer)
		assert.Equal(t, best, model.Evaluate(c.model.Objective, a.Point), r.Answer)
		assert.False(t, a.Contradicts(c.model.Value(a.Point)), r.Answer)
	}
}

func TestRealPrograms(t *testing.T) {
	for _, program := range strings.Fields("dimod pyqubo scipy networkx pyomo pulp highspy pyscipopt gurobipy cplex") {
		t.Run(program, func(t *testing.T) {
			folder, ours := t.TempDir(), map[string]converted{}
			models := runScript(t, folder, program, "write")
			require.NotEmpty(t, models)
			for _, r := range models {
				m, reading, err := ReadFile(filepath.Join(folder, r.Model), optionsOf(Options{}, strings.Fields(r.Flags)))
				if !assert.NoError(t, err) {
					continue
				}
				best, _ := testkit.Optima(m)
				assert.InDelta(t, r.Value, float(m.Scale.Value(best)), 1e-9, r.Model)
				for _, warning := range reading.Warnings {
					assert.Contains(t, warning, "GLPK takes the opposite sign")
				}
				for _, format := range r.Convert {
					name := r.Model + ".ours" + lookup(format).extensions[0]
					ours[name] = convertFor(t, filepath.Join(folder, name), format, m, reading.Labels)
				}
			}
			if len(ours) == 0 {
				return
			}
			answers := runScript(t, folder, program, "solve")
			require.GreaterOrEqual(t, len(answers), len(ours))
			for _, r := range answers {
				ours[r.Ours].check(t, folder, r)
			}
		})
	}
}
