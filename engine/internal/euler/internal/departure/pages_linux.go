package departure

import "golang.org/x/sys/unix"

// preferHugePages saves page faults and address translations in large tables.
// It is only a hint, so a refusal does not matter.
func preferHugePages(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }
