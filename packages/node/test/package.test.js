// These tests run in a project that has installed the package; see .ci/packages.
"use strict";

const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { test } = require("node:test");
const { Worker } = require("node:worker_threads");

const Database = require("better-sqlite3");
const xpathlite = require("xpathlite");

const checkout = process.env.XPATHLITE_CHECKOUT;

test("the manual's examples print what their comments say", () => {
  const folder = fs.mkdtempSync(path.join(__dirname, "manual-"));
  fs.cpSync(path.join(checkout, "examples/data"), folder, { recursive: true });
  const blocks = [...fs.readFileSync(path.join(checkout, "docs/node.md"), "utf8").matchAll(/```(m?js)\n(.*?)```/gs)];
  assert.deepEqual(blocks.map((block) => block[1]), ["js", "mjs"]);
  for (const [, extension, program] of blocks) {
    fs.writeFileSync(path.join(folder, `example.${extension}`), program);
    const printed = execFileSync(process.execPath, [`example.${extension}`], { cwd: folder, encoding: "utf8" });
    assert.equal(printed, /; \/\/ (.*\n)/.exec(program)[1]);
  }
});

test("the package says what it holds", async () => {
  const manifest = require("xpathlite/package.json");
  const db = new Database(":memory:").loadExtension(xpathlite.getLoadablePath());
  assert.equal(db.prepare("SELECT xpath_version()").pluck().get(), manifest.version);
  assert.deepEqual([manifest.os, manifest.cpu], [[os.platform()], [os.arch()]]);
  assert.equal((await import("xpathlite")).default, xpathlite);
});

test("threads have connections of their own", async () => {
  const program = `
    const db = new (require("better-sqlite3"))(":memory:");
    require("xpathlite").load(db);
    const { parentPort, workerData } = require("node:worker_threads");
    parentPort.postMessage(db.prepare("SELECT xpath_number(?, 'count(//a)')").pluck().get("<r>" + "<a/>".repeat(workerData) + "</r>"));`;
  const answers = await Promise.all([1000, 2000].map((workerData) => once(new Worker(program, { eval: true, workerData }), "message")));
  assert.deepEqual(answers.flat(), [1000, 2000]);
});

test("errors say why it does not load", (t) => {
  assert.throws(() => xpathlite.load({}), /no connection that can load extensions/);
  assert.throws(() => xpathlite.load(), /no connection that can load extensions/);
  const closed = new Database(":memory:").close();
  assert.throws(() => xpathlite.load(closed), /connection is not open/);

  for (const [glibcVersionRuntime, message] of [["2.9", /needs glibc 2\.\d+ or later.* has 2\.9/], [undefined, /another C library/]]) {
    t.mock.method(process.report, "getReport", () => ({ header: { glibcVersionRuntime } }));
    assert.throws(() => xpathlite.load(closed), message);
  }
});
