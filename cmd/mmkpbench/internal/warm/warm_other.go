//go:build !linux

package warm

func growOnHugePages() {}
