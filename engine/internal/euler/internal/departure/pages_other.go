//go:build !linux

package departure

func preferHugePages([]byte) {}
