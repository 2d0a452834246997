package proof

import "slices"

// network is a plain maximum flow (Dinic 1970) between nodes with a supply and
// nodes with a demand. Every change can be undone.
type network struct {
	arcs    [][]flowArc
	room    []int64 // residual capacity; arc k and arc k^1 are each other's reverse
	supply  []int64 // a demand is negative
	removed []bool
	history []undo

	level, next []int
}

type flowArc struct{ head, id int32 }

type undo struct {
	place *int64
	old   int64
}

func newNetwork(nodes int) *network {
	return &network{
		arcs: make([][]flowArc, nodes), supply: make([]int64, nodes), removed: make([]bool, nodes),
		level: make([]int, nodes), next: make([]int, nodes),
	}
}

// connect joins two nodes by the same capacity in both directions.
func (n *network) connect(a, b int, capacity int64) {
	id := int32(len(n.room))
	n.arcs[a] = append(n.arcs[a], flowArc{int32(b), id})
	n.arcs[b] = append(n.arcs[b], flowArc{int32(a), id + 1})
	n.room = append(n.room, capacity, capacity)
}

func (n *network) change(place *int64, by int64) {
	n.history = append(n.history, undo{place, *place})
	*place += by
}

func (n *network) rewind(length int) {
	for _, u := range slices.Backward(n.history[length:]) {
		*u.place = u.old
	}
	n.history = n.history[:length]
}

// phase routes a blocking flow. It returns the amount, and the nodes that the
// supplies could reach beforehand. The flow is maximal when the amount is 0.
func (n *network) phase() (routed int64, reached []int) {
	for node, supply := range n.supply {
		if n.level[node], n.next[node] = 0, 0; supply > 0 && !n.removed[node] {
			n.level[node], reached = 1, append(reached, node)
		}
	}
	for at := 0; at < len(reached); at++ {
		for _, a := range n.arcs[reached[at]] {
			if n.level[a.head] == 0 && !n.removed[a.head] && n.room[a.id] > 0 {
				n.level[a.head], reached = n.level[reached[at]]+1, append(reached, int(a.head))
			}
		}
	}
	for _, node := range reached {
		if n.supply[node] > 0 {
			sent := n.push(node, n.supply[node])
			n.change(&n.supply[node], -sent)
			routed += sent
		}
	}
	return routed, reached
}

// push delivers up to amount from a node to demands at higher levels.
func (n *network) push(node int, amount int64) (sent int64) {
	if n.supply[node] < 0 {
		sent = min(amount, -n.supply[node])
		n.change(&n.supply[node], sent)
	}
	for ; sent < amount && n.next[node] < len(n.arcs[node]); n.next[node]++ {
		a := n.arcs[node][n.next[node]]
		if n.level[a.head] != n.level[node]+1 || n.room[a.id] == 0 {
			continue
		}
		if moved := n.push(int(a.head), min(amount-sent, n.room[a.id])); moved > 0 {
			n.change(&n.room[a.id], -moved)
			n.change(&n.room[a.id^1], moved)
			if sent += moved; sent == amount {
				break
			}
		}
	}
	return sent
}
