package xmlindex

import (
	"io"

	"github.com/xpathlite/xpathlite/internal/fault"
	"github.com/xpathlite/xpathlite/internal/index/build"
	"github.com/xpathlite/xpathlite/internal/index/format"
	"github.com/xpathlite/xpathlite/internal/indexhook"
)

func init() {
	indexhook.BuildForOneQuery = buildForOneQuery
	indexhook.Paged = Option(func(s *settings) { s.paged = true })
	indexhook.Uncompressed = Option(func(s *settings) { s.throwaway = true })
	indexhook.Frozen = Option(func(s *settings) { s.scan.Frozen = true })
}

func buildForOneQuery(r io.Reader, options any) (_ *build.Parts, err error) {
	s := newSettings(options.([]Option))
	defer fault.Recover(&err)
	var w indexer
	w.start(s)
	// Each takes longer to write than a query takes without it.
	w.builder.Throwaway(format.SummarySection, format.ValuesSection)
	if err := s.read(r, &w); err != nil {
		return nil, err
	}
	return w.builder.FinishParts(), nil
}
