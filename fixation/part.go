package fixation

import (
	"math/rand/v2"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/unionfind"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// part is a connected component, as a rule sees it. Its variables and rows are
// numbered from 0 in their order, and so are those of the claims made about it.
type part struct {
	s       *presolver  // only to be read
	vars    []model.Var // the presolver's number for each
	rows    []int
	lemmas  []lemma
	pinned  []bool // in a patch, the variables of its border
	size    int64  // variables and terms
	seen    uint64 // the rules that have looked at it, as bits
	threads int    // that the current rule may use

	extracted *model.Model
	// point is the incumbent, once a rule has asked for it. A rule that finds a
	// better one puts it here.
	point []bool
	asked bool
	// derived has the fixations that the current rule found, claimed or not.
	derived []model.Fixation
}

// claim is a step that a rule proposes, with the claims that it rests on.
type claim struct {
	proof.Step
	premises []*claim
	logged   bool
}

func (p *part) keepAll() bool  { return p.s.KeepAll }
func (p *part) logging() bool  { return p.s.Log != nil }
func (p *part) effort() Effort { return p.s.extent.effort }

// random returns a generator that depends on the seed, the round and the part alone.
func (p *part) random() *rand.Rand {
	return rand.New(rand.NewPCG(p.s.Seed+uint64(p.s.round)<<32, uint64(p.vars[0])))
}

// model returns the part as a model of its own, whose value at 0 is 0.
func (p *part) model(work *budget.Budget) *model.Model {
	if p.extracted != nil {
		return p.extracted
	}
	work.Spend(1000 + (40+p.s.miss/2)*p.size)
	if p.pinned != nil {
		return p.patchModel()
	}
	for at, v := range p.vars {
		p.s.image[v] = model.Var(at).Lit(true)
	}
	p.extracted = p.s.extract(p.vars, p.rows, p.s.image)
	return p.extracted
}

// split makes the components anew wherever a variable was touched.
func (s *presolver) split() {
	if !s.partsStale {
		return
	}
	s.partsStale = false
	var vars []model.Var
	var rows []int
	if s.parts == nil {
		vars, rows = make([]model.Var, len(s.vertices)), s.liveRows()
		for v := range vars {
			vars[v] = model.Var(v)
		}
	}
	s.parts = slices.DeleteFunc(s.parts, func(p *part) bool {
		s.work.Spend(2 * int64(len(p.vars)))
		stale := slices.ContainsFunc(p.vars, func(v model.Var) bool { return s.vertices[v].touched })
		if stale {
			vars, rows = append(vars, p.vars...), append(rows, p.rows...)
		}
		return stale
	})
	vars = slices.DeleteFunc(vars, func(v model.Var) bool { return s.vertices[v].gone })
	rows = slices.DeleteFunc(rows, func(i int) bool { return s.rows[i].dropped })
	slices.Sort(vars)
	slices.Sort(rows)
	s.group(vars, rows)
}

// group adds the components of some variables and rows to the parts.
func (s *presolver) group(vars []model.Var, rows []int) {
	sets := s.connected(vars, rows)
	first := len(s.parts)
	for _, v := range vars {
		// The least variable of a set is its root and comes first. After that,
		// places gives the part of each variable, from 1.
		if root := sets.Root(v); root == v {
			s.parts = append(s.parts, &part{s: s})
			s.places[v] = int32(len(s.parts))
		} else {
			s.places[v] = s.places[root]
		}
		p := s.parts[s.places[v]-1]
		s.image[v] = model.Var(len(p.vars)).Lit(true)
		p.vars, p.size = append(p.vars, v), p.size+1+int64(len(s.vertices[v].edges)+1)/2
		s.vertices[v].touched = false
	}
	for _, i := range rows {
		var p *part
		s.rows[i].variables(func(v model.Var) { p = s.parts[s.places[v]-1] })
		p.rows, p.size = append(p.rows, i), p.size+int64(len(s.rows[i].Terms))
	}
	for _, l := range s.pool.lemmas {
		home := s.places[l.fixation[0].Var()]
		if home > 0 && !slices.ContainsFunc(l.fixation, func(k model.Lit) bool { return s.places[k.Var()] != home }) {
			l.fixation = renumber(l.fixation, s.image)
			s.parts[home-1].lemmas = append(s.parts[home-1].lemmas, l)
		}
	}
	for _, v := range vars {
		s.places[v] = 0
	}
	for _, p := range s.parts[first:] {
		s.work.Spend(300 + (50+s.miss/2)*p.size)
	}
	if s.parts == nil {
		s.parts = []*part{}
	}
}

func (s *presolver) connected(vars []model.Var, rows []int) unionfind.Sets {
	sets := unionfind.New(len(s.vertices))
	for _, v := range vars {
		for _, e := range s.vertices[v].edges {
			if e.to < v {
				sets.Join(v, e.to)
			}
		}
	}
	for _, i := range rows {
		previous := model.One
		s.rows[i].variables(func(v model.Var) {
			if previous != model.One {
				sets.Join(previous, v)
			}
			previous = v
		})
	}
	return sets
}

// renumber returns the literals with each variable v replaced by image[v].
func renumber(lits []model.Lit, image []model.Lit) []model.Lit {
	out := slices.Clone(lits)
	for k, l := range out {
		if l >= 0 {
			out[k] = image[l.Var()].If(l.Positive())
		}
	}
	return out
}
