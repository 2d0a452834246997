package rewrite

// Between the points of the model and the values of the user's columns.

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"uqp-presolve.example/uqp/model"
)

// fate is what became of one of the user's columns.
type fate int

const (
	integerColumn fate = iota
	productColumn
	forcedColumn
	slackColumn
	definedColumn
	fixedColumn
	spinColumn
	fateCount
)

// definition gives a removed column the highest of some pieces, or 0 if there are none.
// The pieces are over columns that were removed later, or not at all.
type definition struct {
	column  model.Var
	pieces  []polynomial
	negated bool
}

// rewriting is a [model.Rewriting].
type rewriting struct {
	stated       statement
	steps        []step // since that was loaded
	columns      []column
	shown        int
	kinds        []Kind // of the columns that were loaded
	added        []added
	hasAddedCost bool
	definitions  []definition
	codes        []code
	bits         []model.Var // the column of each of the model's first variables
	products     []pair      // for the other variables
	carried      []model.Var // the columns that the model carries, in its order
	penalized    bool
	lostPoints   bool // an integer of the user was given one of several values
	fates        [fateCount]int
	spelled      int // counts the bits of integers
}

// kept returns what an answer needs, without the rows.
func (r *rewriter) kept() *rewriting {
	for v := range r.columns {
		r.columns[v].uses = nil
	}
	kept := r.rewriting
	return &kept
}

func (r *rewriting) String() string {
	var parts []string
	add := func(count int, one, several string) {
		if count == 1 {
			parts = append(parts, "1 "+one)
		} else if count > 1 {
			parts = append(parts, fmt.Sprint(count, " ", several))
		}
	}
	bits := fmt.Sprintf(" as %d bits", r.spelled)
	if r.spelled == 1 {
		bits = " as 1 bit"
	}
	held := ", held by rows"
	if r.penalized {
		held = ", held by exact penalties"
	}
	add(len(r.carried), "column carried", "columns carried")
	add(r.fates[integerColumn], "integer"+bits, "integers"+bits)
	add(r.fates[productColumn], "column as its product", "columns as their products")
	add(r.fates[forcedColumn], "continuous column as a bit", "continuous columns as bits")
	add(r.fates[slackColumn], "slack column removed", "slack columns removed")
	add(r.fates[definedColumn], "column replaced by its row", "columns replaced by their rows")
	add(r.fates[fixedColumn], "column fixed", "columns fixed")
	add(len(r.added), "column added for a condition or a parity", "columns added for conditions or parities")
	add(len(r.products), "new variable for products above degree two"+held, "new variables for products above degree two"+held)
	if parts == nil {
		return "products of degree two at most, once multiplied out"
	}
	return strings.Join(parts, "; ")
}

func (r *rewriting) Names() []string {
	names := make([]string, r.shown)
	for v := range names {
		names[v] = r.columns[v].name
	}
	return names
}

func (r *rewriting) wasContinuous(v model.Var) bool {
	return int(v) < len(r.kinds) && r.kinds[v] == Continuous
}

// valuesAt returns those of all columns. A carried one that is not given is 0.
func (r *rewriting) valuesAt(x []bool, carried ...model.Decimal) []number {
	values := make([]number, len(r.columns))
	for k, value := range carried {
		values[r.carried[k]] = fromDecimal(value)
	}
	for k, bit := range r.bits {
		if x[k] {
			values[bit] = whole(1)
		}
	}
	for _, d := range slices.Backward(r.definitions) {
		var value number
		for k, piece := range d.pieces {
			if v := piece.at(values); k == 0 || value.less(v) {
				value = v
			}
		}
		values[d.column] = value.times(senseOf(d.negated))
	}
	return values
}

func (r *rewriting) Values(x []bool) []*big.Rat { return r.ValuesWith(x, nil) }

// ValuesWith is Values with those of the carried columns.
func (r *rewriting) ValuesWith(x []bool, carried []model.Decimal) []*big.Rat {
	values := r.valuesAt(x, carried...)
	shown := make([]*big.Rat, r.shown)
	for v := range shown {
		shown[v] = new(big.Rat).Set(values[v].rat())
	}
	return shown
}

func (r *rewriting) Consistent(x []bool) []bool {
	x = slices.Clone(x)
	for range mendingRounds {
		if r.hasAddedCost {
			r.setAdded(x, r.valuesAt(x))
		}
	}
	return r.withProducts(x)
}

// HasEveryPoint reports whether each feasible choice of the user's integers is a point of the model.
func (r *rewriting) HasEveryPoint() bool { return !r.lostPoints }

// OneCodeEach returns rows that leave each value of an integer one pattern of its
// bits: the last bit is set only for a value that the others cannot reach.
func (r *rewriting) OneCodeEach() (rows []model.Row) {
	for _, c := range r.codes {
		last := len(c.weights) - 1
		if last < 1 || c.weights[last] == 1<<last {
			continue
		}
		row := model.Row{Name: "code_" + r.columns[c.column].name, Upper: model.NoUpper}
		for k, weight := range c.weights {
			row.Terms = append(row.Terms, model.Term{I: c.first + model.Var(k), J: c.first + model.Var(k), Coef: weight})
		}
		row.Terms[last].Coef -= 1 << last
		rows = append(rows, row)
	}
	return rows
}

// mendingRounds allows for a slack that takes a new value when the violation of its row is lowered.
const mendingRounds = 2

// withProducts sets the variable of each product to it.
func (r *rewriting) withProducts(x []bool) []bool {
	for k, p := range r.products {
		x[len(r.bits)+k] = p[0].Holds(x) && p[1].Holds(x)
	}
	return x
}

// setAdded gives each added column its best value, for some values of the user's columns.
func (r *rewriting) setAdded(x []bool, values []number) {
	for _, code := range r.codes {
		c := &r.columns[code.column]
		if k := int(c.source) - (len(r.kinds) - len(r.added)); k >= 0 {
			best := r.added[k].function(r.added[k].argument.at(values))
			code.spell(x, greater(c.lower, lesser(c.upper, c.moved(best))).minus(c.lower))
		}
	}
}
