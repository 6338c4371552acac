package xmlindex

import "github.com/xpathlite/xpathlite/internal/indexhook"

func init() { indexhook.Frozen = Option(func(s *settings) { s.scan.Frozen = true }) }
