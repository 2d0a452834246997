package bnb

import "time"

const (
	progressEvery = 200 * time.Millisecond
	historyLimit  = 1024
)

// monitor adds up the values and bounds of the components, and keeps their history.
type monitor struct {
	began   time.Time
	now     Snapshot
	missing int // components without a feasible point
	history []Snapshot
	spacing time.Duration // the least time between two entries for the bound alone
}

func (m *monitor) snapshot() Snapshot {
	s := m.now
	if s.Elapsed, s.Found = time.Since(m.began), m.missing == 0; !s.Found {
		s.Value = 0
	}
	return s
}

// record adds the present state to the history, or replaces an entry that is
// too close to the one before it.
func (m *monitor) record() {
	s := m.snapshot()
	if k := len(m.history); k >= 2 && m.history[k-1].Value == m.history[k-2].Value &&
		m.history[k-1].Elapsed-m.history[k-2].Elapsed < m.spacing {
		m.history = m.history[:k-1]
	}
	if len(m.history) == historyLimit {
		for k := range historyLimit / 2 {
			m.history[k] = m.history[2*k]
		}
		m.history, m.spacing = m.history[:historyLimit/2], 2*s.Elapsed/historyLimit
	}
	m.history = append(m.history, s)
}
