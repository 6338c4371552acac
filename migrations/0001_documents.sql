-- The store: one row for each named document.
--
-- The savepoint makes the file atomic under the sqlite3 shell's .read, and nests
-- inside the transaction of the Go migrator. Running it again changes nothing.
SAVEPOINT xpathlite_migration;

-- The migrations that have run. user_version belongs to the application.
CREATE TABLE IF NOT EXISTS xpathlite_migrations (
    version INTEGER PRIMARY KEY
);

-- doc comes last, so that SQLite reads the other columns without passing it.
CREATE TABLE IF NOT EXISTS xml_documents (
    id   INTEGER PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    doc  BLOB NOT NULL
);

INSERT OR IGNORE INTO xpathlite_migrations (version) VALUES (1);

RELEASE xpathlite_migration;
