//go:build !linux

package warm

// Expect does nothing on this system.
func Expect(string) {}
