package sdp

// A warm state in a checkpoint. Deep in a tree it has the cuts of many ancestors,
// which a cold start takes several times a node's work to find again.
//
// Any cut with an odd number of members holds, and so does any product of a row, so a
// state from elsewhere needs only its indices and the signs of its multipliers checked.

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/numeric/dense"
	"uqp-presolve.example/uqp/model"
)

const (
	// layout changes with the encoding. States in an older one are then ignored.
	layout = "sdp1"
	// An entry of V is saved as a multiple of 1 / entrySteps, which is finer than the noise of a round.
	entrySteps = 127
)

type savedHeader struct {
	Vertices, Rank, Cuts, Links uint32
	Scale                       float64
}

type savedLink struct {
	Source int32
	By     int16
	Force  float32
}

// Encode implements [bound.Portable].
func (w *warm) Encode() []byte {
	out := bytes.NewBufferString(layout)
	write := func(value any) { _ = binary.Write(out, binary.LittleEndian, value) } // all are of fixed size
	write(savedHeader{uint32(len(w.vars)), uint32(w.rank), uint32(len(w.cuts)), uint32(len(w.links)), w.scale})
	write(w.vars)
	write(w.y[:len(w.vars)])
	write(w.ease[:len(w.vars)])
	for _, entry := range w.v {
		out.WriteByte(byte(int8(math.Round(float64(max(-1, min(entry, 1))) * entrySteps))))
	}
	for _, l := range w.links {
		write(savedLink{l.source, int16(l.by), l.force})
	}
	data := out.Bytes()
	for _, c := range w.cuts {
		data = binary.LittleEndian.AppendUint32(append(data, byte(c.size)), math.Float32bits(c.force))
		for _, m := range c.members[:c.size] {
			data = binary.LittleEndian.AppendUint16(data, uint16(m))
		}
	}
	return data
}

// warmOf returns the state that a node starts from, or nil.
func (s *Solver) warmOf(node *bound.Node) *warm {
	saved, ok := node.Warm.(*bound.Saved)
	if !ok {
		from, _ := node.Warm.(*warm)
		return from
	}
	if from := decode(saved.Data); from != nil && s.suits(from) {
		return from
	}
	return nil
}

// decode returns nil for data in another layout, or of the wrong length.
func decode(data []byte) *warm {
	data, ok := bytes.CutPrefix(data, []byte(layout))
	in := bytes.NewBuffer(data)
	read := func(value any) { ok = ok && binary.Read(in, binary.LittleEndian, value) == nil }
	var h savedHeader
	read(&h)
	if !ok || h.Vertices > MaxVariables+1 || !slices.Contains(dense.Ranks(), int(h.Rank)) || int64(max(h.Cuts, h.Links)) > int64(len(data)) {
		return nil
	}
	w := &warm{
		vars: make([]model.Var, h.Vertices), rank: int(h.Rank), scale: h.Scale,
		y: make([]float32, h.Vertices), ease: make([]float32, h.Vertices), cuts: make([]cut, h.Cuts),
	}
	entries, links := make([]int8, h.Vertices*h.Rank), make([]savedLink, h.Links)
	for _, value := range []any{w.vars, w.y, w.ease, entries, links} {
		read(value)
	}
	w.v = arrays.Map(entries, func(entry int8) float32 { return float32(entry) / entrySteps })
	w.links = arrays.Map(links, func(l savedLink) link { return link{l.Source, signed(l.By), l.Force} })
	if !ok || !decodeCuts(in.Bytes(), w.cuts) {
		return nil
	}
	return w
}

func decodeCuts(data []byte, cuts []cut) bool {
	const membersAt = 5 // after the size and the multiplier
	for k := range cuts {
		if len(data) == 0 || data[0] > largestCut || len(data) < membersAt+2*int(data[0]) {
			return false
		}
		c := &cuts[k]
		c.size, c.force = int16(data[0]), math.Float32frombits(binary.LittleEndian.Uint32(data[1:]))
		for i := range c.size {
			c.members[i] = signed(binary.LittleEndian.Uint16(data[membersAt+2*i:]))
		}
		data = data[membersAt+2*c.size:]
	}
	return len(data) == 0
}

// suits reports whether a decoded state can be one of this model.
func (s *Solver) suits(w *warm) bool {
	const huge = 1e12 // no multiplier comes near it, and its square is still a float32
	moderate := func(value float32) bool { return -huge < value && value < huge }
	stray := func(m signed) bool { return m < 0 || int(m.vertex()) >= len(w.vars) }
	ok := w.scale > 0 && !math.IsInf(w.scale, 1)
	for u, v := range w.vars {
		ok = ok && v >= model.One && int(v) < s.model.Len() && moderate(w.y[u]) && w.ease[u] > 1/huge && moderate(w.ease[u])
	}
	for _, c := range w.cuts {
		ok = ok && c.size%2 == 1 && c.force >= 0 && moderate(c.force) && !slices.ContainsFunc(c.members[:c.size], stray)
	}
	for _, l := range w.links {
		switch source := int(l.source); {
		case source < 0 || source >= len(s.linear)+len(s.quadratic) || stray(l.by) || !moderate(l.force):
			return false
		case source < len(s.linear):
			ok = ok && (l.force >= 0 || s.linear[source].equality)
		default:
			ok = ok && (l.force >= 0 || s.quadratic[source-len(s.linear)].equality)
		}
	}
	return ok
}
