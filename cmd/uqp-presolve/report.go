package main

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/internal/transform/carried"
	"uqp-presolve.example/uqp/model"
)

// result is something that a command prints, for people or as JSON.
type result interface {
	details(w io.Writer)
	verdict() string // the last line
	json(o *object)
}

func (f *outputFlags) print(cmd *cobra.Command, r result) error {
	w := bufio.NewWriter(cmd.OutOrStdout())
	if f.json {
		o := &object{w: w}
		r.json(o)
		o.close()
		return w.Flush()
	}
	if !f.quiet {
		r.details(w)
	}
	fmt.Fprintln(w, printable(r.verdict()))
	return w.Flush()
}

// line prints a labelled line of a report.
func line(w io.Writer, label, format string, args ...any) {
	fmt.Fprintf(w, "%-12s%s\n", label, printable(fmt.Sprintf(format, args...)))
}

// listWidth is about how many characters of a list are shown.
const listWidth = 72

// list prints as many items as fit on a line, and counts the rest.
func list(w io.Writer, label string, items int, item func(int) string) {
	var shown []string
	for width := 0; len(shown) < items && width < listWidth; width += len(shown[len(shown)-1]) + 2 {
		shown = append(shown, item(len(shown)))
	}
	if rest := items - len(shown); rest > 0 {
		shown = append(shown, "and "+count(rest)+" more")
	}
	if items > 0 {
		line(w, label, "%s", strings.Join(shown, ", "))
	}
}

// count writes a number with commas between its thousands.
func count(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", count(n/1000), n%1000)
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return count(n) + " " + noun + "s"
}

func duration(d time.Duration) string {
	if d < time.Second {
		return fmt.Sprintf("%.1f ms", d.Seconds()*1000)
	}
	return fmt.Sprintf("%.2f s", d.Seconds())
}

// value writes the value of a variable in the user's domain.
func value(m *model.Model, one bool) string {
	if one {
		return "1"
	} else if m.Spin {
		return "-1"
	}
	return "0"
}

func size(m *model.Model) string {
	text := counted(m.Len(), "variable") + ", " + counted(model.CountProducts(m.Objective), "product")
	if rows := len(carried.BinaryPart(m).Rows); rows > 0 {
		text += ", " + counted(rows, "row")
	}
	return text + carriedSize(m)
}

func (in *input) describe(w io.Writer) {
	line(w, "Read", "%s as %s, in %s", in.name, in.reading.Description, duration(in.took))
	if in.Rewriting != nil {
		line(w, "Rewritten", "%s", in.Rewriting)
	}
	if in.IsWidened() {
		line(w, "Widened", "%s", in.widened())
	}
	line(w, "Model", "%s; %s", senseOf(in.Model), size(in.Model))
	if in.Rounding != nil {
		line(w, "Rounded", "the objective at first, by at most %s; any loss that remains is in the last line", atMost(in.Rounding.Loss))
	}
}

// userPoint counts the user's own variables, and returns what spells each at a point.
func userPoint(m *model.Model, s *uqp.Solution) (variables int, at func(v int) (name, value string)) {
	if m.Rewriting == nil {
		return m.Len(), func(v int) (string, string) { return m.Names[v], value(m, s.Point[v]) }
	}
	own := m.AssignmentsWith(s.Point, s.Carried)
	return len(own), func(v int) (string, string) { return own[v].Name, model.Spell(own[v].Value) }
}

func (in *input) listPoint(w io.Writer, s *uqp.Solution) {
	variables, at := userPoint(in.Model, s)
	list(w, "Solution", variables, func(v int) string {
		name, value := at(v)
		return name + " = " + value
	})
}

func listRules(w io.Writer, r *uqp.Reduction) {
	var idle time.Duration
	var rows []string
	for _, a := range r.Accounts {
		if a.Removed+a.Fixations+a.Rows+a.Products+a.Recovered+a.Rewritten == 0 {
			idle += a.Time
			continue
		}
		note := ""
		if a.Recovered > 0 {
			note = "  " + counted(a.Recovered, "row") + recoveredVerb(a.Rule)
		} else if a.Rows > 0 {
			note = "  " + counted(a.Rows, "row") + " dropped"
		} else if a.Rewritten > 0 {
			note = "  " + counted(a.Rewritten, "row") + " rewritten"
		} else if a.Products > 0 {
			note = "  " + counted(a.Products, "product") + " dropped"
		}
		rows = append(rows, fmt.Sprintf("%-14s\t%s\t%s\t%s\t%s", a.Rule, count(a.Removed), count(a.Fixations), duration(a.Time), note))
	}
	if others := len(r.Accounts) - len(rows); others > 0 {
		rows = append(rows, fmt.Sprintf("%-14s\t0\t0\t%s\t", counted(others, "other"), duration(idle)))
	}
	if len(rows) > 0 {
		table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
		fmt.Fprintf(table, "\n%-14s\tremoved\tfixations\ttime\t\n%s\n", "rule", strings.Join(rows, "\n"))
		table.Flush()
	}
	fmt.Fprintln(w)
}

// bySize counts fixations by their number of literals.
func bySize(fixations []model.Fixation) (counts []int) {
	for _, f := range fixations {
		for len(counts) <= len(f) {
			counts = append(counts, 0)
		}
		counts[len(f)]++
	}
	return counts
}

func listSizes(w io.Writer, label string, counts []int) {
	var sizes []string
	for literals, n := range counts {
		if n > 0 {
			sizes = append(sizes, fmt.Sprintf("%s of size %d", count(n), literals))
		}
	}
	list(w, label, len(sizes), func(k int) string { return sizes[k] })
}

// findings sorts what presolve found about the variables by kind.
type findings struct {
	fixed, equal, opposite []model.Tie
	eliminated             []model.Var
}

func (p *presolved) findings() (f findings) {
	var ties []model.Tie
	ties, f.eliminated = p.Ties()
	for _, t := range ties {
		switch {
		case t.To < 0:
			f.fixed = append(f.fixed, t)
		case t.To.Positive():
			f.equal = append(f.equal, t)
		default:
			f.opposite = append(f.opposite, t)
		}
	}
	return f
}

func (p *presolved) details(w io.Writer) {
	p.describe(w)
	listRules(w, p.Reduction)
	if p.Status == uqp.Infeasible {
		return
	}
	describeRecovered(w, p.input.Model, p.Reduction, p.Best, p.Status)
	f, names, complement := p.findings(), p.input.Names, " = 1 - "
	if p.input.Spin {
		complement = " = -"
	}
	list(w, "Fixed", len(f.fixed), func(k int) string {
		return names[f.fixed[k].Var] + " = " + value(p.input.Model, f.fixed[k].To == model.True)
	})
	list(w, "Equal", len(f.equal), func(k int) string { return names[f.equal[k].Var] + " = " + names[f.equal[k].To.Var()] })
	list(w, "Opposite", len(f.opposite), func(k int) string { return names[f.opposite[k].Var] + complement + names[f.opposite[k].To.Var()] })
	list(w, "Eliminated", len(f.eliminated), func(k int) string { return names[f.eliminated[k]] })
	listSizes(w, "Derived", p.Derived)
	listSizes(w, "Fixations", bySize(p.Fixations))
	if p.Status != uqp.Optimal {
		line(w, "Left", "%s", size(p.Reduction.Model))
	}
	if p.Status != uqp.Optimal && len(p.Recovered) > 0 {
		line(w, "Range", "of the coefficients %s before, and %s after", rangeOf(p.input.Model), rangeOf(p.Reduction.Model))
	}
	if p.written != nil {
		line(w, "Wrote", "%s, in the form %s", strings.Join(p.written, ", "), p.export.Form)
	}
	if p.written != nil && p.variables < p.export.Model.Len() {
		line(w, "Unfolded", "to %s, with the gates as rows or as terms of a higher degree", counted(p.variables, "variable"))
	} else if p.export != nil && p.export.Model != p.Reduction.Model {
		line(w, "With rows", "%s", size(p.export.Model))
	}
	if p.relaxation != nil {
		line(w, "Relaxation", "%.10g, in the form %s", *p.relaxation, p.export.Form)
	}
}

func (s *solved) details(w io.Writer) {
	s.describe(w)
	describeRecovered(w, s.Model, s.Reduction, s.Best, s.Status)
	line(w, "Presolve", "left %s", size(s.Reduction.Model))
	listSizes(w, "Derived", s.Reduction.Derived)
	if s.Root != nil && s.Reduction.Model.Len() > 0 {
		describeRoot(w, s.Root)
	}
	if len(s.Methods) > 0 {
		line(w, "Search", "%s by %s", counted(int(s.Nodes), "node"), strings.Trim(fmt.Sprint(s.Methods), "[]"))
	}
	describeCheckpoint(w, s.Checkpoint)
	if s.Best != nil {
		s.listPoint(w, s.Best)
	}
	list(w, "Values", len(s.Solutions), func(k int) string { return model.Spell(s.Solutions[k].Objective) })
}

func describeRoot(w io.Writer, root *uqp.Root) {
	bound, _ := root.Bound.Float64()
	if root.Columns == 0 {
		line(w, "Root", "bound %.12g", bound)
		return
	}
	line(w, "Root", "bound %.12g, from %s and %s", bound, counted(root.Columns, "column"), counted(root.Rows, "row"))
	families := slices.Sorted(maps.Keys(root.Cuts))
	list(w, "Cuts", len(families), func(k int) string {
		return count(root.Cuts[families[k]]) + " " + strings.ReplaceAll(families[k], "_", " ")
	})
}

func (p *postsolved) details(w io.Writer) {
	p.describe(w)
	p.listPoint(w, p.Solution)
}

func (v *verified) details(w io.Writer) { v.describe(w) }
