package fixation

import (
	"cmp"
	"context"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// presolver is the state of a run. Its apply method is the one place that
// changes the model.
type presolver struct {
	Options
	graph
	ctx      context.Context
	original *model.Model

	alias      []model.Lit // what a tie made of each variable; itself otherwise
	undo       []undo
	rows       []row
	pool       pool
	derived    derivations
	point      []bool  // the incumbent; its components need not be feasible
	searchedAt []int32 // the size of each variable's component at the last search for it
	cycledAt   []int32 // the same for the last cycle relaxation
	boundedAt  []int32 // and for the last semidefinite one
	infeasible bool
	reason     string

	parts                            []*part
	rowsStale, poolStale, partsStale bool

	extent          extent
	schedule        []*entry
	accounts        []*Account
	boundsLeft      int64 // of the work that the rules from bounds share
	localLeft       int64 // and of what the others share
	firstVertexRule *entry
	current         *entry
	adopting        *part          // whose claims are being applied
	work            *budget.Budget // of the current pass
	round           int
	reductions      int
	stages          []Stage

	image   []model.Lit // scratch for substitutions
	scratch struct {
		window        window
		cell          cell
		inner, border []model.Var
		weights       []int64
	}
}

func newPresolver(ctx context.Context, m *model.Model, o Options, schedule []rule) *presolver {
	n := m.Len()
	s := &presolver{
		Options: o, graph: newGraph(n, m.Objective), ctx: ctx, original: m, alias: make([]model.Lit, n),
		point: make([]bool, n), searchedAt: make([]int32, n), cycledAt: make([]int32, n), boundedAt: make([]int32, n),
		image: make([]model.Lit, n), rowsStale: true,
		current: &entry{Account: &Account{}}, work: budget.New(ctx, budget.Unlimited),
	}
	s.scratch.weights = make([]int64, n)
	s.stages = []Stage{{Variables: n, Products: s.products}}
	s.derived = derivations{known: map[uint64]bool{}, report: o.Derive}
	copy(s.point, o.Start)
	s.plan(schedule)
	for v := range model.Var(n) {
		s.alias[v] = v.Lit(true)
		s.touch(v)
	}
	for i := range m.Rows {
		s.rows = append(s.rows, row{Row: m.Rows[i]})
	}
	s.relock()
	return s
}

// allows reports whether a step with the given least gain may be taken.
func (s *presolver) allows(gain int64) bool { return gain > 0 || gain == 0 && !s.KeepAll }

// resolve follows the ties from a literal to the one that now stands for it.
func (s *presolver) resolve(l model.Lit) model.Lit {
	for l >= 0 && s.alias[l.Var()].Var() != l.Var() {
		next := &s.alias[l.Var()]
		if *next >= 0 {
			*next = s.alias[next.Var()].If(next.Positive())
		}
		l = next.If(l.Positive())
	}
	return l
}

// tieBetween returns the tie that makes two literals equal, and removes the
// variable that has fewer edges to move.
func (s *presolver) tieBetween(a, b model.Lit) []model.Tie {
	if a < b {
		a, b = b, a
	}
	if b >= 0 && len(s.vertices[a.Var()].edges) > 2*len(s.vertices[b.Var()].edges) {
		a, b = b, a
	}
	return []model.Tie{{Var: a.Var(), To: b.If(a.Positive())}}
}

// fixings returns the ties that make the literals true.
func fixings(lits ...model.Lit) []model.Tie {
	ties := make([]model.Tie, len(lits))
	for k, l := range lits {
		ties[k] = model.Tie{Var: l.Var(), To: model.True.If(l.Positive())}
	}
	return ties
}

// log writes a step of the current rule, with the numbers that the model now
// gives it, and returns its number. Without a log that is 0.
func (s *presolver) log(step proof.Step) int {
	if s.Log == nil {
		return 0
	}
	switch step.By {
	case proof.ByFlip:
		step.Numbers = s.flipSum(&step)
	case proof.ByRow:
		r := &s.rows[step.Row-1]
		if r.spans == nil {
			r.spans = newSpanIndex(r.Terms)
		}
		step.Numbers = r.spans.span(slices.Concat(step.Zero, step.Vanish))
	}
	if step.Round = s.round; step.Rule == "" {
		step.Rule = s.current.Name
	}
	s.Log.Add(&step)
	return step.Number
}

// apply logs a step that changes the model, and carries it out. An elimination
// has its new terms and its undo records added by its rule.
func (s *presolver) apply(step proof.Step) {
	s.log(step)
	s.reductions++
	account := s.accountOf(step.Rule)
	account.Removed += len(step.Ties) + len(step.Eliminate)
	for _, t := range step.Ties {
		to := s.resolve(t.To)
		if step.KeepsAll {
			s.derived.addTie(cmp.Or(step.Rule, s.current.Name), t.Var, to)
		}
		s.tie(t.Var, to)
	}
	for _, l := range step.Eliminate {
		edges, _ := s.remove(l.Var())
		s.touchAll(l.Var(), edges)
	}
	switch {
	case step.Infeasible:
		s.infeasible, s.reason = true, s.infeasibility(&step)
	case step.Redundant:
		s.rows[step.Row-1].dropped, s.rowsStale = true, true
		s.rows[step.Row-1].variables(s.touch)
		account.Rows++
	case len(step.Vanish) > 0:
		s.vanish(step.Vanish[0], step.Vanish[1])
		account.Products++
	}
	s.recordStage(false)
}

// accountOf returns the account of the named rule, or of the current one.
func (s *presolver) accountOf(name string) *Account {
	if name == "" {
		return s.current.Account
	}
	for _, e := range s.schedule {
		if e.Name == name {
			return e.Account
		}
	}
	return &Account{}
}

func (s *presolver) tie(v model.Var, to model.Lit) {
	if locks := s.vertices[v].locks; locks != 0 {
		s.rowsStale = true
		if to >= 0 {
			s.vertices[to.Var()].locks |= locks.as(to)
		}
	}
	s.touchAll(v, s.merge(v, to))
	if s.alias[v] = to; to >= 0 {
		s.touch(to.Var())
	}
	s.undo = append(s.undo, undoOfTie(v, to))
}

// touchAll reports that v has gone, and had these edges.
func (s *presolver) touchAll(v model.Var, edges []edge) {
	s.vertices[v].touched, s.partsStale, s.poolStale = true, true, true
	s.work.Spend(100 + 3*s.miss*int64(len(edges)))
	for _, e := range edges {
		if !s.vertices[e.to].gone {
			s.touch(e.to)
		}
	}
}

// maxStages is about how many stages a run records.
const maxStages = 400

func (s *presolver) recordStage(final bool) {
	now, last := Stage{s.current.Name, s.alive, s.products}, s.stages[len(s.stages)-1]
	if now.Variables == last.Variables && now.Products == last.Products {
		return
	}
	if final || last.Variables-now.Variables > len(s.vertices)/maxStages {
		s.stages = append(s.stages, now)
	}
}

// extract returns the model on some variables, which image numbers in order,
// and on some rows. It only reads the presolver, so parts may call it in parallel.
func (s *presolver) extract(vars []model.Var, rows []int, image []model.Lit) *model.Model {
	m := &model.Model{Name: s.original.Name, Spin: s.original.Spin, Scale: model.IdentityScale(), Names: make([]string, len(vars))}
	ends := 0
	for _, v := range vars {
		ends += len(s.vertices[v].edges)
	}
	m.Objective = make([]model.Term, 0, len(vars)+ends/2)
	for at, v := range vars {
		m.Names[at] = s.original.Names[v]
		u, start := model.Var(at), len(m.Objective)
		if c := s.linear(v); c != 0 {
			m.Objective = append(m.Objective, model.Term{I: u, J: u, Coef: c})
		}
		for _, e := range s.vertices[v].edges {
			if e.to > v {
				m.Objective = append(m.Objective, model.Term{I: u, J: image[e.to].Var(), Coef: e.weight})
			}
		}
		slices.SortFunc(m.Objective[start:], func(a, b model.Term) int { return int(a.J - b.J) })
	}
	for _, i := range rows {
		m.Rows = append(m.Rows, s.rows[i].Substitute(image))
	}
	return m
}
