// Serves a job's page over HTTP. It only reads, and never waits for a browser.

import { RunError } from "../errors.ts";
import { type Endpoint, spellEndpoint } from "../io/sockets/dial.ts";
import { causeOf } from "../io/failure.ts";
import { pause } from "../pause.ts";
import { metricsOf } from "./metrics.ts";
import { PAGE_FILES } from "./page_files.ts";
import type { Status } from "./status.ts";

export interface PageSource {
  status(): Status;
  /** All that the page shows, as JSON. */
  view(): string;
}

/** The longest that the end of a run waits for browsers to take its last state. */
const FAREWELL_MS = 200;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[?::1\]?)$/i;
const HEADERS = {
  "cache-control": "no-store",
  "x-content-type-options": "nosniff",
  "content-security-policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; " +
    "connect-src 'self'; frame-ancestors 'none'",
};

export class PageServer {
  readonly url: string;
  private readonly server: Deno.HttpServer<Deno.NetAddr>;
  private readonly closing = Promise.withResolvers<void>();

  constructor(private readonly address: Endpoint, private readonly source: PageSource) {
    const { host: hostname, port } = address;
    try {
      this.server = Deno.serve({ hostname, port, onListen() {} }, (request) => this.answer(request));
    } catch (thrown) {
      const [cause] = causeOf(thrown).split(";");
      const remedy = "name another port, or :0 for any free one";
      throw new RunError(`--ui: cannot listen on ${spellEndpoint(address)}: ${cause}; ${remedy}`);
    }
    this.url = `http://${spellEndpoint({ host: hostname, port: this.server.addr.port })}/`;
  }

  async close(): Promise<void> {
    this.closing.resolve();
    const done = new AbortController();
    await Promise.race([this.server.shutdown(), pause(FAREWELL_MS, done.signal)]);
    done.abort();
  }

  private answer(request: Request): Response | Promise<Response> {
    if (!this.mayAnswerFor(request.headers.get("host"))) {
      return plain(403, "weir answers for localhost only; to serve other names, use --ui 0.0.0.0:PORT");
    }
    if (request.method !== "GET" && request.method !== "HEAD") {
      return plain(405, "this page is read-only", { allow: "GET, HEAD" });
    }
    const path = URL.parse(request.url)?.pathname ?? "";
    if (path === "/status.json") {
      return found(`${JSON.stringify(this.source.status())}\n`, "application/json");
    }
    if (path === "/metrics") return found(metricsOf(this.source.status()), "text/plain; version=0.0.4");
    // A browser asks for each view, so one that is slow never has old ones queued up. The last is kept for it.
    const view = (): Response => found(this.source.view(), "application/json");
    if (path === "/view") return view();
    if (path === "/last-view") return this.closing.promise.then(view);
    const file = PAGE_FILES.get(path);
    return file ? found(file.text, file.type) : plain(404, "weir serves /, /status.json and /metrics");
  }

  /** Another site can make its own name point at 127.0.0.1, and could then read the records. */
  private mayAnswerFor(host: string | null): boolean {
    if (!LOOPBACK.test(this.server.addr.hostname)) return true;
    const name = host?.replace(/:\d*$/, "").toLowerCase() ?? "";
    return LOOPBACK.test(name) || name === this.address.host.toLowerCase();
  }
}

function found(body: BodyInit, type: string): Response {
  return new Response(body, { headers: { ...HEADERS, "content-type": `${type}; charset=utf-8` } });
}

function plain(status: number, text: string, headers: Record<string, string> = {}): Response {
  return new Response(`${text}\n`, { status, headers: { ...HEADERS, ...headers } });
}
