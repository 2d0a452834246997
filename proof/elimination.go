package proof

// The table of a dynamic program. The variables are eliminated in the order of the certificate.
// One is open while it is not gone, but shares a term or a row with one that is. With T the
// least value of the terms of the gone variables, as a function of the open ones, eliminating v gives
//
//	T'(x) = min( T(x, 0),  T(x, 1) + the terms of v and of no gone variable, at v = 1 ).
//
// Before that, each row of v makes the entries infinite that break it. The last table is the optimum.
// Each open variable has a bit of the index as its slot, and T does not depend on an empty slot.
// The last variables may be cases: the program then runs for each of their patterns, in a smaller table.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/bits"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"uqp-presolve.example/uqp/model"
)

const (
	mostTableBytes = 1 << 32
	// The cases have the slots from firstCase on, which no table reaches.
	firstCase = 32
	mostCases = 30
	// A sum over the slots is a list for the low pageBits of an index, plus a number for the others.
	pageBits = 10
	// pagesPerTurn is the least that is worth a core.
	pagesPerTurn = 32
	// With coefficients of at most narrowMass in all, the entries have 32 bits.
	narrowMass = 1 << 28
)

// elimination is the certificate. It speaks of the whole model, whatever the region.
type elimination struct {
	circuit             // unless it is zero, no row restricts a table
	Order   []model.Var // without it, each term takes its least value
	Cases   int
}

// summand is a multiple of a product of variables.
type summand struct {
	vars []model.Var
	coef int64
}

// program has the terms and the rows of each variable that is the first of theirs to go. A term is without that variable.
type program struct {
	order, cases []model.Var
	place        []int
	terms        [][]summand
	rows         [][]*model.Row
	ofCases      []summand // the terms of no other variable
	mass         int64     // of the others
}

func (e *elimination) proves(c *claim) error {
	excess, err := e.excess(c)
	if err != nil || e.Order == nil && excess.terms.isAtLeast(1, 1) {
		return err
	}
	n, sorted := c.model.Len(), slices.Sorted(slices.Values(e.Order))
	if len(slices.Compact(sorted)) != n || len(e.Order) != n || sorted[0] != 0 || int(sorted[n-1]) != n-1 || e.Cases < 0 || e.Cases > min(n, mostCases) {
		return errors.New("its terms are too low one by one, and it lacks an order with each variable once")
	}
	var rows []model.Row
	if e.Price == 0 && len(e.Gates) == 0 {
		rows = c.model.Rows
	}
	p := e.program(excess.terms, rows)
	if p.mass <= narrowMass {
		return runProgram[int32](c.ctx, p)
	}
	return runProgram[int64](c.ctx, p)
}

func (e *elimination) program(objective polynomial, rows []model.Row) *program {
	n := len(e.Order)
	p := &program{order: e.Order[:n-e.Cases], cases: e.Order[n-e.Cases:], place: make([]int, n), terms: make([][]summand, n), rows: make([][]*model.Row, n)}
	for at, v := range e.Order {
		p.place[v] = at
	}
	for term, coef := range objective {
		switch vars := slices.SortedFunc(slices.Values(term.vars()), p.compare); {
		case coef == 0:
		case len(vars) == 0 || p.place[vars[0]] >= len(p.order):
			p.ofCases = append(p.ofCases, summand{vars, coef})
		default:
			p.terms[vars[0]] = append(p.terms[vars[0]], summand{vars[1:], coef})
			p.mass += abs(coef)
		}
	}
	for _, terms := range p.terms { // so that every run finds the same heirs
		slices.SortFunc(terms, func(a, b summand) int { return slices.Compare(a.vars, b.vars) })
	}
	for i := range rows {
		row := &rows[i]
		if least, most := newBody(row).span(nil); row.Linear() && len(row.Terms) > 0 && (least < row.Lower || most > row.Upper) {
			first := slices.MinFunc(row.Terms, func(a, b model.Term) int { return p.compare(a.I, b.I) }).I
			p.rows[first] = append(p.rows[first], row)
		}
	}
	return p
}

func (p *program) compare(u, v model.Var) int { return cmp.Compare(p.place[u], p.place[v]) }

type table[E int32 | int64] struct {
	*program
	entries []E
	slot    []int // of each variable that has been open, and otherwise -1
	taken   uint64
	pattern uint64 // of the cases, at their slots
}

// runProgram checks that the least value is positive.
func runProgram[E int32 | int64](ctx context.Context, p *program) error {
	t := &table[E]{program: p}
	for pattern := range uint64(1) << len(p.cases) {
		t.entries, t.slot, t.pattern = append(t.entries[:0], 0), slices.Repeat([]int{-1}, len(p.place)), pattern<<firstCase
		for k, v := range p.cases {
			t.slot[v] = firstCase + k
		}
		for _, v := range p.order {
			if err := errors.Join(ctx.Err(), t.eliminate(v)); err != nil {
				return err
			}
		}
		optimum := int64(t.entries[0])
		t.entries = t.entries[:1]
		t.eachPage(p.ofCases, 0, func(_ int, high int64, low []int64) { optimum += high + low[0] })
		if optimum <= 0 {
			return errWeakBound
		} else if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// open gives slots to v and its neighbours, the lowest to those that stay longest. One that is new
// and has just its product with v, the heir, gets none: it takes over that of v. It returns the other terms.
func (t *table[E]) open(v model.Var) (terms []summand, heir summand) {
	fresh := []model.Var{v}
	for _, row := range t.rows[v] {
		for _, term := range row.Terms {
			fresh = append(fresh, term.I)
		}
	}
	isNewPair := func(term summand) bool { return len(term.vars) == 1 && t.slot[term.vars[0]] < 0 }
	for _, term := range t.terms[v] {
		if !isNewPair(term) {
			fresh = append(fresh, term.vars...)
		}
	}
	fresh = slices.DeleteFunc(fresh, func(u model.Var) bool { return t.slot[u] >= 0 })
	for _, term := range t.terms[v] {
		if isNewPair(term) && heir.vars == nil && !slices.Contains(fresh, term.vars[0]) {
			heir = term
			continue
		} else if isNewPair(term) {
			fresh = append(fresh, term.vars[0])
		}
		terms = append(terms, term)
	}
	slices.SortFunc(fresh, t.compare)
	for _, u := range slices.Backward(slices.Compact(fresh)) {
		t.slot[u] = bits.TrailingZeros64(^t.taken)
		t.taken |= 1 << t.slot[u]
	}
	return terms, heir
}

// fit makes the table as long as the slots need.
func (t *table[E]) fit() error {
	width := bits.Len64(t.taken)
	if most := bits.Len64(mostTableBytes/uint64(unsafe.Sizeof(E(0)))) - 1; width > min(most, bits.UintSize-4) {
		return fmt.Errorf("its order keeps more than %d variables open", most)
	}
	t.entries = slices.Grow(t.entries, max(0, 1<<width-len(t.entries)))
	for len(t.entries) < 1<<width {
		t.entries = append(t.entries, t.entries...)
	}
	t.entries = t.entries[:1<<width]
	return nil
}

func (t *table[E]) eliminate(v model.Var) error {
	terms, heir := t.open(v)
	if err := t.fit(); err != nil {
		return err
	}
	for _, row := range t.rows[v] {
		t.restrict(row)
	}
	t.minimize(1<<t.slot[v], E(heir.coef), terms)
	if heir.vars == nil {
		t.taken &^= 1 << t.slot[v]
	} else {
		t.slot[heir.vars[0]] = t.slot[v]
	}
	return nil
}

// restrict makes the entries infinite that break a row. No sum of terms brings one back to the value of a point.
func (t *table[E]) restrict(row *model.Row) {
	infinite := E(1) << (8*unsafe.Sizeof(E(0)) - 2)
	var terms []summand
	for _, term := range row.Terms {
		terms = append(terms, summand{[]model.Var{term.I}, term.Coef})
	}
	t.eachPage(terms, 0, func(start int, high int64, low []int64) {
		for k, sum := range low {
			if sum += high; sum < row.Lower || sum > row.Upper {
				t.entries[start+k] = infinite
			}
		}
	})
}

// minimize takes the better value of the variable at a bit, for each value of its heir.
func (t *table[E]) minimize(bit int, inherited E, terms []summand) {
	t.eachPage(terms, bit, func(start int, high int64, low []int64) {
		gain, run := E(high), min(bit, len(low))
		for from := 0; from < len(low); from += 2 * run {
			sums := low[from : from+run]
			zeros, ones := t.entries[start+from:][:len(sums)], t.entries[start+from+bit:][:len(sums)]
			for k, sum := range sums {
				zero, one := zeros[k], ones[k]+gain+E(sum)
				zeros[k], ones[k] = min(zero, one), min(zero, one+inherited)
			}
		}
	})
}

// pagedTerm has the slots of a term outside a page and within it.
type pagedTerm struct {
	high, low uint64
	coef      int64
}

// eachPage visits on all cores the pages whose start lacks a bit. At the entry start + k, the terms add up to high + low[k].
func (t *table[E]) eachPage(terms []summand, bit int, visit func(start int, high int64, low []int64)) {
	size := min(len(t.entries), 1<<pageBits)
	within, outside, isMixed := make([]int64, size), []pagedTerm(nil), false
	for _, term := range terms {
		var slots uint64
		for _, v := range term.vars {
			slots |= 1 << t.slot[v]
		}
		switch slots &^= t.pattern; {
		case slots >= 1<<firstCase: // it has a case that is 0
		case slots < uint64(size):
			within[slots] += term.coef
		default:
			outside = append(outside, pagedTerm{slots &^ uint64(size-1), slots & uint64(size-1), term.coef})
			isMixed = isMixed || slots&uint64(size-1) != 0
		}
	}
	if !isMixed {
		sumSubsets(within, 1)
	}
	inTurns(len(t.entries)/size, pagesPerTurn, func(from, to int) {
		low := within
		if isMixed {
			low = make([]int64, size)
		}
		for start := from * size; start < to*size; start += size {
			if start&bit == 0 {
				visit(start, sumsOfPage(uint64(start), outside, within, low, isMixed), low)
			}
		}
	})
}

// sumsOfPage returns the sum of the terms outside a page. If some are mixed, it puts all sums into low instead.
func sumsOfPage(start uint64, outside []pagedTerm, within, low []int64, isMixed bool) (high int64) {
	if isMixed {
		copy(low, within)
		defer sumSubsets(low, 1)
	}
	for _, term := range outside {
		if term.high&^start == 0 && isMixed {
			low[term.low] += term.coef
		} else if term.high&^start == 0 {
			high += term.coef
		}
	}
	return high
}

// inTurns runs some work on the numbers below count, on all cores, each of which takes so many at a turn.
func inTurns(count, turn int, work func(from, to int)) {
	var next atomic.Int64
	serve := func() {
		for to := int(next.Add(int64(turn))); to-turn < count; to = int(next.Add(int64(turn))) {
			work(to-turn, min(to, count))
		}
	}
	var crew sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), count/(2*turn)) - 1 {
		crew.Go(serve)
	}
	serve()
	crew.Wait()
}
