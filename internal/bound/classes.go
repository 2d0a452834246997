package bound

import "uqp-presolve.example/uqp/model"

// Classes keeps the closure of a growing list of ties, in the form that [Node] wants.
type Classes struct {
	Ties  []model.Tie
	Image []model.Lit
	next  []model.Var // each class that is not fixed is a ring
}

// NewClasses returns n free variables.
func NewClasses(n int) *Classes {
	c := &Classes{Image: make([]model.Lit, n), next: make([]model.Var, n)}
	c.Reset()
	return c
}

// Reset frees every variable.
func (c *Classes) Reset() {
	c.Ties = c.Ties[:0]
	for v := range model.Var(len(c.Image)) {
		c.Image[v], c.next[v] = v.Lit(true), v
	}
}

// Of returns what l stands for: a constant or a literal of a representative.
func (c *Classes) Of(l model.Lit) model.Lit {
	if l < 0 {
		return l
	}
	return c.Image[l.Var()].If(l.Positive())
}

// Free returns the number of classes that are not fixed.
func (c *Classes) Free() int { return len(c.Image) - len(c.Ties) }

// Next returns the member after v in the ring of the class that v last belonged to.
func (c *Classes) Next(v model.Var) model.Var { return c.next[v] }

// Add imposes t. It changes nothing and returns false when t contradicts the others.
func (c *Classes) Add(t model.Tie) bool {
	from, to := c.Image[t.Var], c.Of(t.To)
	if from.Var() == to.Var() {
		return from == to
	}
	if from < to {
		from, to = to, from
	}
	head, to := from.Var(), to.If(from.Positive())
	c.Ties = append(c.Ties, model.Tie{Var: head, To: to})
	for v := c.next[head]; v != head; v = c.next[v] {
		c.Image[v] = to.If(c.Image[v].Positive())
	}
	c.Image[head] = to
	if other := to.Var(); other != model.One {
		c.next[head], c.next[other] = c.next[other], c.next[head]
	}
	return true
}

// Node returns the node of the ties, with no bound and no warm state. It shares their memory.
func (c *Classes) Node() *Node { return &Node{Ties: c.Ties, Image: c.Image, Bound: NoBound} }
