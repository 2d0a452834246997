package bound

// Portable is a [Warm] that can go into a checkpoint. It is only ever a starting
// point, so no bound depends on it, and whoever cannot use it starts cold.
type Portable interface {
	Warm
	// Encode returns the state in a form that suits every processor, and names its layout first.
	Encode() []byte
}

// Saved is a [Portable] as it was read.
type Saved struct{ Data []byte }

// Bytes implements [Warm].
func (s *Saved) Bytes() int { return len(s.Data) }

// Encode implements [Portable].
func (s *Saved) Encode() []byte { return s.Data }
