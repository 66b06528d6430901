// The status line and the notices, in a real terminal.

import assert from "node:assert/strict";
import { assertMentions, testWeirWith, WEIR } from "../support/workspace.ts";

const ROWS = 12;
const POLL_MS = 50;

/** `body` gets a shell in a tmux of its own. */
function testTerminal(name, body) {
  testWeirWith(["tmux", "nc"], name, async (workspace) => {
    const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;
    const tmux = (...words) =>
      workspace.output(`tmux -u -S tmux.socket -f /dev/null ${words.map(quoted).join(" ")}`);
    workspace.write("shell.rc", "PS1='$ '", "HISTFILE=", `weir() { ${WEIR} "$@"; }`);
    await tmux("new-session", "-d", "-x", "100", "-y", `${ROWS}`, "bash --rcfile shell.rc");
    const terminal = {
      tmux,
      type: (line) => tmux("send-keys", line, "Enter"),
      /** Gives all rows, those that have scrolled away included. */
      async until(pattern) {
        for (;;) {
          const text = await tmux("capture-pane", "-p", "-S", "-");
          if (pattern.test(text)) return text;
          await new Promise((resolve) => setTimeout(resolve, POLL_MS));
        }
      },
    };
    try {
      await terminal.until(/^\$/);
      await body(terminal, workspace);
    } finally {
      await tmux("kill-server");
    }
  });
}

const numbersIn = (text) => text.match(/^\d+$/gm).map(Number);
const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);

testTerminal(
  "one status line stays below the results, and is gone at the end",
  async (terminal, { start }) => {
    await terminal.type("weir union listen://:0 listen://:0 --names a,b -t ts --select it.ts");
    const ports = (await terminal.until(/least watermark none/)).matchAll(/listening on \S+:(\d+)/g);
    const [a, b] = [...ports].map(([, port]) => start(`exec nc -N 127.0.0.1 ${port}`));
    await a.send(...upTo(30).map((ts) => ({ ts })));
    await terminal.until(/a 29, b none/);
    await b.send({ ts: 31 });
    const running = await terminal.until(/\nleast watermark 29 \| a 29, b 30 \| 31 read.* 31 written\n$/);
    assert.deepEqual(numbersIn(running), upTo(31));
    assert.equal(running.match(/least watermark/g).length, 1);
    assertMentions(running, "a: a client has connected", "b: a client has connected");

    await a.finish();
    assertMentions(await terminal.until(/least watermark 30 \| a ended, b 30/), /a: ended.*--reconnect/);
    await terminal.tmux("resize-window", "-x", "100", "-y", `${ROWS + 5}`);
    await b.send({ ts: 32 });
    assert.equal((await terminal.until(/b 31 .*\n$/)).match(/least watermark/g).length, 1);

    await b.finish();
    assert.doesNotMatch(await terminal.until(/results written.*\n\$/), /least watermark/);
    assert.equal(await terminal.tmux("display", "-p", "#{scroll_region_lower}"), `${ROWS + 4}\n`);
  },
);

testTerminal(
  "typing, and a program that writes the results, leave the status line alone",
  async (terminal) => {
    await terminal.type("weir aggregate -w 10s --select it.count | cat");
    await terminal.until(/watermark none/);
    for (const step of upTo(ROWS)) await terminal.type(`{"ts":${step * 10_000}}`);
    const text = await terminal.until(/\nwatermark 119999 \|.* 11 written\n$/);
    assert.equal(text.match(/^\{"ts":\d+\}$/gm).length, ROWS);
    assert.equal(text.match(/watermark/g).length, 1);

    await terminal.tmux("send-keys", "C-c");
    assert.doesNotMatch(await terminal.until(/stopped by SIGINT[^$]*\$/), /watermark/);
    assert.equal(await terminal.tmux("display", "-p", "#{scroll_region_lower}"), `${ROWS - 1}\n`);
  },
);
