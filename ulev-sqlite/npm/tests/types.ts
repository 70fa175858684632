// tsc checks this file twice: as an ES module, and as CommonJS.

import Database from "better-sqlite3";
import { type Connection, getLoadablePath, load } from "ulev-sqlite";

const db: Connection = new Database(":memory:");
load(db);
const path: string = getLoadablePath();

// @ts-expect-error A file name is not a connection.
load(path);
// @ts-expect-error The path is not a number.
const count: number = getLoadablePath();
