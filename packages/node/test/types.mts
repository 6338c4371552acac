// This must type-check against the installed package, both as an ES module and, copied to types.cts, as CommonJS.
import Database from "better-sqlite3";
import { getLoadablePath, load } from "xpathlite";

load(new Database(":memory:"));
getLoadablePath() satisfies string;
// @ts-expect-error A path is no connection.
load("shop.db");
