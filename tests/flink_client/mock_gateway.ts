// A SQL Gateway on loopback that speaks the REST API and runs no SQL.

/**
 * `answer(statement, config)` gives a statement's rows, now or later, or throws the text of a Java stack trace.
 * Results come as the real gateway's may: not ready at first, then a row a page, with an empty page among them.
 * `proxy(request)` may answer in the gateway's place.
 */
export function mockGateway(answer, proxy = () => undefined) {
  const operations = [];
  const seen = { statements: [], properties: [], open: new Set(), closedOperations: 0 };
  const heartbeat = Promise.withResolvers();

  function page(path, operation, token) {
    const nextResultUri = (token) => `${path.replace(/\d+$/, token)}?rowFormat=JSON`;
    if (operation.polls++ === 0 || !operation.ended) {
      return Response.json({ resultType: "NOT_READY", nextResultUri: nextResultUri(token) });
    }
    if (operation.trace) {
      return Response.json({ errors: ["Internal server error.", operation.trace] }, { status: 500 });
    }
    const columns = Object.keys(operation.rows[0] ?? {}).map((name) => ({ name }));
    if (token > operation.rows.length) {
      return Response.json({ resultType: "EOS", results: { columns, data: [] } });
    }
    const data = token === 0 ? [] : [{ kind: "INSERT", fields: Object.values(operation.rows[token - 1]) }];
    return Response.json({
      resultType: "PAYLOAD",
      results: { columns, data },
      nextResultUri: nextResultUri(token + 1),
    });
  }

  async function handle(request) {
    const path = new URL(request.url).pathname;
    const [, , , session, action, operation, verb, token] = path.split("/");
    const body = request.method === "POST" ? await request.json() : undefined;
    if (path === "/v2/sessions" && body) {
      const sessionHandle = `session-${seen.properties.push(body.properties)}`;
      seen.open.add(sessionHandle);
      return Response.json({ sessionHandle });
    }
    if (!seen.open.has(session)) return Response.json({ errors: [`Not found: ${path}`] }, { status: 404 });
    if (action === "statements") {
      seen.statements.push(body.statement);
      const started = { polls: 0 };
      Promise.try(answer, body.statement, body.executionConfig).then(
        (rows) => Object.assign(started, { rows: rows ?? [{ result: "OK" }], ended: true }),
        (trace) => Object.assign(started, { trace: String(trace), ended: true }),
      );
      return Response.json({ operationHandle: String(operations.push(started) - 1) });
    }
    if (verb === "result") return page(path, operations[operation], Number(token));
    if (verb === "close") seen.closedOperations++;
    else if (action === "heartbeat") heartbeat.resolve(session);
    else if (request.method === "DELETE") seen.open.delete(session);
    return Response.json({});
  }

  const server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    (request) => proxy(request) ?? handle(request),
  );
  return {
    url: `http://127.0.0.1:${server.addr.port}`,
    seen,
    heartbeat: heartbeat.promise,
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
}

/** A trace of the form that the gateway sends for a job that failed with `cause`. */
export function trace(cause) {
  return `<Exception on server side:
org.apache.flink.table.gateway.api.utils.SqlGatewayException: Failed to fetchResults.
\tat org.apache.flink.table.gateway.rest.handler.statement.FetchResultsHandler.handleRequest(FetchResultsHandler.java:91)
Caused by: org.apache.flink.runtime.client.JobExecutionException: Job execution failed.
\t... 7 more
Caused by: ${cause}
\t... 12 more

End of exception on server side>`;
}
