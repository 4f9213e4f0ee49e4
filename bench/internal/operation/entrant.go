package operation

import "time"

// An Entrant is one way to carry out an operation.
type Entrant struct {
	Name  string
	Flops string // a variant's exact cost
	Run   func(*Operands)
	// Time, if set, is timed in the place of Run. It makes a batch of calls, and says how long they took.
	Time func(Batch) time.Duration
	// Host, if set, prepares a thread for the entrant, and makes the calls on it.
	Host func(calls func())
}

// A Batch is the calls between two readings of the clock. They share A and B.
type Batch struct {
	Calls []Operands
	// X holds the X of every call, Stride elements apart.
	X      []float64
	Stride int
}

func (e *Entrant) time(b Batch) time.Duration {
	if e.Time != nil {
		return e.Time(b)
	}
	run := e.Run
	start := time.Now()
	for i := range b.Calls {
		run(&b.Calls[i])
	}
	return time.Since(start)
}

func (e *Entrant) host(calls func()) {
	if e.Host != nil {
		e.Host(calls)
	} else {
		calls()
	}
}
