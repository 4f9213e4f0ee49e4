package flame

import "errors"

// ErrSingular is wrapped by the errors that report an exact zero on the diagonal of a triangular
// matrix or factor, or a Sylvester or Lyapunov equation that is singular to working precision.
// Package sylv, which does not scale, also wraps it when such an equation overflows.
var ErrSingular = errors.New("matrix is singular")
