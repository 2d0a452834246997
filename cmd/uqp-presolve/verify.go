package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/format"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

type verifyFlags struct {
	readFlags
	outputFlags
	mapPath string
}

func verifyCommand() *cobra.Command {
	var f verifyFlags
	cmd := &cobra.Command{
		Use:     "verify MODEL LOG [PROOF...]",
		Short:   "Check a derivation log or a proof, independently and in exact arithmetic",
		Example: "  uqp-presolve model.txt --log model.log && uqp-presolve verify model.txt model.log",
		Args: func(cmd *cobra.Command, args []string) error {
			return arguments("MODEL", "LOG")(cmd, args[:min(len(args), 2)])
		},
		PreRunE: func(*cobra.Command, []string) error { return f.validate() },
		RunE:    action(f.run),
	}
	f.readFlags.add(cmd)
	f.outputFlags.add(cmd)
	cmd.Flags().StringVar(&f.mapPath, "map", "", "also check that the log leads to the map in `FILE`")
	return cmd
}

// verified is all that a verification has to report.
type verified struct {
	*input
	proof.Outcome
	keepAll bool // the log's header says so
	withMap bool
}

func (f *verifyFlags) run(cmd *cobra.Command, args []string) error {
	v := &verified{withMap: f.mapPath != ""}
	var back *uqp.Map
	if v.withMap {
		var err error
		back, err = load(cmd, f.mapPath, uqp.ReadMap)
		if err != nil {
			return err
		}
	}
	err := withUnzipped(cmd, args[1], func(r io.Reader, name string) error {
		log, err := proof.NewReader(r, name)
		if err != nil {
			return err
		}
		var recorded format.Options
		if reading := log.Header.Reading; reading != nil {
			if err := json.Unmarshal(reading, &recorded); err != nil {
				return fmt.Errorf("%s:1: the header's reading is damaged: %w", name, err)
			}
		}
		f.inherit(recorded)
		if v.input, err = f.read(cmd, args[0]); err != nil {
			return fmt.Errorf("%w (it was read as %s records; was that log made for another model?)", err, name)
		}
		v.keepAll = log.Header.KeepAll
		for _, path := range args[2:] {
			if absent(path) && path != "-" {
				return fmt.Errorf("%s: no such file or directory", path)
			}
			later := &lazyFile{cmd: cmd, path: path}
			defer later.close()
			log.Continue(later, path)
		}
		if progress := newProgressLine(cmd.ErrOrStderr(), f.quiet); progress != nil {
			defer progress.follow(log)()
		}
		v.Outcome, err = uqp.Verify(cmd.Context(), v.Model, log, back)
		if errors.Is(err, proof.ErrMap) {
			return fmt.Errorf("%s: %w", f.mapPath, err)
		}
		return err
	})
	if err != nil {
		return err
	}
	return f.print(cmd, v)
}

// follow shows how far a log has been read, until the function that it returns is called. It goes by the clock, since one step may take minutes.
func (p *progressLine) follow(log *proof.Reader) (stop func()) {
	var steps atomic.Int64
	var showing sync.WaitGroup
	log.Progress = steps.Store
	began, done := time.Now(), make(chan struct{})
	showing.Go(func() {
		defer p.clear()
		for {
			select {
			case <-done:
				return
			case <-time.After(progressEvery):
				p.show("%s  %s steps of the search", duration(time.Since(began)), count(int(steps.Load())))
			}
		}
	})
	return func() {
		close(done)
		showing.Wait()
	}
}

// lazyFile opens a file at the first read, since a search may have more parts than files can be open.
type lazyFile struct {
	cmd  *cobra.Command
	path string
	pipe *io.PipeReader
}

func (f *lazyFile) Read(p []byte) (int, error) {
	if f.pipe == nil {
		var out *io.PipeWriter
		f.pipe, out = io.Pipe()
		go func() {
			out.CloseWithError(withUnzipped(f.cmd, f.path, func(r io.Reader, _ string) error {
				_, err := io.Copy(out, r)
				return err
			}))
		}()
	}
	return f.pipe.Read(p)
}

func (f *lazyFile) close() {
	if f.pipe != nil {
		f.pipe.Close()
	}
}

// searchVerdict is the verdict on a proof that covers a search.
func (v *verified) searchVerdict() string {
	text := "Verified: " + counted(v.Steps, "step") + " of presolve and " + count(int(v.Searched.Steps)) + " of the search, which prove "
	extremum := map[bool]string{false: "minimum", true: "maximum"}[v.Scale.Maximize()]
	switch {
	case v.Infeasible:
		text += "the model infeasible"
	case v.Optimum != nil:
		text += "the " + extremum + " " + model.Spell(v.Optimum) + toWithin(v.Loss)
	case v.Searched.Best != nil:
		text += "no optimum, but that the " + extremum + " is between the bound " + model.Spell(v.Searched.Bound) + " and the value " + model.Spell(v.Searched.Best)
	default:
		text += "no optimum, but the bound " + model.Spell(v.Searched.Bound) + " on the " + extremum
	}
	if v.Searched.CoversRewriting {
		text += "; the rewriting is checked too"
	} else if v.Rewriting != nil {
		text += "; that is of the rewritten model, since the rewriting is beyond the checker"
	}
	if v.withMap {
		text += "; the map follows from them"
	}
	return text + v.withinTolerance()
}

func (o *object) searched(m *model.Model, s *proof.Searched) {
	if s == nil {
		return
	}
	o.set("search_steps", s.Steps)
	if m.Rewriting != nil {
		o.set("rewriting_verified", s.CoversRewriting)
	}
	if s.Bound != nil {
		o.set("bound", number(s.Bound))
	}
	if s.Best != nil {
		o.set("best", number(s.Best))
	}
}
