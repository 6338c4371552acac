//go:build unix

package main

import (
	"os/exec"
	"testing"
)

func TestSignalsInNode(t *testing.T) {
	if exec.Command("node", "-e", "new (require('better-sqlite3'))(':memory:')").Run() != nil {
		t.Skip("no node with better-sqlite3 in NODE_PATH")
	}
	const script = `
const { Worker } = require("node:worker_threads");
const db = new (require("better-sqlite3"))(":memory:");
db.loadExtension(process.argv[1]);

process.on("SIGUSR2", () => {});
const sent = new Int32Array(new SharedArrayBuffer(4));
const storm = new Worker(
  "const sent = require('node:worker_threads').workerData;" +
    "for (;;) { process.kill(process.pid, 'SIGUSR2'); Atomics.wait(sent, 0, Atomics.add(sent, 0, 1) + 1, 0.1); }",
  { eval: true, workerData: sent },
);

process.once("SIGUSR2", () => {
  const count = db.prepare("SELECT xpath_number(?, ?)").pluck();
  const answers = new Set();
  for (let i = 0; i < 200 || Atomics.load(sent, 0) < 3000; i++) {
    const query = "(".repeat(i % 200) + "count(//a[@k])" + ")".repeat(i % 200);
    answers.add(count.get("<r>" + "<a k='v'>text</a>".repeat(2000) + i + "</r>", query));
  }
  storm.terminate().then(() => console.log(...answers));
});
`
	expect(t, "2000\n", "node", "-e", script, extension(t))
}
