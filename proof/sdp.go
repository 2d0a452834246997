package proof

// A semidefinite certificate bounds the energy E, four times the objective, at
// every feasible point. An odd sum of signed spins has a square of at least 1,
// and the slack of a row times a literal is at least 0. Subtracting multiples of
// these from E, and adding a diagonal that is constant on spins, leaves
//
//	E(s) >= b + s'Zs.
//
// For any matrix L, with R = Z - LL', s'Zs >= |L's|^2 - sum |R_uv|. So a point
// that reaches the target has |L's|^2 <= gap, a number that is then known
// exactly. If the gap is negative there is no such point. Otherwise, for any y,
// Cauchy and Schwarz give ((Ly)'s)^2 <= gap |y|^2. A tie holds when Ly is so
// close to the vector of its pair that breaking it would break this inequality.
//
// Floating point proposes L and y. They are rounded to integers, and all that
// follows is exact, so a poor proposal can only make a true step fail.

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"uqp-presolve.example/uqp/model"
)

// dual is the certificate of a step. Vertex 0 is the constant 1 and vertex k is
// the k-th variable of the incumbent. A literal is twice a vertex, plus 1 if negated.
type dual struct {
	// Probe says that the certificate is for the points that break the only tie.
	Probe bool
	// Given are pairs of literals of the model that it takes to be equal. The region must make them so.
	Given [][2]model.Lit
	// A cut is its multiplier, in multiples of Unit, followed by its literals.
	Unit     float64
	Cuts     [][]int64
	Products []struct {
		Row        int // of a presolve from 1 in the original model, and of a search from 0 in the component
		Upper      bool
		By         int64
		Multiplier float64
	}
	Diagonal []float64
	// A sparse Z has one of these, and proves no ties.
	Order     []int32
	Chebyshev *chebyshev
}

const (
	// dualBits is the precision to which multipliers are rounded.
	dualBits = 160
	// largestDual bounds the order of Z, so that a sum of products fits in 128 bits.
	largestDual = 1 << 11
)

func (c *checker) semidefinite(s *Step) error {
	var d dual
	sc, err := c.certifiedScope(s, &d)
	if err != nil {
		return err
	}
	rows := c.rowsOf(s.Incumbent...)
	for k, p := range d.Products {
		at, isCovered := slices.BinarySearch(rows, p.Row-1)
		if !isCovered {
			return fmt.Errorf("its certificate names row %d, which the incumbent does not cover", p.Row)
		}
		d.Products[k].Row = at
	}
	claimed := sc.claim(c.ctx)
	if d.Probe {
		if len(sc.ties) != 1 {
			return errors.New("a probe proves a single tie")
		}
		d.Given = [][2]model.Lit{{sc.ties[0].Var.Lit(true), sc.ties[0].To.Not()}}
		claimed.region.equate(d.Given[0][0], d.Given[0][1])
		claimed.closes = true
	}
	return d.proves(claimed)
}

func (d *dual) proves(c *claim) error {
	isSparse, largest := d.Order != nil || d.Chebyshev != nil, largestDual
	if isSparse {
		largest = largestSparse
	}
	if n := c.model.Len() + 1; len(d.Diagonal) != n || n > largest {
		return fmt.Errorf("its certificate needs %d diagonal entries, and at most %d", n, largest)
	} else if isSparse && d.pairs(c.model) > mostPairs {
		return fmt.Errorf("its cuts and products are past the limit of %d pairs in a sparse matrix", mostPairs)
	}
	given := newClasses(c.model.Len())
	for _, t := range d.Given {
		if !inRange(c.model, t[:]...) || c.region.find(t[0]) != c.region.find(t[1]) {
			return errors.New("its certificate assumes a tie that the node lacks")
		}
		given.equate(t[0], t[1])
	}
	q := newQuadratic(given, isSparse)
	q.addTerms(c.model.Objective, model.True, fixedPoint(4))
	if err := errors.Join(q.subtractCuts(d), q.subtractProducts(d, c.model)); err != nil {
		return err
	}
	// From here on Z and the gap are doubled, which keeps them whole.
	gap := new(big.Int).Mul(big.NewInt(c.target), fixedPoint(8))
	gap.Sub(gap, q.constant.Lsh(&q.constant, 1))
	for k, x := range d.Diagonal {
		entry, u := fixedPoint(x), q.image[k].Var()+1
		gap.Add(gap, entry.Lsh(entry, 1))
		q.at(u, u).Add(q.at(u, u), entry)
	}
	if isSparse {
		return d.closes(c.ctx, q.sparse, gap)
	}
	root := newSquareRoot(c.ctx, q.pairs)
	if gap.Add(gap, root.residual(c.ctx, q.pairs)).Sign() < 0 {
		return c.ctx.Err()
	} else if c.closes {
		return errWeakBound
	}
	for _, t := range c.ties {
		a, b := q.vertex(t.To), q.vertex(t.Var.Lit(true))
		if a != b && (c.ctx.Err() != nil || a == b.Not() || !root.excludes(int(a.Var()+1), int(b.Var()+1), -a.Sign()*b.Sign(), gap)) {
			return c.undecided(t)
		}
	}
	return nil
}

// pairs bounds the entries that the cuts and the products put into Z.
func (d *dual) pairs(m *model.Model) (count int64) {
	for _, cut := range d.Cuts {
		lits := int64(len(cut) - 1)
		count += lits * (lits - 1) / 2
	}
	for _, p := range d.Products {
		if p.Row >= 0 && p.Row < len(m.Rows) {
			count += int64(len(m.Rows[p.Row].Terms))
		}
	}
	return min(count, int64(m.Len())*int64(m.Len()+1)/2)
}

// closes checks that no point has s'Zs <= gap.
func (d *dual) closes(ctx context.Context, z sparseMatrix, gap *big.Int) error {
	if gap.Sign() >= 0 {
		return errWeakBound
	} else if d.Chebyshev != nil {
		return d.Chebyshev.shows(ctx, z)
	}
	residual, err := z.residual(ctx, d.Order)
	if err == nil && residual.CmpAbs(gap) >= 0 {
		return errWeakBound
	}
	return err
}

// fixedPoint returns x in units of 2^-dualBits, rounded toward zero.
func fixedPoint(x float64) *big.Int {
	f := big.NewFloat(x)
	whole, _ := f.SetMantExp(f, dualBits).Int(nil)
	return whole
}

// quadratic is constant plus the sum of pairs[u][v] s_u s_v over v < u.
type quadratic struct {
	constant big.Int
	pairs    [][]big.Int
	sparse   sparseMatrix // in their place, unless it is nil
	image    []model.Lit  // of each vertex of the certificate, among those that the given ties leave
}

func newQuadratic(given classes, isSparse bool) *quadratic {
	q, order := &quadratic{image: []model.Lit{model.True}}, 1
	for v := range model.Var(len(given)) {
		if l := given.find(v.Lit(true)); l.Var() != v {
			q.image = append(q.image, q.vertex(l))
			continue
		}
		q.image = append(q.image, model.Var(order-1).Lit(true))
		order++
	}
	for u := range order {
		if isSparse {
			q.sparse = append(q.sparse, map[int]*big.Int{u: new(big.Int)})
		} else {
			q.pairs = append(q.pairs, make([]big.Int, u+1))
		}
	}
	return q
}

// at returns the entry of the vertices u >= v.
func (q *quadratic) at(u, v model.Var) *big.Int {
	if q.sparse == nil {
		return &q.pairs[u][v]
	}
	if q.sparse[u][int(v)] == nil {
		q.sparse[u][int(v)] = new(big.Int)
	}
	return q.sparse[u][int(v)]
}

func (q *quadratic) vertex(l model.Lit) model.Lit { return q.image[l.Var()+1].If(l.Positive()) }

// add adds w times the spins of two literals.
func (q *quadratic) add(a, b model.Lit, w *big.Int) {
	a, b = q.vertex(a), q.vertex(b)
	to := &q.constant
	if a.Var() != b.Var() {
		to = q.at(max(a, b).Var()+1, min(a, b).Var()+1)
	}
	if a.Positive() == b.Positive() {
		to.Add(to, w)
	} else {
		to.Sub(to, w)
	}
}

// addProduct adds w times the product of two literals, where 4 divides w.
func (q *quadratic) addProduct(a, b model.Lit, w *big.Int) {
	w.Rsh(w, 2)
	q.constant.Add(&q.constant, w)
	q.add(a, model.True, w)
	q.add(b, model.True, w)
	q.add(a, b, w)
}

// addTerms adds a multiple of terms times a literal, which is true unless they are linear.
func (q *quadratic) addTerms(terms []model.Term, by model.Lit, multiple *big.Int) {
	var w big.Int
	for _, t := range terms {
		other := by
		if t.I != t.J {
			other = t.J.Lit(true)
		}
		q.addProduct(t.I.Lit(true), other, w.Mul(w.SetInt64(t.Coef), multiple))
	}
}

func (q *quadratic) literal(word int64) (model.Lit, error) {
	if word < 0 || word >= int64(2*len(q.image)) {
		return 0, fmt.Errorf("its certificate names the literal %d, which the incumbent lacks", word)
	}
	return model.True + model.Lit(word), nil
}

// subtractCuts subtracts multiples of (sum of spins)^2 - 1.
func (q *quadratic) subtractCuts(d *dual) (err error) {
	unit := fixedPoint(d.Unit)
	var w big.Int
	for _, cut := range d.Cuts {
		if len(cut) == 0 || len(cut)%2 != 0 || len(cut) > largestDual || cut[0] < 0 || d.Unit < 0 {
			return errors.New("a cut needs a multiplier that is not negative and an odd number of literals")
		}
		lits := make([]model.Lit, len(cut)-1)
		for at := range lits {
			if lits[at], err = q.literal(cut[1+at]); err != nil {
				return err
			}
		}
		w.Mul(w.SetInt64(cut[0]), unit)
		q.constant.Sub(&q.constant, new(big.Int).Mul(&w, big.NewInt(int64(len(lits)-1))))
		w.Neg(w.Lsh(&w, 1))
		for at, a := range lits {
			for _, b := range lits[:at] {
				q.add(a, b, &w)
			}
		}
	}
	return nil
}

// subtractProducts subtracts multiples of the slack of a row times a literal.
func (q *quadratic) subtractProducts(d *dual, m *model.Model) error {
	for _, p := range d.Products {
		by, err := q.literal(p.By)
		if err != nil {
			return err
		} else if p.Row < 0 || p.Row >= len(m.Rows) {
			return fmt.Errorf("its certificate names row %d, which the component lacks", p.Row)
		}
		row := &m.Rows[p.Row]
		side, multiple := row.Lower, fixedPoint(-p.Multiplier)
		if p.Upper {
			side = row.Upper
			multiple.Neg(multiple)
		}
		if side == model.NoLower || side == model.NoUpper || p.Multiplier < 0 && row.Lower != row.Upper || by != model.True && !row.Linear() {
			return errors.New("its certificate has a product of a row that may be negative or cubic")
		}
		multiple.Lsh(multiple.Quo(multiple, big.NewInt(4)), 2)
		q.addTerms(row.Terms, by, multiple)
		q.addProduct(by, model.True, multiple.Mul(multiple, big.NewInt(-side)))
	}
	return nil
}
