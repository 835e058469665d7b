package main

import (
	"slices"
	"testing"

	"time"

	"github.com/mmkp/mmkp/cmd/mmkpbench/internal/console"
)

func TestFlagValuesAreReadOrRefused(t *testing.T) {
	for text, want := range map[string]int64{
		"512": 512, "7B": 7, "2k": 2048, "2 KiB": 2048, "2kb": 2000, "1.5G": 3 << 29, "0MiB": 0, "9999999T": 1 << 60,
		"": -1, "G": -1, "-1": -1, "1.2.3M": -1, "2X": -1,
	} {
		if got, err := parseBytes(text); (err != nil) != (want < 0) || err == nil && got != want {
			t.Errorf("the size %q is %d, %v; want %d", text, got, err, want)
		}
	}
	for text, want := range map[string]time.Duration{
		"1.5": 1500 * time.Millisecond, "2m": 2 * time.Minute, "0": 0, "-1": -1, "soon": -1,
	} {
		if got, err := parseDuration(text); (err != nil) != (want < 0) || err == nil && got != want {
			t.Errorf("the time %q is %s, %v; want %s", text, got, err, want)
		}
	}
	for text, want := range map[string][]int{"48, 1-3,2": {1, 2, 3, 48}, "0": nil, "3-1": nil, "1,": nil} {
		if got, _ := parseRanges(text); !slices.Equal(got, want) {
			t.Errorf("the list %q is %v, want %v", text, got, want)
		}
	}
}

func FuzzFlagValues(f *testing.F) {
	for _, text := range []string{"1-10,48", "1.5GiB", "2h", "1e400", "3/4"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if size, err := parseBytes(text); err == nil && size < 0 {
			t.Errorf("the size is %d", size)
		}
		if duration, err := parseDuration(text); err == nil && duration < 0 {
			t.Errorf("the time is %s", duration)
		}
		if numbers, err := parseRanges(text); err == nil {
			if again, err := parseRanges(console.Ranges(numbers)); err != nil || !slices.Equal(again, numbers) {
				t.Errorf("%s does not read back", console.Ranges(numbers))
			}
		}
	})
}
