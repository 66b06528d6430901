// A client for the REST API (v2) of Flink's SQL Gateway: sessions, statements and their paged results.

import { messageOf, RunError } from "../errors.ts";

const REQUEST_LIMIT_MS = 60_000;
const CLOSE_LIMIT_MS = 5_000;
const HEARTBEAT_MS = 30_000;
const LONGEST_POLL_MS = 200;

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

/** The innermost Java exception, as `Class: message`. */
function rootCauseOf(trace: string): string {
  const exceptions = [
    ...trace.matchAll(/^(?:Caused by: )?(?:[\w$]+\.)+([\w$]+(?:Exception|Error|Throwable)\b.*)/gm),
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
    heartbeatMs = HEARTBEAT_MS,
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
    if (typeof sessionHandle !== "string") throw notAGateway(gateway);
    return new Session(gateway, `/v2/sessions/${sessionHandle}`, heartbeatMs);
  }

  private constructor(gateway: string, path: string, heartbeatMs: number) {
    this.#gateway = gateway;
    this.#path = path;
    // A lost heartbeat needs no report: the next statement fails if the session has gone.
    const beat = () => call(gateway, "POST", `${path}/heartbeat`, undefined, {}).catch(() => {});
    this.#heartbeat = setInterval(beat, heartbeatMs);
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
    let pause = 1;
    while (next) {
      const page: ResultPage = await call(this.#gateway, "GET", next, signal);
      const { columns = [], data = [] } = page.results ?? {};
      for (const { fields } of data) {
        rows.push(Object.fromEntries(columns.map(({ name }, index) => [name, fields[index] ?? null])));
      }
      if (page.resultType === "EOS") break;
      next = page.nextResultUri;
      if (data.length === 0) {
        await new Promise((resolve) => setTimeout(resolve, pause));
        pause = Math.min(pause * 2, LONGEST_POLL_MS);
      }
    }
    await call(this.#gateway, "DELETE", `${operation}/close`, signal);
    return rows;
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
    const reason = messageOf(error instanceof Error && error.cause || error).replace(/^.*: /, "");
    throw new RunError(
      `${withoutCredentials(gateway)}: cannot reach the Flink SQL Gateway (${reason}); ` +
        "check that it is running, and the address given to --flink",
    );
  }
  const answer = parseObject(text);
  if (answer && response.ok) return answer as Answer;
  // The JobManager's REST API, a likely mix-up, answers 404 in the same form as the gateway's errors.
  if (Array.isArray(answer?.errors) && response.status !== 404) throw new FlinkFailure(answer.errors);
  throw notAGateway(gateway, response.status);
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
    `${withoutCredentials(gateway)}: the answer (HTTP ${status}) is not that of a Flink SQL Gateway; ` +
      "give --flink the gateway's address (port 8083 by default), not the JobManager's",
  );
}

function withoutCredentials(url: string): string {
  return url.replace(/\/\/[^/]*@/, "//");
}
