/** A connection that loads extensions at once, such as a `Database` of better-sqlite3. */
export interface Connection {
  loadExtension(path: string): unknown;
}

/** Returns the path of the loadable extension. */
export function getLoadablePath(): string;

/** Adds xpathlite's SQL functions to a connection. Throws if its SQLite cannot load extensions, or is older than 3.40. */
export function load(db: Connection): void;
