package main

import (
	"fmt"
	"os"
)

func main() { fmt.Println(float64(len(os.Args))) }
