package bound

import "uqp-presolve.example/uqp/internal/budget"

// Role is how well a method suits a problem.
type Role int

// The roles.
const (
	Unfit Role = iota
	// Beside joins whatever race there is.
	Beside
	// General races the other general methods, unless one is Special.
	General
	// Special is made for the structure, and names its own backups.
	Special
)

// Kind is a family of methods. A method speaks of its rivals by their kinds, and so needs to know none of them.
type Kind int

// The kinds. They are bits, so that a Kind can be a set.
const (
	Semidefinite Kind = 1 << iota
	LinearProgram
	Enumeration // a depth-first search
	FirstBound  // it gives an early bound, and never searches
	OtherKind
	AllKinds Kind = 1<<iota - 1
)

// Fit is what a method says of itself for one problem. The zero value is unfit.
type Fit struct {
	Role Role
	Terms
	// Lead is the least delay of its general rivals, and of backups.
	Lead int64
	// Replaces has the kinds of rival that it makes useless.
	Replaces Kind
	// Backups has, for a special method, the terms of one rival of some kinds.
	Backups map[Kind]Terms
}

// Terms are those on which a method races. Work is in ticks.
type Terms struct {
	// Delay is the work that each rival does before it starts.
	Delay int64
	// Limit, unless zero, is the work after which it leaves.
	Limit int64
	// Fade, unless zero, is the work after which it gets a quarter of a share, except while its bound is the best.
	Fade int64
	// Share, unless zero, is how many shares of the work it gets until it fades.
	Share int64
	// Trial, unless zero, is the work after which its gap may drop it. That
	// suits a relaxation that works on the least bound, and no depth-first search.
	Trial int64
	// StaysAtRoot says that it never branches. A rival that trails it may still end the search first, and is not dropped.
	// It does not lag before its first bound, which may be long in coming.
	StaysAtRoot bool
}

// The spans of work in which terms are stated.
const (
	Brief = 20 * budget.Millisecond // enough for a depth-first search where it is at its best
	Short = 300 * budget.Millisecond
	Long  = 2 * budget.Second
)

const (
	// MostDense is the most variables for which a method keeps and factors a matrix of all pairs.
	MostDense = 2047
	// vertexWork is that of the rounds of a semidefinite root, for each variable.
	vertexWork = budget.Millisecond / 4
	// largeTermWork is that of the first cuts of a large sparse model, for each term.
	largeTermWork = 20_000
)

// RootWork is about the work of a semidefinite root, by which the terms of a race are scaled.
func (p *Problem) RootWork() int64 {
	n := int64(min(p.Model.Len(), MostDense))
	return max(Brief, vertexWork*n+n*n*n)
}

// IsLargeSparse reports whether the model has no rows, and so many variables and few products that roots begin without a matrix of all pairs.
func (p *Problem) IsLargeSparse() bool {
	const large = 1000
	return len(p.Model.Rows) == 0 && p.Model.Len() >= large && p.Structure().Sparse()
}

// Trial is the usual trial of a relaxation.
func (p *Problem) Trial() int64 {
	if p.IsLargeSparse() {
		return min(2*Short+largeTermWork*int64(len(p.Model.Objective)), Long)
	}
	if len(p.Model.Rows) == 0 {
		return p.RootWork()
	}
	return max(p.RootWork(), Short)
}

// LinearDelay is the usual delay of a linear program. It waits for a semidefinite root, unless that is slow.
func (p *Problem) LinearDelay() int64 {
	if work := p.RootWork(); work <= Short/2 {
		return min(4*work, Short)
	}
	return 0
}

// PolynomialDelay is that of a method which knows that it solves the polynomial behind a model's product variables
// in some ticks. It is a small share, since the rivals see those variables, whose penalties make every relaxation weak.
func PolynomialDelay(ticks int64) int64 {
	const prompt, share = 50 * budget.Millisecond, 8
	if ticks <= prompt {
		return 0
	}
	return ticks / share
}

// DenseDelay is the further delay of a method that suffers where most pairs have a product.
func (p *Problem) DenseDelay() int64 {
	if p.Structure().Dense() {
		return Short
	}
	return 0
}

// GridBackups returns the backups of a method that works on a [Grid]. It needs one where a few huge
// coefficients leave most others only a few steps, since it then hardly prunes.
func (p *Problem) GridBackups() map[Kind]Terms {
	const fewSteps = 256
	objective := p.Model.Objective
	grid, slight := NewGrid(Mass(objective)), 0
	for _, t := range objective {
		if grid.Cost(max(t.Coef, -t.Coef)) < fewSteps {
			slight++
		}
	}
	if 2*slight > len(objective) {
		return map[Kind]Terms{Semidefinite: {Delay: Brief}}
	}
	return map[Kind]Terms{}
}
