import assert from "node:assert/strict";
import { Session } from "../../lib/flink/gateway.ts";
import { assertFails, testWeirWith } from "../support/workspace.ts";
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
    await using _session = await Session.open(gateway.url, {}, NEVER, { heartbeat: 5 });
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

Deno.test("a plain exception, and one of any name, keeps its reason", async () => {
  for (const cause of ["java.lang.Exception: the reason", "org.example.Oops: the reason"]) {
    await using gateway = mockGateway(() => Promise.reject(trace(cause)));
    await using session = await Session.open(gateway.url, {}, NEVER);
    await assert.rejects(session.execute("SELECT 1", NEVER), /Flink failed: (Exception|Oops): the reason;/);
  }
});

Deno.test("a poll that a proxy fails is repeated, and no row is lost or doubled", async () => {
  const rows = [{ n: 1 }, { n: 2 }, { n: 3 }];
  let requests = 0;
  const failEveryOther = ({ method }) =>
    method !== "POST" && requests++ % 2 === 0 ? new Response("Bad Gateway", { status: 502 }) : undefined;
  await using gateway = mockGateway(() => rows, failEveryOther);
  await using session = await Session.open(gateway.url, {}, NEVER);
  assert.deepEqual(await session.execute("SELECT 1", NEVER), rows);
  assert.equal(gateway.seen.statements.length, 1);
});

Deno.test("a 401 asks for a user and password, and those in the address are sent", async () => {
  const guard = ({ headers }) =>
    headers.get("authorization") === `Basic ${btoa("ann:secret")}`
      ? undefined
      : new Response("", { status: 401 });
  await using gateway = mockGateway(() => [], guard);
  await assert.rejects(
    Session.open(gateway.url, {}, NEVER),
    /access is denied \(HTTP 401\).*USER:PASSWORD@HOST/,
  );
  await using _session = await Session.open(gateway.url.replace("//", "//ann:secret@"), {}, NEVER);
  assert.equal(gateway.seen.open.size, 1);
});

const CERTIFICATES = `key='-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes'
  openssl req -x509 $key -keyout ca.key -out ca.pem -subj /CN=authority &&
  openssl req -x509 $key -keyout key -out cert -subj /CN=gateway -CA ca.pem -CAkey ca.key \\
    -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:false`;

testWeirWith(["openssl"], "the advice on a private certificate authority works", async ({ run, read }) => {
  assert.equal((await run(CERTIFICATES)).code, 0);
  const options = { hostname: "127.0.0.1", port: 0, cert: read("cert"), key: read("key"), onListen() {} };
  await using server = Deno.serve(options, () => new Response("", { status: 401 }));
  const command = `weir union /a -o /out --flink https://127.0.0.1:${server.addr.port}`;
  assertFails(await run(command), 1, "certificate is not trusted", "DENO_CERT=");
  assertFails(await run(`DENO_CERT=ca.pem ${command}`), 1, "HTTP 401");
});
