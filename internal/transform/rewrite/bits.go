package rewrite

// An integer from l to u is l + b0 + 2 b1 + 4 b2 + ..., where the last weight is
// what remains of u - l. The bits then reach each of its values and no other, so
// they need no row.

import (
	"slices"
	"strconv"

	"uqp-presolve.example/uqp/model"
)

// mostBits limits an integer. A wider bound mostly stands for infinity.
const mostBits = 32

func (c *column) fitsInBits() bool {
	return !c.continuous && c.isFinite() && c.upper.minus(c.lower).less(whole(1<<mostBits))
}

// code is a column as variables of the model.
type code struct {
	column  model.Var
	first   model.Var
	weights []int64
}

// addMultiple adds an integer n for a column that is shift + unit n.
func (r *rewriter) addMultiple(v model.Var, shift, unit number) model.Var {
	r.steps = append(r.steps, step{kind: "scale", columns: []model.Var{v}, numbers: []number{shift, unit}})
	r.columns = append(r.columns, column{interval: everything(), name: r.columns[v].name, source: v, shift: shift, unit: unit})
	return model.Var(len(r.columns) - 1)
}

// freshName returns stem@k, lengthened until no column has it.
func (r *rewriter) freshName(stem string, k int) string {
	name := stem + "@" + strconv.Itoa(k)
	for r.taken[name] {
		name += "_"
	}
	r.taken[name] = true
	return name
}

// encode puts every remaining column in bits, in the order of the user's columns.
// It returns the names of the model's variables.
func (r *rewriter) encode() (names []string) {
	var left []model.Var
	for v := range model.Var(len(r.columns)) {
		if c := &r.columns[v]; !c.gone && !c.carried {
			left = append(left, v)
		}
	}
	slices.SortStableFunc(left, func(a, b model.Var) int { return int(r.columns[a].source - r.columns[b].source) })
	for _, v := range left {
		c := r.columns[v]
		made := code{column: v, first: model.Var(len(names))}
		if c.isBit() {
			made.weights = []int64{1}
			r.bits, names = append(r.bits, v), append(names, r.keepBit(v))
		} else {
			made.weights, names = r.spell(v, names)
		}
		r.codes = append(r.codes, made)
	}
	return names
}

// keepBit counts a bit as a variable of the model, and returns its name. It cannot be
// spelled like any other integer, since a bit does not know its terms.
func (r *rewriter) keepBit(v model.Var) string {
	c := &r.columns[v]
	if c.source != v && r.kinds[c.source] != Spin {
		r.spelled++
		return r.freshName(c.name, 0)
	}
	if r.wasContinuous(v) {
		r.fates[forcedColumn]++
	}
	return c.name
}

// spell replaces an integer by new bits, and adds their names.
func (r *rewriter) spell(v model.Var, names []string) (weights []int64, _ []string) {
	c := r.columns[v]
	value := []term{{coef: c.lower}}
	for rest := c.upper.minus(c.lower).rat().Num().Int64(); rest > 0; rest -= weights[len(weights)-1] {
		bit := model.Var(len(r.columns))
		r.columns = append(r.columns, column{interval: zeroToOne()})
		r.bits, names = append(r.bits, bit), append(names, r.freshName(c.name, len(weights)))
		weights = append(weights, min(1<<len(weights), rest))
		value = append(value, term{[]model.Lit{bit.Lit(true)}, whole(weights[len(weights)-1])})
	}
	r.spelled += len(weights)
	r.replace(v, normalized(value), integerColumn)
	return weights, names
}
