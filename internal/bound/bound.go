// Package bound is the contract between the search and its methods.
//
// The search looks for improving points: optima of the model whose internal
// value is below the cutoff. Every claim of a method is about those points
// alone, so it may use the rows, the fixations and the flip conditions, and
// anything else that holds at every optimum, but no tie-break of its own.
package bound

import (
	"math"
	"sync"
	"sync/atomic"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure"
	"uqp-presolve.example/uqp/model"
)

// The bounds that say nothing and everything. Infinite is also the cutoff for
// as long as no feasible point is known.
const (
	NoBound  int64 = math.MinInt64 / 4
	Infinite int64 = math.MaxInt64 / 4
)

// Problem is what a method is built for. Workers share it, so it is read only once a method has seen it.
type Problem struct {
	Model     *model.Model
	Fixations []model.Fixation // they hold at every optimum
	Start     []bool           // the best point known before the race, or nil
	Seed      uint64
	Branch    Branch
	// Proves says that the search takes only the claims that have [Evidence].
	Proves bool
	// OpenLemmas, where Proves is set, begins a derivation in the proof. The function that it returns takes
	// its batches in order. Their lemmas hold at the optima below the bound.
	OpenLemmas func() func(batch []byte, bound int64)

	streams   atomic.Uint64
	shared    sync.Map
	analysed  sync.Once
	structure *structure.Analysis
}

// Branch names the rule by which a linearization picks a fractional variable. With any other value it tries a few
// pivots on both sides of the heaviest candidates, and takes the one with the largest product of gains.
type Branch string

// The branching rules.
const (
	// Delta takes the largest max(0, x_i g_i) - min(0, (1 - x_i) g_i), where g is
	// the gradient at the LP point: the worst violation of a flip condition
	// (Gueye and Michelon 2007, section 6.3).
	Delta Branch = "delta"
	// Fractional takes the value nearest to one half.
	Fractional Branch = "fractional"
)

// NextStream returns a new number for each caller, so that workers draw different random numbers.
func (p *Problem) NextStream() uint64 { return p.streams.Add(1) }

// Shared returns the one value of a type that all workers on p have. It begins as zero, and guards itself.
func Shared[T any](p *Problem) *T {
	value, _ := p.shared.LoadOrStore((*T)(nil), new(T))
	return value.(*T)
}

// Structure returns the analysis of the model, which all methods and heuristics share.
func (p *Problem) Structure() *structure.Analysis {
	p.analysed.Do(func() { p.structure = structure.New(p.Model, p.Fixations) })
	return p.structure
}

// Relaxation bounds the nodes of one worker, in any order. It is never called from two
// goroutines at once. A depth-first search is one too: it yields, and gives back what is open.
type Relaxation interface {
	// Solve bounds a node that has a free variable. When work is exhausted it
	// returns soon, with whatever it has proved.
	Solve(node *Node, sink Sink, work *budget.Budget) Result
}

// Linear is a relaxation that solves a linear program.
type Linear interface {
	// Size describes the program as the last node left it.
	Size() Size
}

// Size is the extent of a linear program.
type Size struct {
	Columns, Rows int
	Cuts          map[string]int // the rows that are cuts, by family
}

// Warm is what a node leaves to its children. Once returned it is never
// changed without a lock, since several workers may read it.
type Warm interface {
	// Bytes is the memory that dropping the state would free.
	Bytes() int
}

// Node is the set of points that satisfy some ties. It is valid during one call.
type Node struct {
	// Ties begins with the ties of the node that made Warm. Each joins two
	// classes that the ones before it left apart: its Var is then the
	// representative of a class, and To is a constant or a literal of a lower
	// representative.
	Ties []model.Tie
	// Image is the closure of Ties: each variable as True, False or a literal
	// of the lowest variable of its class. It suits [model.Substitute].
	Image []model.Lit
	Depth int   // branchings above the node
	Bound int64 // proved so far, or NoBound
	Warm  Warm  // nil at the root, and where the tree dropped it to save memory
}

// Free reports whether v is not fixed and represents its class.
func (n *Node) Free(v model.Var) bool { return n.Image[v] == v.Lit(true) }

// Ones returns the point that sets the variables whose image is True.
func Ones(image []model.Lit) []bool {
	return arrays.Map(image, func(l model.Lit) bool { return l == model.True })
}

// Result is what a method learned about a node.
type Result struct {
	// Bound is at most the value of every improving point of the node. The
	// node is closed when it reaches the cutoff.
	Bound int64
	// Ties hold at every improving point of the node. They may name any
	// variables, and be redundant or contradictory.
	Ties []model.Tie
	// Why explains Bound and Ties. It may be asked until the method is called again.
	Why Why
	// Children cover the improving points of the node, or an image of each under a symmetry
	// of the node, the most promising first. Without any, the tree propagates Ties and calls again with Warm
	// if one of them is new or the work ran out, and otherwise picks a branch itself.
	Children []Child
	// Open takes the place of Children where the method has searched some of the node
	// itself. It covers what is left, and stands even if the work ran out.
	Open []Child
	// Broad says that the children have so many nodes below them that a dive
	// would only keep the worker from the least bound.
	Broad bool
	Warm  Warm
	// Forecast, unless 0, is a rough guess at the work of the whole search. Where that is vast, points matter more than nodes.
	Forecast int64
	// Wait, unless 0, says that the method has yielded early. It wants the node again, with
	// Warm, once each of its rivals in a race has done that much work.
	Wait int64
	// Err says that the method has turned out not to apply. Its tree leaves the race, or the search fails.
	Err error
}

// Child is the subset of a node in which more ties hold.
type Child struct {
	Ties  []model.Tie
	Bound int64 // NoBound, unless more is known than for the parent
}

// Split returns the child in which t holds and the one in which it does not.
func Split(t model.Tie) []Child {
	return []Child{{[]model.Tie{t}, NoBound}, {[]model.Tie{{Var: t.Var, To: t.To.Not()}}, NoBound}}
}

// Fix returns the tie that makes l true.
func Fix(l model.Lit) model.Tie { return model.Tie{Var: l.Var(), To: model.True.If(l.Positive())} }

// FixAll returns the ties that make the literals true.
func FixAll(lits []model.Lit) []model.Tie { return arrays.Map(lits, Fix) }

// Ceil turns a real bound, already safe against rounding, into an integer one.
func Ceil(bound float64) int64 {
	switch {
	case bound >= float64(Infinite):
		return Infinite
	case bound > float64(NoBound):
		return int64(math.Ceil(bound))
	}
	return NoBound // NaN too
}
