package race

import (
	"strings"
	"testing"
)

func TestRunningOn(t *testing.T) {
	rest := strings.Repeat(" 0", 35) + " 7 0 0\n"
	if processor, ok := runningOn([]byte("12 (a) S (b) R" + rest)); !ok || processor != 7 {
		t.Errorf("got %d, %v; want 7", processor, ok)
	}
	for _, stat := range []string{"12 (bench) S" + rest, "12 (bench) R 1", ""} {
		if _, ok := runningOn([]byte(stat)); ok {
			t.Errorf("%q counts as running", stat)
		}
	}
}
