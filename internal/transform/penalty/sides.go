package penalty

// Reading the sides. With s the sum of a pattern, its penalty is
//
//	level s (s + 1) / 2 - pull s + a constant,  where pull = level side + below.
//
// So once the first summand is taken from the objective, the slope of a literal is
// about -pull times its weight, summed over its rows. A slack bit gives the pull
// exactly. The other pulls are fitted one row at a time, by the median over its
// items, and rounded to those of a square or of "at most one".

import (
	"cmp"
	"maps"
	"slices"

	"gonum.org/v1/gonum/mat"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic/tabu"
	"uqp-presolve.example/uqp/model"
)

// fit is a pattern with the pull that explains its slopes best so far.
type fit struct {
	pattern
	pull    int64
	slack   []Item
	settled bool    // the pull is not fitted any further
	seen    int64   // its sum at a local minimum
	perItem float64 // the weight of its products
}

// sideReader fits the pulls.
type sideReader struct {
	fits    []fit
	slopes  []int64 // by variable: what the pulls so far leave unexplained
	private []bool  // by variable: it is in one pattern, and in no row of the model
	left    []int64 // by variable: the size of its largest product beyond the patterns
	shared  []bool  // by variable: it is in several patterns
}

const (
	// freeSweeps is how often each pull is fitted without a limit.
	freeSweeps = 3
	// A pull within 1 / exactShare of a multiple of the level prices two sums at 0.
	exactShare = 32
	// The second start wins when it leaves less than clearlyBetter of what the first does.
	clearlyBetter = 0.7
	// ticksPerDescent is the work for each term in finding a local minimum.
	ticksPerDescent = 30
)

// readSides turns patterns into rows, and leaves out those without a sensible side.
func readSides(m *model.Model, patterns []pattern, known precision, work *budget.Budget) (rows []Row) {
	s := newSideReader(m, patterns, work)
	for k := range s.fits {
		s.findSlack(&s.fits[k], known)
	}
	s.fitGroups()
	s.settleImplications()
	waiting := s.settleConflicts()
	// The sweeps find only a local best, so they start twice. Flows need the second start.
	other := *s
	other.fits, other.slopes = slices.Clone(s.fits), slices.Clone(s.slopes)
	s.fitFromBelow(work)
	other.fitFromMinimum(work)
	if other.unexplained() < clearlyBetter*s.unexplained() {
		s = &other
	}
	s.followMajority()
	for _, k := range waiting {
		s.fits[k].settled = false
	}
	s.settle(work)
	rows = make([]Row, 0, len(s.fits))
	for k := range s.fits {
		if row, ok := s.fits[k].row(); ok {
			rows = append(rows, row)
		}
	}
	return rows
}

// fitGroups settles the weighted rows that were found together. They are too much alike to be fitted in turn.
func (s *sideReader) fitGroups() {
	groups := map[int][]*fit{}
	for k := range s.fits {
		if f := &s.fits[k]; f.group != 0 && !f.settled {
			groups[f.group] = append(groups[f.group], f)
		}
	}
	for _, group := range slices.Sorted(maps.Keys(groups)) {
		s.fitTogether(groups[group])
	}
}

// fitTogether gives some rows the sides that leave the least squares of slopes.
func (s *sideReader) fitTogether(fits []*fit) {
	places, slopes := map[model.Var]int{}, []float64(nil)
	var weights []float64
	for k, f := range fits {
		for _, item := range f.items {
			v := item.Lit.Var()
			if _, seen := places[v]; !seen {
				places[v], slopes = len(slopes), append(slopes, float64(s.slopes[v]))
				weights = append(weights, make([]float64, len(fits))...)
			}
			weights[places[v]*len(fits)+k] = float64(item.Lit.Sign() * item.Weight)
		}
	}
	var excess mat.VecDense
	if excess.SolveVec(mat.NewDense(len(slopes), len(fits), weights), mat.NewVecDense(len(slopes), slopes)) != nil {
		return
	}
	for k, f := range fits {
		side := (float64(f.pull) - excess.AtVec(k)) / float64(f.level)
		s.setPull(f, f.pullOf(int64(max(0, min(side, float64(total(f.items)))))))
		f.settled = !f.unit()
	}
}

// fitFromBelow first gives each clique a side of at most 1, and then at most the
// sum that a local minimum has. Where rows cross as in a matrix, only the sum of
// their pulls shows, and this shares it out as it is usually meant.
func (s *sideReader) fitFromBelow(work *budget.Budget) {
	s.sweep(work, func(f *fit, pull int64) int64 {
		if f.unit() {
			return min(pull, f.pullOf(1))
		}
		return pull
	})
	s.sweep(work, func(f *fit, pull int64) int64 { return min(pull, max(f.pull, f.pullOf(f.seen))) })
	s.settle(work)
}

// fitFromMinimum starts at the sums that a local minimum has.
func (s *sideReader) fitFromMinimum(work *budget.Budget) {
	s.sweep(work, func(f *fit, _ int64) int64 { return f.pullOf(max(1, f.seen)) })
	s.settle(work)
}

func (s *sideReader) settle(work *budget.Budget) {
	for range freeSweeps {
		s.sweep(work, func(_ *fit, pull int64) int64 { return pull })
	}
}

// unexplained returns the sum of the sizes of the slopes.
func (s *sideReader) unexplained() (sum float64) {
	for _, slope := range s.slopes {
		sum += float64(abs(slope))
	}
	return sum
}

func newSideReader(m *model.Model, patterns []pattern, work *budget.Budget) *sideReader {
	n := m.Len()
	s := &sideReader{slopes: make([]int64, n), private: make([]bool, n), left: make([]int64, n), shared: make([]bool, n)}
	minimum := make([]bool, n)
	tabu.New(n, m.Objective).Descend(minimum)
	work.Spend(ticksPerDescent * int64(len(m.Objective)))
	origin, rowsOf := make([]bool, n), make([]int32, n)
	s.fits = make([]fit, 0, len(patterns))
	negated := make([]Square, 0, len(patterns))
	for _, p := range patterns {
		s.fits = append(s.fits, fit{pattern: p, perItem: p.mass() / float64(len(p.items))})
	}
	heaviestFirst := func(a, b fit) int { return cmp.Compare(b.perItem, a.perItem) }
	if !slices.IsSortedFunc(s.fits, heaviestFirst) {
		slices.SortStableFunc(s.fits, heaviestFirst)
	}
	signs := make([]int64, n) // of each variable in its heaviest clique
	for k := range s.fits {
		f := &s.fits[k]
		f.orient(minimum, signs)
		f.seen = activity(f.items, minimum)
		unit := f.unit()
		for _, item := range f.items {
			v := item.Lit.Var()
			rowsOf[v]++
			if unit && signs[v] == 0 {
				signs[v], origin[v] = item.Lit.Sign(), !item.Lit.Positive()
			}
		}
		negated = append(negated, (&Row{Items: f.items, Prices: Prices{Above: f.level}}).negatedSquare())
	}
	terms, _ := AddSquares(n, m.Objective, negated, work)
	rest := newTable(n, terms)
	work.Spend(ticksPerListing * rest.count)
	for v := range model.Var(n) {
		s.slopes[v] = rest.slope(v, origin)
		s.private[v] = rowsOf[v] == 1
		s.left[v] = abs(rest.heaviest(v).coef)
		s.shared[v] = rowsOf[v] > 1
	}
	for v, locked := range locks(m) {
		s.private[v/2] = s.private[v/2] && !locked
	}
	for k := range s.fits {
		s.setPull(&s.fits[k], s.fits[k].level)
	}
	return s
}

// orient complements the items of a clique if most have the other sign in heavier cliques.
// Where that does not tell, it does so if most hold at a local minimum, or else if most are complements.
func (p *pattern) orient(minimum []bool, signs []int64) {
	var opposed int64
	for _, item := range p.items {
		opposed -= item.Lit.Sign() * signs[item.Lit.Var()]
	}
	lead := complementsLead(p.items)
	if p.unit() {
		lead = cmp.Or(opposed, 2*activity(p.items, minimum)-total(p.items), lead)
	}
	if lead > 0 {
		complement(p.items)
	}
}

func complementsLead(items []Item) (lead int64) {
	for _, item := range items {
		lead -= item.Lit.Sign()
	}
	return lead
}

func complement(items []Item) {
	for k := range items {
		items[k].Lit = items[k].Lit.Not()
	}
}

// pullOf returns the pull of a square around a side.
func (f *fit) pullOf(side int64) int64 { return f.level*side + f.level/2 }

func (s *sideReader) setPull(f *fit, pull int64) {
	for _, item := range f.items {
		s.slopes[item.Lit.Var()] += (pull - f.pull) * item.Lit.Sign() * item.Weight
	}
	f.pull = pull
}

// suggested returns the pull that would leave an item without a slope.
func (s *sideReader) suggested(f *fit, item Item) int64 {
	return f.pull - roundedQuotient(s.slopes[item.Lit.Var()], item.Lit.Sign()*item.Weight)
}

func (s *sideReader) suggestions(f *fit) []int64 {
	pulls := make([]int64, len(f.items))
	for at, item := range f.items {
		pulls[at] = s.suggested(f, item)
	}
	return pulls
}

// sweep fits each pull that is not settled, within a limit.
func (s *sideReader) sweep(work *budget.Budget, limit func(f *fit, pull int64) int64) {
	for k := 0; k < len(s.fits) && !work.Exhausted(); k++ {
		if f := &s.fits[k]; !f.settled {
			work.Spend(ticksPerLookup * int64(len(f.items)))
			s.setPull(f, limit(f, s.fitted(f)))
		}
	}
}

// fitted returns the pull that the items suggest, rounded to a usual one.
func (s *sideReader) fitted(f *fit) int64 {
	pulls := s.suggestions(f)
	crossed := slices.ContainsFunc(f.items, func(item Item) bool { return s.shared[item.Lit.Var()] })
	pull := max(0, min(median(pulls), f.pullOf(total(f.items))))
	whole := roundedQuotient(pull, f.level) * f.level
	// An item that costs something would be pointless in an at-most-one row of its own.
	gainful := crossed || slices.Min(pulls) >= f.level
	switch {
	case !f.unit() && slices.Min(pulls) == slices.Max(pulls):
		return pull // a perfect square, whose least value need not be 0
	case !f.unit():
		return f.pullOf(pull / f.level)
	case pull < f.level+f.level/4 && gainful:
		return f.level
	case whole > f.level && abs(pull-whole) <= f.level/exactShare:
		return whole
	}
	return f.pullOf(max(1, pull/f.level))
}

// findSlack settles the pull of a pattern if some private items without other products
// agree on it, to within the noise, and their sums leave no gap.
func (s *sideReader) findSlack(f *fit, known precision) {
	byPull, noise := map[int64][]Item{}, known.tolerance(f.level, total(f.items))*total(f.items)
	byBand := map[int64]int64{} // the first pull in each stretch of twice the noise stands for those near it
	for _, item := range f.items {
		v := item.Lit.Var()
		if !s.private[v] || s.left[v] > noise*item.Weight || noise == 0 && s.slopes[v]%item.Weight != 0 {
			continue
		}
		pull := s.suggested(f, item)
		if square := f.pullOf(pull / f.level); abs(pull-square) <= 2*noise {
			pull = square
		} else if noise > 0 {
			pull = cmp.Or(byBand[pull/(2*noise)], byBand[pull/(2*noise)-1], byBand[pull/(2*noise)+1], pull)
			byBand[pull/(2*noise)] = pull
		}
		byPull[pull] = append(byPull[pull], item)
	}
	for _, pull := range slices.Sorted(maps.Keys(byPull)) {
		bits := gapless(byPull[pull])
		if total(bits) > total(f.slack) && f.acceptsSlack(bits, pull, known) {
			f.slack, f.settled = bits, true
			s.setPull(f, pull)
		}
	}
}

// gapless returns the lightest items, as far as their sums reach every whole number.
func gapless(items []Item) []Item {
	slices.SortStableFunc(items, func(a, b Item) int { return cmp.Compare(a.Weight, b.Weight) })
	var reach int64
	for at, item := range items {
		if item.Weight > reach+1 {
			return items[:at]
		}
		reach += item.Weight
	}
	return items
}

// acceptsSlack tells slack bits from items that merely have no other products.
// Those of a clique must cost nothing and leave an inequality.
func (f *fit) acceptsSlack(bits []Item, pull int64, known precision) bool {
	side, below := pull/f.level, pull%f.level
	isSquare := abs(2*below-f.level) <= known.tolerance(f.level, total(f.items))
	switch {
	case pull <= 0 || below == 0 || side > total(f.items) || len(bits) == len(f.items):
		return false
	case !f.unit():
		return len(bits) >= 2 || isSquare
	}
	oneSided := side <= total(bits) || side >= total(f.items)-total(bits)
	return (isSquare || known.roundedAfresh && len(bits) >= 2) && oneSided && len(f.items)-len(bits) >= 2
}

// row returns the row of a fit, unless it fixes its variables or says nothing.
func (f *fit) row() (Row, bool) {
	side, below := f.pull/f.level, f.pull%f.level
	r := Row{Slack: f.slack, Side: side, Prices: Prices{f.level - below, below}}
	r.Items = slices.DeleteFunc(slices.Clone(f.items), func(item Item) bool { return slices.Contains(f.slack, item) })
	slices.SortFunc(r.Items, func(a, b Item) int { return cmp.Compare(a.Lit, b.Lit) })
	// A side of 1 reads best, and after that few complements.
	mirror := r.mirrored()
	single := func(r *Row) bool { return r.Kind() == OneHot || r.Kind() == AtMostOne }
	if single(&mirror) && !single(&r) || single(&mirror) == single(&r) && complementsLead(r.Items) > 0 {
		r = mirror
	}
	binding := r.Side < total(r.Items) || r.Side > r.Width()
	return r, 0 < r.Side && r.Side < total(f.items) && binding
}

// mirrored returns the same penalty over the complements.
func (r *Row) mirrored() Row {
	m := Row{Items: slices.Clone(r.Items), Slack: slices.Clone(r.Slack), Side: total(r.Members()) - r.Side, Prices: Prices{r.Below, r.Above}}
	complement(m.Items)
	complement(m.Slack)
	if r.Below == 0 {
		m.Side, m.Prices = m.Side+1, r.Prices
	}
	return m
}
