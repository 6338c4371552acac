package syntax_test

import (
	"github.com/xpathlite/xpathlite/internal/xpath/functions"
	"github.com/xpathlite/xpathlite/internal/xpath/syntax"
)

func init() { syntax.TestLibrary = functions.Library }
