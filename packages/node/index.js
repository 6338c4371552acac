"use strict";

const path = require("node:path");

/** @type {typeof import("./index").getLoadablePath} */
function getLoadablePath() {
  return path.join(__dirname, "xpath.so");
}

/** @type {typeof import("./index").load} */
function load(db) {
  if (typeof db?.loadExtension !== "function") {
    throw new TypeError("xpathlite: this is no connection that can load extensions; use a Database of better-sqlite3");
  }
  try {
    db.loadExtension(getLoadablePath());
  } catch (cause) {
    const mismatch = platformMismatch();
    throw mismatch ? new Error(`xpathlite: ${mismatch}`, { cause }) : cause;
  }
}

/**
 * Says why this system cannot load the extension, if that is so. SQLite would only say that it finds no "xpath.so.so".
 * @returns {string | undefined}
 */
function platformMismatch() {
  /** @type {{ cpu: string[], config: { glibc: string } }} */
  const { cpu, config } = require(path.join(__dirname, "package.json"));
  if (process.platform !== "linux" || !cpu.includes(process.arch)) {
    return `this package is for linux on ${cpu.join()}, not ${process.platform} on ${process.arch}`;
  }
  const report = /** @type {{ header: { glibcVersionRuntime?: string } }} */ (process.report.getReport());
  const glibc = report.header.glibcVersionRuntime;
  if (!glibc || glibc.localeCompare(config.glibc, "en", { numeric: true }) < 0) {
    return `this package needs glibc ${config.glibc} or later, and this system has ${glibc ?? "another C library"}`;
  }
  return undefined;
}

// In this form, Node finds the names for `import { load }` too.
module.exports = { getLoadablePath, load };
