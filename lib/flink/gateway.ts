// A client for the REST API (v2) of Flink's SQL Gateway: sessions, statements and their paged results.

import { messageOf, RunError } from "../errors.ts";
import { pause } from "../pause.ts";

const REQUEST_LIMIT_MS = 60_000;
const CLOSE_LIMIT_MS = 5_000;
const LONGEST_POLL_MS = 200;
const LONGEST_RETRY_PAUSE_MS = 1000;
/** What a proxy answers while the gateway behind it is busy, restarting or out of reach. */
const PASSING_STATUSES = [408, 429, 500, 502, 503, 504];

/** In ms. */
export interface Timing {
  heartbeat: number;
  /** How long the gateway may be out of reach while a statement runs. */
  patience: number;
}

const USUAL_TIMING: Timing = { heartbeat: 30_000, patience: 10_000 };

/** A row by column name. The queries that weir sends give only strings, numbers and nulls. */
export type Row = Record<string, string | number | null>;

interface ResultPage {
  resultType: "NOT_READY" | "PAYLOAD" | "EOS";
  results?: { columns: { name: string }[]; data: { fields: Row[string][] }[] };
  nextResultUri?: string | null;
}

/** The gateway answered, and said that a statement or its job failed. */
export class FlinkFailure extends RunError {
  readonly isMissingPath: boolean;

  constructor(traces: string[]) {
    const rootCause = rootCauseOf(traces.join("\n"));
    const isMissingPath = rootCause.startsWith("FileNotFoundException");
    const remedy = isMissingPath
      ? "name a path that every machine of the cluster can reach"
      : "the cluster's logs have the whole trace";
    super(`Flink failed: ${rootCause}; ${remedy}`);
    this.isMissingPath = isMissingPath;
  }
}

/** No answer came from the gateway itself. The same request may get one later. */
class Unanswered extends RunError {}

/** The innermost Java exception, as `Class: message`. */
function rootCauseOf(trace: string): string {
  const exceptions = [
    ...trace.matchAll(
      /^(?:Caused by: (?:[\w$]+\.)+|(?:[\w$]+\.)+(?=[\w$]*(?:Exception|Error|Throwable)\b))(.+)/gm,
    ),
  ];
  const innermost = exceptions.at(-1)?.[1] ?? trace.split("\n")[0]!;
  // Exceptions that crossed the cluster arrive wrapped, with their own class in the message.
  return innermost.replace(/^SerializedThrowable: (?:[\w$]+\.)+/, "").trim().replace(/\.$/, "");
}

/** The gateway runs a session's statements one at a time. */
export class Session {
  readonly #gateway: string;
  readonly #path: string;
  readonly #heartbeat: ReturnType<typeof setInterval>;

  static async open(
    url: string,
    properties: Record<string, string>,
    signal: AbortSignal,
    timing = USUAL_TIMING,
  ): Promise<Session> {
    const gateway = url.replace(/\/+$/, "");
    const body = { sessionName: "weir", properties };
    const { sessionHandle } = await call<{ sessionHandle?: string }>(
      gateway,
      "POST",
      "/v2/sessions",
      signal,
      body,
    );
    if (typeof sessionHandle !== "string") throw notAGateway(withoutCredentials(gateway));
    return new Session(gateway, `/v2/sessions/${sessionHandle}`, timing);
  }

  private constructor(gateway: string, path: string, readonly timing: Timing) {
    this.#gateway = gateway;
    this.#path = path;
    // A lost heartbeat needs no report: the next statement fails if the session has gone.
    const beat = () => call(gateway, "POST", `${path}/heartbeat`, undefined, {}).catch(() => {});
    this.#heartbeat = setInterval(beat, timing.heartbeat);
  }

  /** Runs one statement to its end. `executionConfig` holds for this statement only. */
  async execute(
    statement: string,
    signal: AbortSignal,
    executionConfig: Record<string, string> = {},
  ): Promise<Row[]> {
    const { operationHandle } = await call<{ operationHandle: string }>(
      this.#gateway,
      "POST",
      `${this.#path}/statements`,
      signal,
      { statement, executionConfig },
    );
    const operation = `${this.#path}/operations/${operationHandle}`;
    const rows: Row[] = [];
    let next: string | null | undefined = `${operation}/result/0?rowFormat=JSON`;
    let interval = 1;
    while (next) {
      const page: ResultPage = await this.#fetchPage(next, signal);
      const { columns = [], data = [] } = page.results ?? {};
      for (const { fields } of data) {
        rows.push(Object.fromEntries(columns.map(({ name }, index) => [name, fields[index] ?? null])));
      }
      if (page.resultType === "EOS") break;
      next = page.nextResultUri;
      if (data.length === 0) {
        await pause(interval);
        interval = Math.min(interval * 2, LONGEST_POLL_MS);
      }
    }
    // Closing the session closes it too.
    await call(this.#gateway, "DELETE", `${operation}/close`, signal).catch(() => signal.throwIfAborted());
    return rows;
  }

  /** The gateway keeps the page that it gave last, so asking again loses nothing. */
  async #fetchPage(path: string, signal: AbortSignal): Promise<ResultPage> {
    let deadline: number | undefined;
    for (let failures = 0;; failures++) {
      try {
        return await call(this.#gateway, "GET", path, signal);
      } catch (error) {
        deadline ??= performance.now() + this.timing.patience;
        if (!(error instanceof Unanswered) || performance.now() >= deadline) throw error;
        await pause(Math.min(25 * 2 ** failures, LONGEST_RETRY_PAUSE_MS), signal);
      }
    }
  }

  /** Never fails: a session that cannot be closed expires by itself. */
  async [Symbol.asyncDispose](): Promise<void> {
    clearInterval(this.#heartbeat);
    await call(this.#gateway, "DELETE", this.#path, AbortSignal.timeout(CLOSE_LIMIT_MS)).catch(() => {});
  }
}

async function call<Answer>(
  gateway: string,
  method: string,
  path: string,
  signal: AbortSignal | undefined,
  body?: unknown,
): Promise<Answer> {
  const shown = withoutCredentials(gateway);
  const limit = AbortSignal.timeout(REQUEST_LIMIT_MS);
  let response: Response;
  let text: string;
  try {
    response = await fetch(gateway + path, {
      method,
      headers: { "content-type": "application/json" },
      body: JSON.stringify(body),
      signal: signal ? AbortSignal.any([signal, limit]) : limit,
    });
    text = await response.text();
  } catch (error) {
    signal?.throwIfAborted();
    throw unreachable(shown, messageOf(error instanceof Error && error.cause || error));
  }
  const answer = parseObject(text);
  const { status } = response;
  if (answer && response.ok) return answer as Answer;
  if (status === 401 || status === 403 || status === 407) throw notLetIn(shown, status);
  // The JobManager's REST API, a likely mix-up, answers 404 in the same form as the gateway's errors.
  if (Array.isArray(answer?.errors) && status !== 404) throw new FlinkFailure(answer.errors);
  if (!PASSING_STATUSES.includes(status)) throw notAGateway(shown, status);
  throw new Unanswered(
    `${shown}: cannot reach the Flink SQL Gateway (HTTP ${status} from a proxy before it); ` +
      "check that it is running, and the proxy's logs",
  );
}

function unreachable(gateway: string, cause: string): RunError {
  const fault = /invalid peer certificate: (.*)/.exec(cause)?.[1];
  if (fault === undefined) {
    return new Unanswered(
      `${gateway}: cannot reach the Flink SQL Gateway (${cause.replace(/^.*: /, "")}); ` +
        "check that it is running, and the address given to --flink",
    );
  }
  const remedy = /UnknownIssuer|CaUsedAsEndEntity|BadSignature/.test(fault)
    ? "for a private authority set DENO_CERT=CA.pem, or DENO_TLS_CA_STORE=system if this machine trusts it"
    : "have it renewed, or give --flink a name that it is for";
  return new RunError(`${gateway}: its certificate is not trusted (${fault}); ${remedy}`);
}

function notLetIn(gateway: string, status: number): RunError {
  const remedy = status === 407
    ? "put the proxy's user and password in HTTPS_PROXY, or list the host in NO_PROXY"
    : "give --flink a user and password that may use it, as in https://USER:PASSWORD@HOST";
  return new RunError(`${gateway}: access is denied (HTTP ${status}); ${remedy}`);
}

function parseObject(text: string): { errors?: unknown } | undefined {
  try {
    const value = JSON.parse(text);
    return typeof value === "object" && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}

function notAGateway(gateway: string, status = 200): RunError {
  return new RunError(
    `${gateway}: the answer (HTTP ${status}) is not that of a Flink SQL Gateway; ` +
      "give --flink the gateway's address (port 8083 by default), not the JobManager's",
  );
}

function withoutCredentials(url: string): string {
  return url.replace(/\/\/[^/]*@/, "//");
}
