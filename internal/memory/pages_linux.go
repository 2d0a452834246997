package memory

import "golang.org/x/sys/unix"

// useHugePages takes memory that is all zeros. It gives up the small pages that it
// may have already, which read as zeros again. A refusal only costs speed.
func useHugePages(zeros []byte) {
	if unix.Madvise(zeros, unix.MADV_HUGEPAGE) == nil {
		_ = unix.Madvise(zeros, unix.MADV_DONTNEED)
	}
}
