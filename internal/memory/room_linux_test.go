package memory

import (
	"syscall"
	"testing"
)

func TestALimitOnDataBoundsTheRoom(t *testing.T) {
	var before syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_DATA, &before); err != nil {
		t.Fatal(err)
	}
	limit := min(before.Cur, 1<<46)
	if err := syscall.Setrlimit(syscall.RLIMIT_DATA, &syscall.Rlimit{Cur: limit, Max: before.Max}); err != nil {
		t.Skip(err)
	}
	defer func() { _ = syscall.Setrlimit(syscall.RLIMIT_DATA, &before) }()
	if room := processRoom(); room <= 0 || room > int64(limit) || Room() > room {
		t.Fatal(room, Room())
	}
}
