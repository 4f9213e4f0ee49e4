package flame

import "errors"

// ErrSingular is wrapped by the errors that report an exact zero on the
// diagonal of a triangular matrix or factor.
var ErrSingular = errors.New("matrix is singular")
