package unpack

import (
	"bufio"
	"bytes"
	"io"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/testkit"
)

func unpacked(data []byte) (string, error) {
	r, err := Open(bufio.NewReader(bytes.NewReader(data)))
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(r)
	return string(text), err
}

func TestTheRealPackers(t *testing.T) {
	text := strings.Repeat("1 2 3\n4 5 6\n", 20)
	for _, tool := range []string{"gzip", "xz", "bzip2", "zstd"} {
		t.Run(tool, func(t *testing.T) {
			command := exec.CommandContext(t.Context(), testkit.Tool(t, tool), "-c", "-1")
			command.Stdin = strings.NewReader(text)
			data, err := command.Output()
			require.NoError(t, err)
			got, err := unpacked(bytes.Repeat(data, 2))
			require.NoError(t, err)
			require.Equal(t, text+text, got)
			for cut := HeadSize; cut < len(data); cut++ {
				got, err = unpacked(data[:cut])
				require.ErrorContains(t, err, "damaged "+tool, "cut at %d of %d gave %d bytes", cut, len(data), len(got))
			}
		})
	}
}

func TestPlainTextIsLeftAlone(t *testing.T) {
	r, err := Open(bufio.NewReader(strings.NewReader("BZh9 is a title\n")))
	require.NoError(t, err)
	require.Nil(t, r)
}

func TestExpansionIsLimited(t *testing.T) {
	bomb := &reader{plain: counter{count: freeSize + 1}, packed: counter{count: freeSize / 1000}}
	_, err := bomb.Read(make([]byte, 1))
	require.ErrorContains(t, err, "limit")
}
