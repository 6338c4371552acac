package storage

import "github.com/xpathlite/xpathlite/internal/shadow"

// A table is the SQL for one place where documents are kept. ?1 is the name of a document.
type table struct {
	// collection is the quoted name of the virtual table, or "" for xml_documents.
	collection string
	// lock is an ordinary table, to be read for the sake of the read lock.
	lock string
	// entries has the columns id, name and size, and reads no index.
	entries string
	// one is a row whose column node is the document, for the SQL functions.
	one string

	// put keeps the id of a replaced document, so that rows that refer to it still do.
	put, remove, selectID, selectIndex string
}

// smallIndex is the size up to which copying an index costs less than opening
// it in place. That also keeps it out of the cache of large ones.
const smallIndex = "16384"

var documentsTable = &table{
	lock:        `xml_documents`,
	entries:     `(SELECT rowid AS id, name, length(doc) AS size FROM xml_documents)`,
	one:         `(SELECT coalesce((SELECT doc FROM xml_documents WHERE name = ?1 AND length(doc) <= ` + smallIndex + `), xml_doc(?1)) AS node)`,
	put:         `INSERT INTO xml_documents (name, doc) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET doc = excluded.doc`,
	remove:      `DELETE FROM xml_documents WHERE name = ?`,
	selectID:    `SELECT rowid FROM xml_documents WHERE name = ?`,
	selectIndex: `SELECT doc FROM xml_documents WHERE name = ?`,
}

func collectionTable(name string) *table {
	c := shadow.Collection(name)
	return &table{
		collection:  c.Table(),
		lock:        c.Docs(),
		entries:     `(SELECT id, name, 0 AS size FROM ` + c.Entries() + `)`,
		one:         c.Document(),
		put:         `INSERT OR REPLACE INTO ` + c.Table() + ` (rowid, name, xml) VALUES (` + c.ID() + `, ?1, ?2)`,
		remove:      `DELETE FROM ` + c.Table() + ` WHERE rowid = ` + c.ID(),
		selectID:    `SELECT id FROM ` + c.Docs() + ` WHERE id = ` + c.ID(),
		selectIndex: `SELECT xml_index(node) FROM ` + c.Document(),
	}
}
