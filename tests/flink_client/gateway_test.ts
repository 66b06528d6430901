import assert from "node:assert/strict";
import { Session } from "../../lib/flink/gateway.ts";
import { mockGateway, trace } from "./mock_gateway.ts";

const NEVER = new AbortController().signal;

function serve(handler) {
  return Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handler);
}

Deno.test("a statement's rows are gathered over not-ready, empty and full pages", async () => {
  const rows = [{ n: 1, text: "a" }, { n: 2, text: null }, { n: 3, text: "c" }];
  await using gateway = mockGateway(() => rows);
  await using session = await Session.open(`${gateway.url}/`, { "a.setting": "on" }, NEVER);
  assert.deepEqual(await session.execute("SELECT 1", NEVER), rows);
  assert.deepEqual(gateway.seen.properties, [{ "a.setting": "on" }]);
  assert.equal(gateway.seen.closedOperations, 1);
});

Deno.test("a session sends heartbeats until it is closed", async () => {
  await using gateway = mockGateway(() => []);
  {
    await using _session = await Session.open(gateway.url, {}, NEVER, 5);
    assert.equal(await gateway.heartbeat, "session-1");
  }
  assert.equal(gateway.seen.open.size, 0);
});

Deno.test("a failure is told by its innermost cause, in one line", async () => {
  for (const wrapper of ["", "org.apache.flink.util.SerializedThrowable: "]) {
    await using gateway = mockGateway(() =>
      Promise.reject(trace(`${wrapper}java.io.IOException: No space left`))
    );
    await using session = await Session.open(gateway.url, {}, NEVER);
    await assert.rejects(session.execute("SELECT 1", NEVER), {
      name: "RunError",
      message: "Flink failed: IOException: No space left; the cluster's logs have the whole trace",
    });
  }
});

Deno.test("an unreachable gateway is named, without the password in its address", async () => {
  const closed = serve(() => new Response());
  await closed.shutdown();
  const address = `127.0.0.1:${closed.addr.port}`;
  await assert.rejects(Session.open(`http://ann:secret@${address}`, {}, NEVER), ({ name, message }) => {
    assert.equal(name, "RunError");
    assert.ok(message.startsWith(`http://${address}: cannot reach the Flink SQL Gateway (`), message);
    assert.match(message, /refused/i);
    return !message.includes("secret");
  });
});

Deno.test("a server that is no gateway is told apart", async () => {
  const answers = [
    () => new Response("<html>"),
    () => Response.json({}),
    () => Response.json({ errors: ["Not found: /v2/sessions"] }, { status: 404 }),
  ];
  for (const answer of answers) {
    await using server = serve(answer);
    const opening = Session.open(`http://127.0.0.1:${server.addr.port}`, {}, NEVER);
    await assert.rejects(opening, /is not that of a Flink SQL Gateway/);
  }
});

Deno.test("waiting for a statement ends with the signal's reason", async () => {
  const stop = new AbortController();
  await using gateway = mockGateway(() => new Promise(() => stop.abort("enough")));
  await using session = await Session.open(gateway.url, {}, NEVER);
  await assert.rejects(session.execute("SELECT 1", stop.signal), (reason) => reason === "enough");
});
