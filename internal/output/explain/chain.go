package explain

import (
	"iter"
	"slices"

	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// DefaultLimit is how many lines of a chain can be read at a sitting.
const DefaultLimit = 30

// Earlier says which earlier substitutions join a chain.
type Earlier string

// The choices. A log does not say which variables are neighbours, so only All
// is sure to have the fixings that changed a step's numbers.
const (
	NoEarlier Earlier = "none"
	Merged    Earlier = "merged" // those that moved terms to the variables of a step
	All       Earlier = "all"
)

// Query selects the lines of an explanation. An empty filter passes all.
type Query struct {
	Earlier       Earlier
	Rules         []string
	Rounds, Sizes []int
	Limit         int // keeps the lines nearest to the variable; 0 keeps all
}

// Line is one conclusion of a step, in words.
type Line struct {
	Step  int            `json:"step"`
	Round int            `json:"round"`
	Rule  string         `json:"rule"`
	By    proof.Argument `json:"by"`
	Size  int            `json:"size"` // of its fixation; 1 for a fixing and 2 for an equality
	Text  string         `json:"text"`
	// Substituted says that it reads a model which earlier steps have changed.
	Substituted bool `json:"substituted"`
	// Includes names the last few of those steps that moved terms to its variables.
	Includes string `json:"includes,omitempty"`

	Needs  []ID `json:"-"` // its premises
	Merged []ID `json:"-"` // the lines that Includes names
}

// Explanation is the answer for one variable.
type Explanation struct {
	Variable string
	Kind     Kind
	Summary  string
	Lines    []Line
	Filtered int // lines that the filters hide
	Omitted  int // lines past the limit
}

// Explain returns the chain behind the fate of a variable in the order of the
// log, or the fixations of one that is left, shortest first.
func (l *Log) Explain(v model.Var, q Query) Explanation {
	fate := l.Fate(v)
	e := Explanation{Variable: l.Header.Variables[v], Kind: fate.Kind, Summary: l.Name(v) + " " + fate.Text, Lines: []Line{}}
	ids, listed := fate.Lines, fate.Kind == Left && q.Earlier != Merged && q.Earlier != All
	if !listed {
		ids = l.chain(fate, q.Earlier)
	}
	var shown []ID
	for _, id := range ids {
		switch s, _ := l.step(id); {
		case !passes(q.Rules, s.Rule) || !passes(q.Rounds, s.Round) || !passes(q.Sizes, l.size(id)):
			e.Filtered++
		case q.Limit > 0 && len(shown) == q.Limit:
			e.Omitted++
		default:
			shown = append(shown, id)
		}
	}
	if !listed {
		slices.Sort(shown)
	}
	for _, id := range shown {
		e.Lines = append(e.Lines, l.Line(id))
	}
	return e
}

func passes[T comparable](filter []T, value T) bool {
	return len(filter) == 0 || slices.Contains(filter, value)
}

// chain returns the lines behind a fate, nearest first.
func (l *Log) chain(fate Fate, earlier Earlier) []ID {
	var ids []ID
	seen, offered, done := map[ID]bool{}, map[model.Var]int{}, 0
	add := func(more ...ID) {
		for _, id := range more {
			if !seen[id] {
				ids, seen[id] = append(ids, id), true
			}
		}
	}
	settle := func() {
		for ; done < len(ids); done++ {
			if add(l.needs(ids[done])...); earlier != Merged {
				continue
			}
			for v, merges := range l.mergesBefore(ids[done]) {
				add(merges[min(offered[v], len(merges)):]...)
				offered[v] = max(offered[v], len(merges))
			}
		}
	}
	add(fate.Lines...)
	followed := map[model.Var]bool{}
	for queue := slices.Clone(fate.Follows); len(queue) > 0; queue = queue[1:] {
		if v := queue[0]; !followed[v] {
			next := l.Fate(v)
			add(next.Lines...)
			queue, followed[v] = append(queue, next.Follows...), true
		}
	}
	if settle(); earlier == All && len(ids) > 0 {
		last, _ := l.step(slices.Max(ids))
		for _, id := range slices.Backward(before(l.changes, last.first)) {
			add(id)
		}
		settle()
	}
	return ids
}

func before(sorted []ID, end ID) []ID {
	at, _ := slices.BinarySearch(sorted, end)
	return sorted[:at]
}

// mergesBefore returns, for each variable whose terms a line reads, the earlier lines that moved terms to it.
func (l *Log) mergesBefore(id ID) iter.Seq2[model.Var, []ID] {
	s, k := l.step(id)
	read := s.Flip
	switch {
	case s.By == proof.ByResolution:
	case len(s.Eliminate) > 0:
		read = s.Eliminate
	case len(s.Window) > 0:
		read = s.Window
	case len(s.Ties) > 0:
		read = []model.Lit{s.Ties[k].Var.Lit(true), s.Ties[k].To}
	case len(s.Then) > 0:
		read = l.fixation(id)
	}
	return func(yield func(model.Var, []ID) bool) {
		for _, lit := range read {
			if lit >= 0 && !yield(lit.Var(), before(l.merged[lit.Var()], s.first)) {
				return
			}
		}
	}
}

func tail(ids []ID, most int) []ID { return ids[max(0, len(ids)-most):] }

// Line words one line.
func (l *Log) Line(id ID) Line {
	s, k := l.step(id)
	line := Line{
		Step: s.Number, Round: s.Round, Rule: s.Rule, By: s.By, Size: l.size(id), Needs: l.needs(id),
		Substituted: s.By != proof.ByResolution && len(before(l.changes, s.first)) > 0,
	}
	line.Text = l.reason(s, k, line.Needs) + ", so " + l.conclusion(s, k)
	var merges []ID
	for _, ids := range l.mergesBefore(id) {
		merges = append(merges, tail(ids, longestList+1)...)
	}
	slices.Sort(merges)
	merges = slices.Compact(merges)
	if line.Merged = tail(merges, longestList); len(merges) > longestList {
		line.Includes = l.stepList(line.Merged) + ", among others"
	} else if len(merges) > 0 {
		line.Includes = l.stepList(merges)
	}
	return line
}
