// Connecting to a peer that may not be listening yet.

import { messageOf, RunError } from "../../errors.ts";
import { asFlag, type Naming } from "../../naming.ts";
import { pause } from "../../pause.ts";
import { causeOf, codeOf, isDenied } from "../failure.ts";
import type { Reader } from "../stream.ts";

const FIRST_DELAY = 20;
const LONGEST_DELAY = 1000;

export interface Endpoint {
  host: string;
  port: number;
}

export type Connection = Reader & Disposable;

export interface DialOptions {
  naming?: Naming;
  name: string;
  /** How long to go on trying, in ms. `Infinity` for ever. */
  patience: number;
  signal?: AbortSignal;
  /** Called at most once, when the first attempt has failed and others will follow. */
  hint(message: string): void;
}

export function spellEndpoint({ host, port }: Endpoint): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}

/** The wait after so many failures in a row. It grows slowly, because a person may be starting the peer. */
export function backOff(failures: number): number {
  return Math.min(FIRST_DELAY * 1.25 ** failures, LONGEST_DELAY);
}

export async function dial<C>(
  peer: Endpoint,
  connect: (peer: Endpoint, signal?: AbortSignal) => Promise<C>,
  { name, patience, signal, hint, naming = asFlag }: DialOptions,
): Promise<C> {
  const deadline = performance.now() + patience;
  const listener = `\`nc -l ${peer.port}\``;
  for (let failures = 0;; failures++) {
    try {
      return await connect(peer, signal);
    } catch (thrown) {
      signal?.throwIfAborted();
      const refused = codeOf(thrown) === "ECONNREFUSED";
      const cause = `${name}: cannot connect to ${spellEndpoint(peer)}: ${causeOf(thrown)}`;
      if (patience !== Infinity && /lookup address|getaddrinfo/.test(messageOf(thrown))) {
        throw new RunError(`${name}: the host "${peer.host}" is not known; check its spelling`);
      }
      const left = deadline - performance.now();
      if (left <= 0 || isDenied(thrown)) {
        const remedy = refused ? `start the peer first, such as ${listener}` : "check the address";
        throw new RunError(`${cause}; ${remedy}, or allow more time with ${naming("retry")}`);
      }
      if (failures === 0) hint(`${cause}; trying again until a peer listens there, such as ${listener}`);
      await pause(Math.min(backOff(failures), left), signal);
    }
  }
}

export async function connect(peer: Endpoint, signal?: AbortSignal): Promise<Deno.TcpConn> {
  const connection = await Deno.connect({ hostname: peer.host, port: peer.port, signal });
  const { localAddr: local, remoteAddr: remote } = connection;
  try {
    refuseLoop(`${local.hostname} ${local.port}`, `${remote.hostname} ${remote.port}`);
    connection.setKeepAlive(true);
  } catch (thrown) {
    connection.close();
    throw thrown;
  }
  return connection;
}

/** Dialling a free local port often enough draws that very port, and TCP then joins the socket to itself. */
export function refuseLoop(local: string, remote: string): void {
  if (local === remote) throw Object.assign(new Error("connected to itself"), { code: "ECONNREFUSED" });
}
