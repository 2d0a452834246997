// Package report writes a run as one HTML page that needs no network.
//
// The page is a fixed template and script, plus data as JSON. The script puts
// that data into text nodes only, so a name is never read as markup.
package report

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"

	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/internal/output/explain"
	"uqp-presolve.example/uqp/model"
)

var (
	//go:embed page.html
	layout string
	//go:embed page.css
	style string
	//go:embed dom.js
	domScript string
	//go:embed charts.js
	chartsScript string
	//go:embed variables.js
	variablesScript string
)

// Page is what a report shows.
type Page struct {
	Title, Reading, Verdict string

	Before, After *model.Model
	Stages        []fixation.Stage
	Accounts      []fixation.Account
	Fixations     []int    // how many of each size hold in After
	History       []Moment // empty without a search
	Point         []bool   // the best point of Before, or nil
	Log           *explain.Log

	// Recovered and Broken are sentences on the rows that were found in the objective, and on those that the point breaks.
	Recovered, Broken []string
	Range             string // of the coefficients
}

// Moment is the state of a search, in the user's units. A value that is not known is nil.
type Moment struct {
	Seconds     float64
	Nodes       int64
	Best, Bound *float64
}

// summary is the data of the charts.
type summary struct {
	Before, After      matrix
	Stages             []fixation.Stage
	Accounts           []fixation.Account
	Derived, Fixations []int
	History            []Moment
	Steps              int
	Maximize, Spin     bool
}

// Write writes the page.
func (p *Page) Write(w io.Writer) error {
	page, err := template.New("report").Parse(layout)
	if err != nil {
		return err
	}
	packed, err := pack(p.Log, p.Point)
	if err != nil {
		return err
	}
	script := "'use strict';" + unixLines(domScript+chartsScript+variablesScript)
	digest := sha256.Sum256([]byte(script))
	return page.Execute(w, map[string]any{
		"Page": p, "Style": template.CSS(style), "Script": template.JS(script), "Digest": base64.StdEncoding.EncodeToString(digest[:]),
		"Packed": packed,
		"Summary": summary{
			Before: newMatrix(p.Before), After: newMatrix(p.After), Stages: p.Stages, Accounts: p.Accounts, Fixations: p.Fixations,
			Derived: p.Log.Sizes(), History: thinned(p.History), Steps: p.Log.Footer.Steps, Maximize: p.Before.Scale.Maximize(), Spin: p.Before.Spin,
		},
	})
}

// unixLines undoes a checkout with CRLF, which a browser would drop before it takes the digest.
func unixLines(text string) string { return strings.ReplaceAll(text, "\r\n", "\n") }

const maxMoments = 600

// thinned keeps evenly spaced moments, among them the first and the last.
func thinned(history []Moment) []Moment {
	if len(history) <= maxMoments {
		return history
	}
	kept := make([]Moment, maxMoments)
	for k := range kept {
		kept[k] = history[k*(len(history)-1)/(maxMoments-1)]
	}
	return kept
}
