package atomicfile

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
)

func text(content string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}
}

// start moves to a folder that holds the file "old".
func start(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("old", []byte("before"), 0o600))
}

func requireFiles(t *testing.T, want map[string]string) {
	t.Helper()
	entries, err := os.ReadDir(".")
	require.NoError(t, err)
	got := map[string]string{}
	for _, entry := range entries {
		content, _ := os.ReadFile(entry.Name())
		got[entry.Name()] = string(content)
	}
	require.Equal(t, want, got)
}

func needUnix(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs links, modes and devices")
	}
}

func TestCommitWritesAll(t *testing.T) {
	start(t)
	s := New()
	require.NoError(t, s.Check("old", "", "new"))
	requireFiles(t, map[string]string{"old": "before"})
	require.NoError(t, s.Write("old", text("a")))
	require.NoError(t, s.Write("new", text("b")))
	require.NoFileExists(t, "new")
	require.NoError(t, s.Commit())
	requireFiles(t, map[string]string{"old": "a", "new": "b"})
}

func TestFailedWriteLeavesNothing(t *testing.T) {
	start(t)
	s, broken := New(), errors.New("broken")
	require.NoError(t, s.Write("new", text("a")))
	require.ErrorIs(t, s.Write("old", func(io.Writer) error { return broken }), broken)
	s.Discard()
	requireFiles(t, map[string]string{"old": "before"})
}

func TestFailedRenameUndoesTheOthers(t *testing.T) {
	start(t)
	s := New()
	for _, path := range []string{"old", "new", "blocked"} {
		require.NoError(t, s.Write(path, text("a")))
	}
	require.NoError(t, os.Mkdir("blocked", 0o700))
	require.ErrorContains(t, s.Commit(), "blocked: ")
	requireFiles(t, map[string]string{"old": "before", "blocked": ""})
}

func TestRefusals(t *testing.T) {
	needUnix(t)
	start(t)
	require.NoError(t, os.Symlink("old", "soft"))
	require.NoError(t, os.Link("old", "hard"))
	require.NoError(t, os.Symlink("loop", "loop"))
	require.NoError(t, os.WriteFile("locked", nil, 0o400))
	for path, cause := range map[string]string{
		"old": "overwrite an input", "./old": "overwrite an input", "soft": "overwrite an input", "hard": "overwrite an input",
		".": "is a directory", "missing/file": "no such file", "locked": "read-only", "loop": "links",
	} {
		require.ErrorContains(t, New("soft").Check(path), cause, path)
	}
	require.ErrorContains(t, New().Check("old", "soft"), "same file")
	require.ErrorContains(t, New().Check("new", "./new"), "same file")
}

func TestLinksAndModesSurvive(t *testing.T) {
	needUnix(t)
	start(t)
	require.NoError(t, os.Symlink("old", "soft"))
	require.NoError(t, os.Symlink("new", "dangling"))
	s := New()
	require.NoError(t, s.Write("soft", text("a")))
	require.NoError(t, s.Write("dangling", text("b")))
	require.NoError(t, s.Commit())
	requireFiles(t, map[string]string{"old": "a", "soft": "a", "new": "b", "dangling": "b"})
	info, err := os.Stat("old")
	require.NoError(t, err)
	require.Equal(t, os.FileMode(0o600), info.Mode())
}

func TestGzip(t *testing.T) {
	start(t)
	s := New()
	require.NoError(t, s.Write("a.lp.gz", text("content")))
	require.NoError(t, s.Commit())
	f, err := os.Open("a.lp.gz")
	require.NoError(t, err)
	defer f.Close()
	r, err := gzip.NewReader(f)
	require.NoError(t, err)
	content, err := io.ReadAll(r)
	require.NoError(t, err)
	require.Equal(t, "content", string(content))
}

func TestPipe(t *testing.T) {
	needUnix(t)
	r, w, err := os.Pipe()
	require.NoError(t, err)
	defer r.Close()
	s := New()
	require.NoError(t, s.Write(fmt.Sprint("/dev/fd/", w.Fd()), text("content")))
	require.NoError(t, s.Commit())
	w.Close()
	content, err := io.ReadAll(r)
	require.NoError(t, err)
	require.Equal(t, "content", string(content))
}

func TestRedirectedStandardOutputIsNotReplaced(t *testing.T) {
	start(t)
	f, err := os.OpenFile("old", os.O_WRONLY|os.O_APPEND, 0)
	require.NoError(t, err)
	defer f.Close()
	defer func(saved *os.File) { os.Stdout = saved }(os.Stdout)
	os.Stdout = f
	s := New()
	require.NoError(t, s.Write("old", text(" a")))
	require.NoError(t, s.Write("-", text(" b")))
	require.NoError(t, s.Commit())
	requireFiles(t, map[string]string{"old": "before a b"})
}

func TestAbortDuringAWriteLeavesNothing(t *testing.T) {
	folder := t.TempDir()
	s := New()
	defer s.Discard()
	require.NoError(t, s.Write(filepath.Join(folder, "first"), func(io.Writer) error { return nil }))
	left := -1
	_ = s.Write(filepath.Join(folder, "second"), func(io.Writer) error {
		Abort(func() {
			entries, _ := os.ReadDir(folder)
			left = len(entries)
		})
		return nil
	})
	require.Zero(t, left)
}
