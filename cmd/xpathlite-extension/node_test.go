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

let handled = 0;
process.on("SIGUSR2", () => handled++);
const calm = new Int32Array(new SharedArrayBuffer(4));
const storm = new Worker(
  "const calm = require('node:worker_threads').workerData;" +
    "do process.kill(process.pid, 'SIGUSR2'); while (Atomics.wait(calm, 0, 0, 0.1) === 'timed-out');",
  { eval: true, workerData: calm },
);

process.once("SIGUSR2", () => {
  const count = db.prepare("SELECT xpath_number(?, ?)").pluck();
  let sum = 0;
  for (let i = 0; i < 200; i++) {
    sum += count.get("<r>" + "<a k='v'>text</a>".repeat(2000) + i + "</r>", "(".repeat(i) + "count(//a[@k])" + ")".repeat(i));
  }
  Atomics.store(calm, 0, 1);
  storm.on("exit", () => console.log(sum, handled > 20));
});
`
	expect(t, "400000 true\n", "node", "-e", script, extension(t))
}
