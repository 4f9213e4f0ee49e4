package constant

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

// A Candidate is the path of a probe that was built with one value of a constant.
type Candidate string

// Build builds the probe of the checkout at root into dir, as if its source had the given value. It leaves the checkout alone.
func (s *Source) Build(root, dir string, value int) (Candidate, error) {
	stem := filepath.Join(dir, fmt.Sprint(value))
	overlay, err := json.Marshal(map[string]map[string]string{"Replace": {s.Path: stem + ".go"}})
	if err = errors.Join(err, os.WriteFile(stem+".go", s.With(value), 0o666), os.WriteFile(stem+".json", overlay, 0o666)); err != nil {
		return "", err
	}
	build := exec.Command("go", "build", "-buildvcs=false", "-overlay", stem+".json", "-o", stem+".exe", "./bench/internal/constant/probe")
	build.Dir = root
	if out, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, out)
	}
	return Candidate(stem + ".exe"), nil
}

// Measure is [Constant.Measure] in a new process, on the named instruction set.
// Each process places its memory afresh, so luck in that shows as scatter.
func (program Candidate) Measure(c *Constant, isa string, burst time.Duration) (m Measurement, err error) {
	probe := exec.Command(string(program), c.Name, burst.String())
	probe.Env, probe.Stderr = append(os.Environ(), "GOFLAME_ISA="+isa), os.Stderr
	out, err := probe.Output()
	if err != nil {
		return m, err
	}
	err = json.Unmarshal(out, &m)
	return m, err
}
