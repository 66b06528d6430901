// A job with `--ui`, and what a test needs to talk to it.

import { request } from "node:http";
import { text } from "node:stream/consumers";
import { ndjson } from "../support/lines.ts";
import { client, portOf } from "../support/peers.ts";

const POLL_MS = 10;

export async function startWithPage({ start }, command) {
  const weir = start(`weir ${command} --ui :0`);
  const [, url] = await weir.err.until(/page is at (\S+)\n/);
  return { weir, url };
}

/** Starts a command on listeners with these names, and connects to each. */
export async function startOnListeners(workspace, command, ...names) {
  const job = await startWithPage(
    workspace,
    `${command} ${names.map(() => "listen://:0").join(" ")} --names ${names}`,
  );
  const clients = [];
  for (const name of names) clients.push(await client(workspace, job.weir, name));
  return { ...job, clients };
}

/** Unlike `fetch`, it goes through no proxy and may name any `Host`. */
export function get(url, options = {}) {
  return new Promise((resolve, reject) => {
    request(url, { agent: false, ...options }, async (response) => {
      resolve({ code: response.statusCode, headers: response.headers, body: await text(response) });
    }).on("error", reject).end();
  });
}

export async function statusWhen(url, isTrue) {
  for (;;) {
    const status = JSON.parse((await get(`${url}status.json`)).body);
    if (status.state !== "starting" && isTrue(status)) return status;
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}

/** A real `nc`, connected to the listener that has this name. */
export async function netcat({ start }, weir, name) {
  const nc = start(`exec nc -N 127.0.0.1 ${await portOf(weir, name)}`);
  return { send: (...records) => nc.write(ndjson(...records)), close: () => nc.finish() };
}
