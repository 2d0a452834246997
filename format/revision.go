package format

// A log or a map records the options with which its model was read, and that
// model's fingerprint. It must open for ever, also against a file that is read
// better today. So the recorded options name a revision of the readers, and
// wherever a file that an earlier revision accepted now gives another model, or
// an error, the reader asks [source.since] first.

import (
	"cmp"
	"encoding/json"
)

// The revisions of the readers.
const (
	// firstRevision is that of a record that names none.
	firstRevision = 1
	// secondRevision obeys the offsets and scales in comments, and takes more
	// files for what they are.
	secondRevision = 2
	newestRevision = secondRevision
)

// since reports whether the file is read by a revision or a later one.
func (s *source) since(revision int) bool {
	return cmp.Or(s.options.Revision, newestRevision) >= revision
}

// plainOptions are [Options] without their methods.
type plainOptions Options

// MarshalJSON names the revision, also when it is the newest.
func (o Options) MarshalJSON() ([]byte, error) {
	o.Revision = cmp.Or(o.Revision, newestRevision)
	return json.Marshal(plainOptions(o))
}

// UnmarshalJSON takes a record without a revision for one of the first.
func (o *Options) UnmarshalJSON(text []byte) error {
	o.Revision = firstRevision
	err := json.Unmarshal(text, (*plainOptions)(o))
	if o.Revision == newestRevision {
		o.Revision = 0
	}
	return err
}
