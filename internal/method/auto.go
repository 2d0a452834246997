package method

import (
	"cmp"
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
)

// Entrant is a method in a race.
type Entrant struct {
	Row
	bound.Terms
	Spent      int64 // the work that it has done
	FirstBound int64 // that its tree began with
	Workers    int64 // that may run a parallel method at once. Its work counts that many times less
}

// candidate is a method with what it says of a problem.
type candidate struct {
	row Row
	fit bound.Fit
}

// Entrants returns the methods to race on p, in the order of their first turns.
// The name is one of [Names]. A method that turns out not to apply leaves the race at once.
func Entrants(p *bound.Problem, name string) []Entrant {
	if row, ok := Named(name); ok {
		return []Entrant{{Row: row}}
	}
	field := candidates(p)
	var entrants []Entrant
	for _, c := range withoutReplaced(slices.Clone(field)) {
		e := Entrant{Row: c.row, Terms: c.fit.Terms}
		for _, rival := range field { // who replaces a method takes over its lead
			if rival.row.Name != e.Name && c.fit.Role == bound.General {
				e.Delay = max(e.Delay, rival.fit.Lead)
			}
		}
		entrants = append(entrants, e)
	}
	slices.SortStableFunc(entrants, func(a, b Entrant) int { return cmp.Compare(a.Delay, b.Delay) })
	return entrants
}

// candidates returns the methods that race beside any other, and with them either
// the first special method and its backups, or else all general ones.
func candidates(p *bound.Problem) (field []candidate) {
	for _, row := range rowsFor(p) {
		if row.fit == nil {
			continue
		}
		switch fit := row.fit(p); fit.Role {
		case bound.Beside, bound.General:
			field = append(field, candidate{row, fit})
		case bound.Special:
			field = slices.DeleteFunc(field, func(c candidate) bool { return c.fit.Role == bound.General })
			for k := range field { // none outweighs it
				field[k].fit.Share = min(field[k].fit.Share, 1)
			}
			field = append(field, candidate{row, fit})
			return append(field, backups(p, fit)...)
		}
	}
	return field
}

// backups returns the first method of each kind that a special one asks for.
func backups(p *bound.Problem, special bound.Fit) (field []candidate) {
	var taken bound.Kind
	for _, row := range rowsFor(p) {
		if terms, wanted := special.Backups[row.Kind]; wanted && taken&row.Kind == 0 {
			taken |= row.Kind
			field = append(field, candidate{row, bound.Fit{Role: bound.General, Terms: terms}})
		}
	}
	return field
}

// withoutReplaced lets each candidate in turn, unless it is out by then, put out those that it replaces.
func withoutReplaced(field []candidate) []candidate {
	out := map[string]bool{}
	for _, c := range field {
		for _, rival := range field {
			if !out[c.row.Name] && rival.row.Name != c.row.Name && c.fit.Replaces&rival.row.Kind != 0 {
				out[rival.row.Name] = true
			}
		}
	}
	return slices.DeleteFunc(field, func(c candidate) bool { return out[c.row.Name] })
}

// PrefersPenalties reports whether a method fits p that reads conflicts off its products.
// Turning those into rows would only draw others into its race.
func PrefersPenalties(p *bound.Problem) bool {
	return slices.ContainsFunc(table(), func(row Row) bool { return row.ReadsPenalties && row.fit(p).Role != bound.Unfit })
}
