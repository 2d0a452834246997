package fixation

import (
	"math/rand/v2"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// part is a connected component, as a rule sees it. Its variables and rows are
// numbered from 0 in their order, and so are those of the claims made about it.
type part struct {
	// All parts share these, and only read them.
	shared  *view
	numbers []model.Lit // for each variable of the model, its number in its component

	vars    []model.Var // the model's number for each
	rows    []int
	lemmas  []lemma
	pinned  []bool // in a patch, the variables of its border
	size    int64  // variables and terms
	seenBy  uint64 // the rules that have looked at it, as bits
	threads int    // that the current rule may use

	extracted *model.Model

	// A rule leaves here, besides its claims, what the run takes over after the pass.
	point      []bool           // the incumbent, once a rule has asked for it, or a better one
	pointAsked bool             // point is nil from then on only if none is feasible
	derived    []model.Fixation // all that it found, claimed or not
	noteSizeIn []*sizeNotes
}

// claim is a step that a rule proposes, with the claims that it rests on.
type claim struct {
	proof.Step
	premises []*claim
	logged   bool
}

// random returns a generator that depends on the seed, the round and the part alone.
func (p *part) random() *rand.Rand {
	return rand.New(rand.NewPCG(p.shared.seed+uint64(p.shared.round)<<32, uint64(p.vars[0])))
}

// model returns the part as a model of its own, whose value at 0 is 0.
func (p *part) model(work *budget.Budget) *model.Model {
	if p.extracted != nil {
		return p.extracted
	}
	work.Spend(extractionTicks + p.shared.cost.extractedTerm*p.size)
	if p.pinned != nil {
		return p.patchModel()
	}
	p.extracted = p.shared.extract(p.vars, p.rows, p.numbers)
	return p.extracted
}

// locks returns the flips of a variable of the part that are not allowed.
func (p *part) locks(v model.Var) locks {
	if p.pinned != nil && p.pinned[v] {
		return raising | lowering
	}
	return p.shared.vertices[p.vars[v]].locks
}

// sizeNotes remembers for each variable how large its component was when
// something costly was last done to it. Parts read it in parallel, so they leave
// the writing to the end of the pass.
type sizeNotes struct{ sizes []int32 }

// of returns the size that was noted for v, or 0.
func (n *sizeNotes) of(v model.Var) int {
	if n.sizes == nil {
		return 0
	}
	return int(n.sizes[v])
}

// noteSize has the size of the part entered in the notes when the pass is over.
func (p *part) noteSize(notes *sizeNotes) { p.noteSizeIn = append(p.noteSizeIn, notes) }

func (n *sizeNotes) enter(p *part) {
	if n.sizes == nil {
		n.sizes = make([]int32, len(p.shared.vertices))
	}
	for _, v := range p.vars {
		n.sizes[v] = int32(len(p.vars))
	}
}

// lostATenth reports whether the part has lost a tenth of its variables since its
// size was noted, if ever. Before that a new relaxation would end like the old.
func (p *part) lostATenth(notes *sizeNotes) bool {
	last := notes.of(p.vars[0])
	return last == 0 || 10*len(p.vars) <= 9*last
}
