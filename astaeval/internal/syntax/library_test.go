package syntax_test

import (
	"github.com/xpathlite/xpathlite/astaeval/internal/functions"
	"github.com/xpathlite/xpathlite/astaeval/internal/syntax"
)

func init() { syntax.TestLibrary = functions.Library }
