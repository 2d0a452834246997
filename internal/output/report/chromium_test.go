package report_test

import (
	"bufio"
	"context"
	"encoding/json"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/testkit"
)

// tab drives a page of headless Chromium through its DevTools pipe.
type tab struct {
	t       *testing.T
	in      *os.File
	out     *bufio.Reader
	calls   int
	session string
	// problems are the page's exceptions and console errors, and its requests for anything but itself.
	problems []string
}

func openTab(t *testing.T) *tab {
	if runtime.GOOS == "windows" {
		t.Skip("needs pipes as extra files")
	}
	program := testkit.Tool(t, "chromium")
	profile, err := os.MkdirTemp("", "chromium")
	require.NoError(t, err)
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--remote-debugging-pipe", "--user-data-dir=" + profile, "about:blank",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium does not start as root otherwise
	}
	commands, in, err := os.Pipe()
	require.NoError(t, err)
	out, replies, err := os.Pipe()
	require.NoError(t, err)
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.ExtraFiles = []*os.File{commands, replies}
	require.NoError(t, cmd.Start())
	commands.Close()
	replies.Close()
	t.Cleanup(func() {
		in.Close() // Chromium exits when its pipe closes
		_ = cmd.Wait()
		cancel()
		out.Close()
		os.RemoveAll(profile)
	})
	b := &tab{t: t, in: in, out: bufio.NewReader(out)}
	var reply struct{ TargetID, SessionID string }
	b.call("Target.createTarget", object{"url": "about:blank"}, &reply)
	b.call("Target.attachToTarget", object{"targetId": reply.TargetID, "flatten": true}, &reply)
	b.session = reply.SessionID
	for _, domain := range []string{"Page", "Runtime", "Log", "Network"} {
		b.call(domain+".enable", object{}, nil)
	}
	return b
}

type object = map[string]any

type message struct {
	ID                    int
	Method                string
	Params, Result, Error json.RawMessage
}

// await reads messages up to the one that is wanted.
func (b *tab) await(wanted func(message) bool) message {
	for {
		text, err := b.out.ReadBytes(0)
		require.NoError(b.t, err)
		var m message
		require.NoError(b.t, json.Unmarshal(text[:len(text)-1], &m))
		switch m.Method {
		case "Runtime.exceptionThrown", "Log.entryAdded", "Page.javascriptDialogOpening":
			b.problems = append(b.problems, string(m.Params))
		case "Network.requestWillBeSent":
			var request struct{ Type string }
			if json.Unmarshal(m.Params, &request); request.Type != "Document" {
				b.problems = append(b.problems, string(m.Params))
			}
		}
		if wanted(m) {
			return m
		}
	}
}

func (b *tab) send(method string, params object) {
	b.calls++
	request := object{"id": b.calls, "method": method, "params": params}
	if b.session != "" {
		request["sessionId"] = b.session
	}
	text, err := json.Marshal(request)
	require.NoError(b.t, err)
	_, err = b.in.Write(append(text, 0))
	require.NoError(b.t, err)
}

func (b *tab) call(method string, params object, result any) {
	b.send(method, params)
	m := b.await(func(m message) bool { return m.ID == b.calls })
	require.Empty(b.t, string(m.Error))
	if result != nil {
		require.NoError(b.t, json.Unmarshal(m.Result, result))
	}
}

// eval returns the value of an expression, once it has settled.
func eval[T any](b *tab, expression string) T {
	b.t.Helper()
	var reply struct {
		Result           struct{ Value T }
		ExceptionDetails json.RawMessage
	}
	b.call("Runtime.evaluate", object{"expression": expression, "awaitPromise": true, "returnByValue": true}, &reply)
	require.Empty(b.t, string(reply.ExceptionDetails), b.problems)
	return reply.Result.Value
}

// until waits for a condition on the page.
func (b *tab) until(condition string) {
	b.t.Helper()
	eval[bool](b, `(async () => {
		for (const end = Date.now() + 60000; !(`+condition+`); await new Promise(go => setTimeout(go, 2)))
			if (Date.now() > end) throw new Error('the page never got there');
		return true;
	})()`)
}

func (b *tab) load(page []byte) {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "report.html")
	require.NoError(b.t, os.WriteFile(path, page, 0o600))
	b.send("Page.navigate", object{"url": (&url.URL{Scheme: "file", Path: path}).String()})
	b.await(func(m message) bool { return m.Method == "Page.loadEventFired" })
	b.until(`document.body?.dataset.ready`)
}

func (b *tab) texts(selector string) []string {
	b.t.Helper()
	return eval[[]string](b, `[...document.querySelectorAll('`+selector+`')].map(node => node.textContent)`)
}

// search replaces the text of the search box, as typing would.
func (b *tab) search(text string) {
	eval[any](b, `document.getElementById('search').focus(), document.getElementById('search').select()`)
	b.call("Input.insertText", object{"text": text}, nil)
}

// open clicks something that replaces the derivation, and waits for that.
func (b *tab) open(selector string) {
	b.t.Helper()
	eval[any](b, `window.shown = document.querySelector('#derivation > *'), document.querySelector('`+selector+`').click()`)
	b.until(`!window.shown.isConnected`)
}
