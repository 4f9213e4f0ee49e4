// Probe is the program that the tuner builds for each value of a constant.
// It prints a constant.Measurement as JSON.
package main

import (
	"encoding/json"
	"log"
	"os"
	"time"

	"github.com/goflame/goflame/bench/internal/constant"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 || constant.Named(os.Args[1]) == nil {
		log.Fatal("usage: probe CONSTANT BURST")
	}
	burst, err := time.ParseDuration(os.Args[2])
	if err == nil {
		err = json.NewEncoder(os.Stdout).Encode(constant.Named(os.Args[1]).Measure(burst))
	}
	if err != nil {
		log.Fatal(err)
	}
}
