package indexhook

// Frozen is the xmlindex.Option that sets xmlscan.Options.Frozen.
var Frozen any
