/** An SQLite connection that can load extensions, such as a `Database` of better-sqlite3. */
export interface Connection {
  loadExtension(path: string): unknown;
}

/**
 * Returns the absolute path of the extension's shared library, which any SQLite host can load.
 *
 * @throws If the package has no library for this platform.
 */
export function getLoadablePath(): string;

/**
 * Adds ulev's SQL functions to a connection.
 *
 * @throws If the package has no library for this platform, or the connection refuses to load it.
 */
export function load(db: Connection): void;
