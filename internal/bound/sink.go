package bound

import (
	"slices"
	"sync"

	"uqp-presolve.example/uqp/model"
)

// Sink takes the points, bounds and fixations that a method finds.
type Sink interface {
	// Cutoff is the value of the best point known. It is cheap to read, and
	// may fall at any time.
	Cutoff() int64
	// Best returns the best point known, or nil. It is read only.
	Best() []bool
	// Offer proposes a point over all variables of the model. It need not be
	// feasible or lie in the node: the search repairs and polishes a copy, at
	// the cost of a few passes over the objective.
	Offer(x []bool)
	// Raise reports a bound of the node ahead of the result. The heuristics get their
	// share of the work in this call, so a long turn should make it now and then.
	Raise(bound int64, why Why)
	// Forbid reports that no improving point of the whole model, in the node or
	// not, has all the literals of f. The sink may keep f.
	Forbid(f model.Fixation, why Why)
	// Forbidden returns what all methods have forbidden so far. The list is read only
	// and only grows, so a reader can go on from the length that it last saw.
	Forbidden() []model.Fixation
}

// Why builds the reason of a claim, if the sink asks for it before the call that made
// the claim returns. Nil stands for all ties of the node and no evidence, which is always valid.
type Why func() Reason

// Reason is what a claim rests on.
type Reason struct {
	// Ties hold in the node, and the claim holds wherever they do.
	Ties []model.Tie
	// Evidence, unless nil, is what a checker needs to derive the claim from Ties.
	Evidence *Evidence
}

// Evidence is an argument of the log of a search. It is never changed, and holds in every part of the node too.
// That of a [Result] proves its ties if it has any, and otherwise its bound.
type Evidence struct {
	By          string // empty where the lemmas that were written are the proof
	Certificate any    // to be encoded as JSON
	Bytes       int    // that it takes in memory
	IsGlobal    bool   // it proves a bound of the whole model, whatever the node
}

// Because explains a claim of a node by some evidence. Without any it returns nil.
func Because(node *Node, e *Evidence) Why {
	if e == nil {
		return nil
	}
	return func() Reason { return Reason{node.Ties, e} }
}

// Evidence returns that of the reason, or nil.
func (why Why) Evidence() *Evidence {
	if why == nil {
		return nil
	}
	return why().Evidence
}

// Everywhere explains a claim that depends on no tie.
func Everywhere() Reason { return Reason{} }

// Discard is a sink with a fixed cutoff that keeps nothing. Embed it to take only some claims.
type Discard int64

// Cutoff implements [Sink].
func (d Discard) Cutoff() int64 { return int64(d) }

// Best implements [Sink].
func (Discard) Best() []bool { return nil }

// Offer implements [Sink].
func (Discard) Offer([]bool) {}

// Raise implements [Sink].
func (Discard) Raise(int64, Why) {}

// Forbid implements [Sink].
func (Discard) Forbid(model.Fixation, Why) {}

// Forbidden implements [Sink].
func (Discard) Forbidden() []model.Fixation { return nil }

// Learned is a list such as that behind [Sink.Forbidden]. It is safe for concurrent use, and its zero value is empty.
type Learned[T any] struct {
	mutex sync.Mutex
	list  []T
}

// Add appends an item.
func (s *Learned[T]) Add(item T) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.list = append(s.list, item)
}

// All returns those added so far.
func (s *Learned[T]) All() []T {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Clip(s.list)
}
