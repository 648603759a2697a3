package job

import (
	"context"
	"errors"
)

func (j *job) drc(context.Context) (product, error) { return product{}, errors.ErrUnsupported }
