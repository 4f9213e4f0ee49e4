package main

import (
	"fmt"
	"os"

	"github.com/goflame/goflame/flame/poly"
)

func main() { fmt.Println(poly.Eval(make([]float64, len(os.Args)), 2)) }
