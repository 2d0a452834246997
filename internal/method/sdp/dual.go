package sdp

import "uqp-presolve.example/uqp/model"

const exportTicks = 400

// Dual is a certificate in the form that the log holds. Its numbers are in
// units of the energy. A literal is twice a vertex, plus 1 if negated; vertex 0
// is the constant, and the others follow the variables of the step.
type Dual struct {
	// Probe says that the certificate assumes the opposite of the step's only tie.
	Probe bool `json:"probe,omitempty"`
	// Given are pairs of literals of the model that are equal in the node of a search.
	Given [][2]model.Lit `json:"given,omitempty"`
	// A cut is its multiplier, in multiples of Unit, followed by its literals.
	Unit     float64   `json:"unit"`
	Cuts     [][]int64 `json:"cuts,omitempty"`
	Products []Product `json:"products,omitempty"`
	Diagonal []float64 `json:"diagonal"`
	// A sparse matrix has one of these, which say how to show it positive semidefinite.
	Order     []int32    `json:"order,omitempty"`
	Chebyshev *Chebyshev `json:"chebyshev,omitempty"`
}

// Chebyshev says that no eigenvalue of Radius times I, less the matrix with its rows
// and columns multiplied by Scales, exceeds Radius, and that the polynomial of this degree shows it.
type Chebyshev struct {
	Degree int       `json:"degree"`
	Radius float64   `json:"radius"`
	Scales []float64 `json:"scales"`
}

// Product is a multiple of the slack of a row times a literal.
type Product struct {
	Row        int     `json:"row"`
	Upper      bool    `json:"upper,omitempty"`
	By         int64   `json:"by"`
	Multiplier float64 `json:"multiplier"`
}

// export returns the certificate of the last factorization, with room for the
// roundings of the checker. Vertex u of the node is called name[u], out of n.
func (s *Solver) export(name []signed, n int) Dual {
	share := s.share(s.factored)
	diagonal := make([]float64, s.n)
	for u := range diagonal {
		at := u * (s.padded + 1)
		diagonal[u] = s.z[at] - share*s.k[at] + s.factored
	}
	return s.exportWith(diagonal, share, name, n)
}

// exportWith is export for a diagonal and a share of the kept cuts.
func (s *Solver) exportWith(diagonal []float64, share float64, name []signed, n int) Dual {
	d := Dual{Unit: share * forceUnit / s.scale, Diagonal: make([]float64, n)}
	room := (caution*(s.mass+1) + slop*s.terms*s.size) / float64(2*s.n)
	for u, entry := range diagonal {
		d.Diagonal[name[u].vertex()] = (entry + room) / s.scale
	}
	for _, c := range s.kept {
		if count := c.multiplier() / forceUnit; count > 0 && share > 0 {
			words := append(make([]int64, 0, 1+c.size), int64(count))
			for _, m := range c.members[:c.size] {
				words = append(words, int64(m.under(name)))
			}
			d.Cuts = append(d.Cuts, words)
		}
	}
	d.Products = s.exportProducts(name)
	s.work.Spend(int64(exportTicks * (len(d.Cuts) + len(d.Products))))
	return d
}

// exportProducts rewrites the constraints from rows. The energy of a side is
// four times its slack, and s_0 + s_k is twice a literal.
func (s *Solver) exportProducts(name []signed) (products []Product) {
	add := func(from *side, by signed, multiplier float64) {
		if multiplier != 0 {
			products = append(products, Product{from.row, from.upper, int64(by.under(name)), 4 * multiplier * from.scale / s.scale})
		}
	}
	for i := range s.constraints {
		c := &s.constraints[i]
		if q := int(c.source) - len(s.forms); q >= 0 {
			add(&s.quadratic[q], 0, float64(c.force))
		} else if !c.equality {
			add(&s.linear[c.source], c.by, 2*float64(c.force))
		}
	}
	for at, l := range s.used {
		if from := &s.linear[l]; from.equality {
			rest := 0.0
			for u, x := range s.factor[at*s.n:][:s.n] {
				add(from, sign(int32(u), true), 2*x)
				rest -= x
			}
			add(from, 0, rest)
		}
	}
	return products
}
