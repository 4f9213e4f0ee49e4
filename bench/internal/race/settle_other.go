//go:build !linux

package race

import "time"

// Settle cannot see the process's threads here, so it waits for longer than any entrant's may spin.
func Settle() { time.Sleep(15 * time.Millisecond) }
