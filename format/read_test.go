package format

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/format/scan"
	"uqp-presolve.example/uqp/internal/format/sheet"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func mustRead(t *testing.T, text string, o Options) *model.Model {
	t.Helper()
	m, _, err := Read(strings.NewReader(text), "model.txt", o)
	require.NoError(t, err, text)
	return m
}

// spell prints a model as "min a b: 2 a -1 a*b 3 | 1 a 1 b <= 1".
func spell(m *model.Model) string {
	words := []string{string(scan.SenseOf(m.Scale.Maximize()))[:3]}
	if m.Spin {
		words = append(words, "spins")
	}
	words = append(words, strings.Join(m.Names, " ")+":")
	add := func(terms []model.ExactTerm) {
		for _, t := range terms {
			name := m.Names[t.I]
			if sheet.IsProduct(t) {
				name += "*" + m.Names[t.J]
			}
			words = append(words, t.Coef.String(), name)
		}
	}
	s := sheet.OfModel(m, scan.Labels{}, nil)
	if add(s.Objective); s.Constant.Sign() != 0 {
		words = append(words, s.Constant.String())
	}
	for _, r := range s.Rows {
		words = append(words, "|")
		add(r.Terms)
		relation, side := r.Relation()
		words = append(words, relation, side.String())
	}
	return strings.Join(words, " ")
}

// sample is a file, with "|" for its line breaks, and what it means. A meaning
// that starts with a colon is the start of an error, and the part after "..."
// is somewhere later in it.
type sample struct {
	text, want string
	name       string
	Options
}

func (c sample) content() string { return strings.ReplaceAll(c.text, "|", "\n") + "\n" }

func (c sample) result(content string) string {
	name := c.name
	if name == "" {
		name = "model.txt"
	}
	m, _, err := Read(strings.NewReader(content), name, c.Options)
	if err != nil {
		return strings.TrimPrefix(err.Error(), name)
	}
	return spell(m)
}

func TestSamples(t *testing.T) {
	for _, c := range samples() {
		got := c.result(c.content())
		if start, later, _ := strings.Cut(c.want, "..."); c.want[0] == ':' {
			assert.True(t, strings.HasPrefix(got, start) && strings.Contains(got, later), "%s\ngot  %s\nwant %s", c.text, got, c.want)
		} else {
			assert.Equal(t, c.want, got, c.text)
		}
	}
}

func TestWarnings(t *testing.T) {
	for text, want := range map[string]string{
		"min|a + [ a * b ]|bin|a b|end":                         "model.txt:3: no \"/ 2\" follows",
		"a,b|-1,|2,3":                                           "empty cells count as 0, and the matrix has 1",
		"id,7,3,9|7,1,2,0|3,2,1,0|9,0,0,1":                      `"id", is no number`,
		"min|a|bin|a":                                           "no End line",
		"My model|2 1|1 1 3":                                    "model.txt:1: skipped \"My model\"",
		"min|caf\xe9|bin|caf\xe9|end":                           "--encoding",
		"ROWS| N o|COLUMNS|RHS| o 2|ENDATA":                     "GLPK",
		"# energy offset is 2.5|1 1|1 1 3":                      "model.txt:1: the comment \"offset is 2.5\"",
		"1 1|1 1 3 # scaled by 100":                             "offset or a scale",
		`min|a \ Constant: -4|bin|a|end`:                        "offset or a scale",
		"# ObjectiveOffset 5|# maximize obj: x;|1 1|1 1 3":      "may not have negated",
		"min|a + 2 a|bin|a|end":                                 `the cost of "a" is listed twice`,
		"2 3|1 1 1|1 2 1|1 2 1":                                 "twice",
		"2 2|1 1 1|1 1 1":                                       "twice",
		"p qubo 0 2 0 2|0 1 1|1 0 -1":                           "twice",
		"ROWS| N o|COLUMNS| a o 1| a o 2|BOUNDS| BV B a|ENDATA": "model.txt:5: the entry of",
		"ROWS| N o|COLUMNS| a o 1|BOUNDS| BV B a|QUADOBJ| a a 1| a a 1|ENDATA": "in QUADOBJ",
		"ROWS| L r|COLUMNS|RHS| r 1| r 2|ENDATA":                               "RHS lists the row",
		"[[0.12345678 1.]| [0. 1.]]":                                           "may have been rounded",
		"{(0, 1): 1}":                                                          "--vartype spin",
	} {
		_, reading, err := Read(strings.NewReader(sample{text: text}.content()), "model.txt", Options{})
		require.NoError(t, err)
		require.Len(t, reading.Warnings, 1, text)
		assert.Contains(t, reading.Warnings[0], want)
	}
}

func TestReading(t *testing.T) {
	m, reading, err := Read(strings.NewReader("1\n2 1\n1 1 3\n"), "dir/tiny.txt.gz", Options{})
	require.NoError(t, err)
	require.Equal(t, "tiny", m.Name)
	require.Equal(t, Options{Format: "orlib", Problem: 1, Sense: Maximize}, reading.Options)
	require.Equal(t, "OR-Library, problem 1: maximize x'Qx, products count twice", reading.Description)
	require.Equal(t, "mps", ByExtension("a.b.MPS.gz"))
	require.Empty(t, ByExtension("model.txt"))
	for _, o := range []Options{{Format: "x"}, {Problem: -1}, {Sense: "up"}, {Vartype: "x"}, {Decimal: "x"}, {Encoding: "x"}, {Triangles: "x"}} {
		require.ErrorContains(t, o.Validate(), "cannot be")
	}
}

func readTable(t *testing.T, path string) [][]string {
	f, err := os.Open(path)
	require.NoError(t, err)
	defer f.Close()
	r := csv.NewReader(f)
	r.Comma, r.FieldsPerRecord = '\t', -1
	rows, err := r.ReadAll()
	require.NoError(t, err)
	return rows[1:]
}

func TestSharedInstancesAreDetected(t *testing.T) {
	folder := testkit.Shared(t, "instances")
	for _, row := range readTable(t, filepath.Join(folder, "index.tsv")) {
		_, reading, err := ReadFile(filepath.Join(folder, row[0]), Options{})
		require.NoError(t, err)
		require.Equal(t, row[1], reading.Options.Format, row[0])
		require.Empty(t, reading.Warnings)
	}
}

func TestPublishedQPLIBSolution(t *testing.T) {
	m, reading, err := ReadFile(testkit.Shared(t, "instances/formats/QPLIB_3815.qplib"), Options{})
	require.NoError(t, err)
	f, err := os.Open(testkit.Shared(t, "instances/formats/QPLIB_3815.sol"))
	require.NoError(t, err)
	defer f.Close()
	x, err := ReadSolution(f, f.Name(), reading.Layout)
	require.NoError(t, err)
	require.Nil(t, m.Violated(x))
	require.Equal(t, "-65", m.Value(x).RatString())
}

func BenchmarkRead(b *testing.B) {
	for _, size := range []int{50, 1_000_000} {
		rng := testkit.Rand(1)
		var sum model.Sum
		for i := range model.Var(size) {
			for range 3 {
				sum.Add(i, model.Var(rng.IntN(size)), model.Int(int64(2*rng.IntN(100)-100)))
			}
		}
		m := &model.Model{Names: testkit.Names(size)}
		m.SetObjective(&sum, false)
		for _, name := range []string{"biqmac", "maxcut", "coo", "lp", "mps"} {
			b.Run(fmt.Sprint(name, "/", size), func(b *testing.B) {
				var file strings.Builder
				_, err := Write(&file, m, name)
				require.NoError(b, err)
				b.SetBytes(int64(file.Len()))
				b.ReportAllocs()
				for b.Loop() {
					_, _, err := Read(strings.NewReader(file.String()), "m"+lookup(name).extensions[0], Options{})
					require.NoError(b, err)
				}
			})
		}
	}
}

func TestNeutralCommentsAreQuiet(t *testing.T) {
	for _, comment := range []string{"offset=0", "scale: 1.0", "large-scale model of 20 items", "constant weights", "param scale := 5;"} {
		_, reading, err := Read(strings.NewReader("# "+comment+"\n1 1\n1 1 3\n"), "m", Options{})
		require.NoError(t, err)
		assert.Empty(t, reading.Warnings, comment)
	}
}

func TestMessagesCarryNoEscapes(t *testing.T) {
	const escape = "\x1b]0;\u009b\u202e"
	_, reading, err := Read(strings.NewReader("min\na + a\nbin\na"), escape, Options{})
	require.NoError(t, err)
	_, _, err = Read(strings.NewReader("min\na\u009b * b\u202e * c\nend"), escape, Options{})
	require.ErrorContains(t, err, `"a\u009b"`)
	_, _, missing := ReadFile(escape, Options{})
	for _, message := range append(reading.Warnings, err.Error(), missing.Error()) {
		require.False(t, strings.ContainsAny(message, "\x1b\u009b\u202e"), "%q", message)
	}
}
