package invariant

import (
	"github.com/goflame/goflame/derive/internal/engine/algebra"
)

// A swap is the tasks that apply a part of the pivots to a part of the columns.
type swap struct {
	cell  algebra.Cell
	tasks TaskSet
}

// addSwaps adds the tasks of a permutation, which has a factor for each part of the pivots. The job
// on the diagonal chooses that factor, and is not done until the finished columns have it. Applying it
// to later columns is a task, which the work on them needs from those rows down.
func (g *Graph) addSwaps(p *algebra.Problem) {
	for _, job := range g.Jobs {
		cell := job.Cells()[0]
		tasks := g.tasksOf(func(c algebra.Cell) bool { return c.Rows == cell.Rows && c.Cols == cell.Rows })
		if cell.Cols > cell.Rows {
			tasks = g.add(tasks)
			waiting := g.tasksOf(func(c algebra.Cell) bool { return c.Cols == cell.Cols && c.Rows >= cell.Rows })
			for i := range g.Needs {
				if waiting.Has(1 << i) {
					g.Needs[i] |= tasks
				}
			}
		}
		g.swaps = append(g.swaps, swap{p.Swap(cell.Rows, cell.Cols), tasks})
	}
}

// tasksOf returns the tasks that compute the chosen cells.
func (g *Graph) tasksOf(chosen func(algebra.Cell) bool) (tasks TaskSet) {
	for _, job := range g.Jobs {
		if chosen(job.Cells()[0]) {
			tasks |= job.Tasks
		}
	}
	return tasks
}
