package storage

// NewOnCollection is Store.Collection without its read, for tests that hold a lock.
func NewOnCollection(db DB, name string) *Store { return &Store{db: db, table: collectionTable(name)} }
