package report_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/format"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/output/explain"
	"uqp-presolve.example/uqp/internal/output/report"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func pageOf(t testing.TB, m *model.Model, o uqp.Options) *report.Page {
	var log bytes.Buffer
	o.Log = &log
	r, err := uqp.Presolve(t.Context(), m, o)
	require.NoError(t, err)
	page := &report.Page{Title: "model", Before: m, After: r.Model, Stages: r.Stages, Accounts: r.Accounts}
	page.Log, err = explain.Read(&log, "log")
	require.NoError(t, err)
	return page
}

func written(t testing.TB, page *report.Page) []byte {
	var out bytes.Buffer
	require.NoError(t, page.Write(&out))
	return out.Bytes()
}

func sparse(t testing.TB, n int) *report.Page {
	return pageOf(t, generate.Sparse(testkit.Rand(1), n, 3), uqp.Options{Effort: uqp.EffortFast})
}

// sameAsExplain opens a variable through the search box.
func sameAsExplain(b *tab, log *explain.Log, v model.Var) {
	b.search(log.Header.Variables[v])
	require.Equal(b.t, log.Header.Variables[v], b.texts("#list .name")[0])
	b.open("#list button")
	want, lines := log.Explain(v, explain.Query{Limit: explain.DefaultLimit}), []string{}
	for _, line := range want.Lines {
		lines = append(lines, line.Text)
	}
	assert.Equal(b.t, []string{want.Summary}, b.texts("#derivation h2"))
	assert.Equal(b.t, lines, b.texts("#derivation .text span"))
	for k, cell := range b.texts("#derivation td:first-child") {
		assert.Regexp(b.t, fmt.Sprintf(`^%d\*?$`, want.Lines[k].Step), cell)
	}
}

func TestPageInChromium(t *testing.T) {
	b := openTab(t)
	part := func(name string, test func(t *testing.T)) {
		t.Run(name, func(t *testing.T) {
			b.t, b.problems = t, nil
			test(t)
			assert.Empty(t, b.problems)
		})
	}

	part("derivations are those of explain", func(t *testing.T) {
		page := pageOf(t, generate.QUBO(testkit.Rand(3), 24, 0.4), uqp.Options{Only: []string{"hansen", "pair", "degree", "cover"}})
		require.NotContains(t, []int{0, 24}, page.After.Len())
		page.Fixations = []int{0, 0, 7, 1200}
		b.load(written(t, page))
		assert.Len(t, b.texts("#stage-variables rect"), len(page.Stages))
		assert.Equal(t, []string{"0", "7", "1,200"}, b.texts("#fixations td:last-child")[:3])
		assert.Empty(t, b.texts("#gap svg"))
		for v := range model.Var(24) {
			sameAsExplain(b, page.Log, v)
		}
	})

	part("a derivation offers the steps that it includes", func(t *testing.T) {
		m, _, err := format.ReadFile("../../../testdata/model.txt", format.Options{})
		require.NoError(t, err)
		b.load(written(t, pageOf(t, m, uqp.Options{})))
		b.open(`#list [data-v="1"]`)
		assert.Equal(t, []string{"4*"}, b.texts("#derivation td:first-child"))
		b.open("#derivation button")
		assert.Equal(t, []string{"1", "2", "3", "4*"}, b.texts("#derivation td:first-child"))
	})

	part("names stay text", func(t *testing.T) {
		m := generate.QUBO(testkit.Rand(2), 8, 0.4)
		m.Names = []string{"</script><b id=made>", "<img id=made src=x>", "<!--<script>", `a"b'c\`, "&lt; {{.}} ${x}", "__proto__", "变量\u2028", "0"}
		page := pageOf(t, m, uqp.Options{})
		page.Title, page.Verdict = "</title><b id=made>", m.Names[1]
		b.load(written(t, page))
		assert.Equal(t, m.Names, b.texts("#list .name"))
		assert.Equal(t, []string{page.Title}, b.texts("h1"))
		for v := range model.Var(m.Len()) {
			sameAsExplain(b, page.Log, v)
			assert.Empty(t, b.texts("#made"))
		}
	})

	part("a large model lists one page and opens any chunk", func(t *testing.T) {
		page := sparse(t, 9000)
		b.load(written(t, page))
		assert.Len(t, b.texts("#list button"), 100)
		for _, v := range []model.Var{4095, 4096, 8999} {
			sameAsExplain(b, page.Log, v)
		}
		b.search("no such name")
		assert.Equal(t, []string{"0 of 9,000 variables"}, b.texts("#matches"))
	})

	part("the gap, in light and dark", func(t *testing.T) {
		page := sparse(t, 10)
		page.History = []report.Moment{{Seconds: 0.1, Bound: new(-20.0)}, {Seconds: 1, Best: new(-8.0), Bound: new(-16.0)}, {Seconds: 2, Best: new(-9.0), Bound: new(-12.0)}}
		b.load(written(t, page))
		assert.Equal(t, []string{"-12", "-9"}, b.texts("#values circle"))
		assert.Equal(t, []string{"25%"}, b.texts("#gap circle"))
		background := `getComputedStyle(document.body).backgroundColor`
		theme := func(name string) string {
			b.call("Emulation.setEmulatedMedia", object{"features": []object{{"name": "prefers-color-scheme", "value": name}}}, nil)
			return eval[string](b, background)
		}
		assert.NotEqual(t, theme("light"), theme("dark"))
	})

	part("a model without variables", func(t *testing.T) {
		b.load(written(t, pageOf(t, &model.Model{Scale: model.IdentityScale()}, uqp.Options{})))
		assert.Equal(t, []string{"0 of 0 variables"}, b.texts("#matches"))
	})
}

func TestPageIsSmall(t *testing.T) {
	const n = 5000
	assert.Less(t, len(written(t, sparse(t, n))), 100_000+60*n)
}

func TestMatrixHasTheUsersSigns(t *testing.T) {
	var objective model.Sum
	objective.Add(0, 0, model.Int(4))
	objective.Add(1, 1, model.Int(-1))
	objective.Add(0, 1, model.Int(-7))
	m := &model.Model{Names: testkit.Names(2)}
	m.SetObjective(&objective, true)
	text := regexp.MustCompile(`id="summary">(.*?)</script>`).FindSubmatch(written(t, pageOf(t, m, uqp.Options{})))
	var summary struct{ Before struct{ Cells []byte } }
	require.NoError(t, json.Unmarshal(text[1], &summary))
	assert.Equal(t, []byte{127, 256 - 127, 256 - 127, 256 - 63}, summary.Before.Cells)
}

func BenchmarkWrite(b *testing.B) {
	page := sparse(b, 100_000)
	for b.Loop() {
		b.ReportMetric(float64(len(written(b, page))), "bytes")
	}
}
