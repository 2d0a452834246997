package propagate

import "uqp-presolve.example/uqp/model"

const (
	activityDecay = 0.92
	activityLimit = 1e100 // at which all activities are scaled down
)

// order is a heap of variables by how often they took part in recent conflicts.
type order struct {
	activity  []float64
	increment float64
	heap      []model.Var
	slot      []int32 // place in the heap, or -1
}

func (o *order) init(n int) {
	o.activity, o.increment = make([]float64, n), 1
	o.heap, o.slot = make([]model.Var, n), make([]int32, n)
	for v := range n {
		o.heap[v], o.slot[v] = model.Var(v), int32(v)
	}
}

func (o *order) decay() { o.increment /= activityDecay }

func (o *order) bump(v model.Var) {
	if o.activity[v] += o.increment; o.activity[v] > activityLimit {
		for u := range o.activity {
			o.activity[u] /= activityLimit
		}
		o.increment /= activityLimit
	}
	if o.slot[v] >= 0 {
		o.raise(v, o.slot[v])
	}
}

func (o *order) insert(v model.Var) {
	if o.slot[v] < 0 {
		o.heap = append(o.heap, v)
		o.raise(v, int32(len(o.heap)-1))
	}
}

func (o *order) put(v model.Var, at int32) { o.heap[at], o.slot[v] = v, at }

func (o *order) raise(v model.Var, at int32) {
	for at > 0 && o.activity[o.heap[(at-1)/2]] < o.activity[v] {
		o.put(o.heap[(at-1)/2], at)
		at = (at - 1) / 2
	}
	o.put(v, at)
}

func (o *order) pop() model.Var {
	top, size := o.heap[0], int32(len(o.heap)-1)
	last, at := o.heap[size], int32(0)
	for child := int32(1); child < size; child = 2*at + 1 {
		if child+1 < size && o.activity[o.heap[child+1]] > o.activity[o.heap[child]] {
			child++
		}
		if o.activity[o.heap[child]] <= o.activity[last] {
			break
		}
		o.put(o.heap[child], at)
		at = child
	}
	o.put(last, at)
	o.heap, o.slot[top] = o.heap[:size], -1
	return top
}
