// The far ends of weir's sockets, all on loopback and on ports that the system chose.

import { once } from "node:events";
import { createConnection, createServer } from "node:net";
import { ndjson } from "./lines.ts";

const HOST = "127.0.0.1";

class Peer {
  constructor(socket) {
    this.socket = socket.setNoDelay();
    // weir may be gone first, and its own exit is what a test judges.
    socket.on("error", () => {});
  }

  write = (text) => new Promise((resolve) => this.socket.write(text, resolve));
  send = (...records) => this.write(ndjson(...records));
  close = () => new Promise((resolve) => this.socket.end(resolve));
  reset = () => once(this.socket.resetAndDestroy(), "close");

  [Symbol.dispose]() {
    this.socket.destroy();
  }
}

/** For `tcp://`. Each call of `accept` gives the next connection. */
export async function server({ own }) {
  const waiting = [];
  const listener = own(createServer((socket) => waiting.push(own(new Peer(socket)))), (it) => it.close());
  await once(listener.listen(0, HOST), "listening");
  return {
    url: `tcp://${HOST}:${listener.address().port}`,
    async accept() {
      if (waiting.length === 0) await once(listener, "connection");
      return waiting.shift();
    },
  };
}

/** For the `listen://:0` that has this name in `--names`. */
export async function portOf(weir, name) {
  const [, port] = await weir.err.until(new RegExp(`${RegExp.escape(name)}: listening on \\S+:(\\d+)\\n`));
  return Number(port);
}

export async function client({ own }, weir, name) {
  const socket = createConnection(await portOf(weir, name), HOST);
  await once(socket, "connect");
  return own(new Peer(socket));
}

/** Starts a command on two `tcp://` inputs named left and right. */
export async function startOnSockets(workspace, command) {
  const servers = [await server(workspace), await server(workspace)];
  const weir = workspace.start(`weir ${command} ${servers[0].url} ${servers[1].url} --names left,right`);
  const ended = weir.status.then(({ code }) =>
    Promise.reject(new Error(`weir exited with ${code} before it dialled`))
  );
  const [left, right] = await Promise.race([Promise.all(servers.map((it) => it.accept())), ended]);
  return { weir, left, right, servers };
}
