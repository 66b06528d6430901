import { deepStrictEqual as same, match } from "node:assert/strict";
import { collectEveryWay, decode, decodeEveryWay } from "./decode.ts";

/** Each record, or `bad@LINE`. */
async function read(format, lines, options = {}) {
  const rows = await decodeEveryWay(lines.join("\n"), { format, ...options });
  return rows.map(({ json, line }) => json ? JSON.parse(json) : `bad@${line}`);
}

const TS = "24/Mar/2025:09:30:00 +0100";
const WHO = { host: "192.0.2.1", ident: "-", user: "-", ts: TS };
const GET = { method: "GET", path: "/a?b=c,d", protocol: "HTTP/1.1", status: "200", bytes: "12" };
const COMMON = `192.0.2.1 - - [${TS}] "GET /a?b=c,d HTTP/1.1" 200 12`;

Deno.test("clf reads the common and the combined form, with every member as written", async () => {
  const rows = await decodeEveryWay(`${COMMON}\r\n${COMMON} "-" "A \\"b\\" (c; d)"`, { format: "clf" });
  same(rows.map((row) => row.json), [
    JSON.stringify({ ...WHO, ...GET }),
    JSON.stringify({ ...WHO, ...GET, referer: "-", agent: 'A \\"b\\" (c; d)' }),
  ]);
});

Deno.test("in clf a request that is not three words is all path", async () => {
  for (const path of ["-", "", "\\x16\\x03", "GET /a b HTTP/1.1", "GET /", "GET  HTTP/1.1"]) {
    same(await read("clf", [`192.0.2.1 - - [${TS}] "${path}" 400 -`]), [
      { ...WHO, path, status: "400", bytes: "-" },
    ]);
  }
});

Deno.test("clf keeps a virtual host, a list of clients, a user with a blank and what follows the agent", async () => {
  same(
    await read("clf", [
      `example.com:443 ${COMMON}`,
      COMMON.replace("192.0.2.1", "192.0.2.1, 2001:db8::1"),
      COMMON.replace("- -", "- Ann Lee"),
      `${COMMON} "-" "curl" "198.51.100.7" 0.012`,
    ]),
    [
      { vhost: "example.com:443", ...WHO, ...GET },
      { ...WHO, host: "192.0.2.1, 2001:db8::1", ...GET },
      { ...WHO, user: "Ann Lee", ...GET },
      { ...WHO, ...GET, referer: "-", agent: "curl", extra: '"198.51.100.7" 0.012' },
    ],
  );
});

Deno.test("a clf line that is cut off is bad, and blank lines are nothing", async () => {
  same(await read("clf", [`${COMMON} "-" "cu`, " ", COMMON.slice(0, -10), `${COMMON} "http`, COMMON]), [
    "bad@1",
    "bad@3",
    "bad@4",
    { ...WHO, ...GET },
  ]);
});

const SYSLOG = {
  "Jan  1 00:00:02 web cron[12]: a: b": ["Jan  1 00:00:02", "web", "cron", "12", "a: b"],
  "<13>Feb 29 10:00:00 web kernel:  up": ["Feb 29 10:00:00", "web", "kernel", undefined, " up"],
  "<13>Feb 29 10:00:00 su[1]: local": ["Feb 29 10:00:00", undefined, "su", "1", "local"],
  "Feb 29 10:00:00 fe80:: sshd(pam)[7]:": ["Feb 29 10:00:00", "fe80::", "sshd(pam)", "7", ""],
  "Feb 29 10:00:00 mac Mail Helper[7]: x": ["Feb 29 10:00:00", "mac", "Mail Helper", "7", "x"],
  "Feb 29 10:00:00 web -- MARK --": ["Feb 29 10:00:00", "web", undefined, undefined, "-- MARK --"],
  "Feb 29 10:00:00 --- repeated ---": [
    "Feb 29 10:00:00",
    undefined,
    undefined,
    undefined,
    "--- repeated ---",
  ],
  "Feb 29 2024 10:00:00.5 fw %ASA-6: x": ["Feb 29 2024 10:00:00.5", "fw", "%ASA-6", undefined, "x"],
  "2024-03-04T09:30:00.1+01:00 web postfix/smtpd[9]: x": [
    "2024-03-04T09:30:00.1+01:00",
    "web",
    "postfix/smtpd",
    "9",
    "x",
  ],
  "<34>1 2024-03-04T09:30:00Z web su 77 ID47 - \uFEFFno: [x]": [
    "2024-03-04T09:30:00Z",
    "web",
    "su",
    "77",
    "no: [x]",
  ],
  "<34>1 - - - - - -": ["-", "-", "-", "-", ""],
};

Deno.test("syslog reads the classic form, RFC 3339 times and RFC 5424", async () => {
  const records = await read("syslog", Object.keys(SYSLOG));
  same(records.map((it) => [it.ts, it.host, it.program, it.pid, it.message]), Object.values(SYSLOG));
  same(Object.keys(records[0]), ["ts", "host", "program", "pid", "message"]);
  same(Object.keys(records.at(-2)), ["ts", "host", "program", "pid", "message"]);
});

Deno.test("the structured data of RFC 5424 is kept apart from the message", async () => {
  const data = '[a@1 x="1\\] \\"2"][b@1]';
  const [record] = await read("syslog", [`<165>1 2024-03-04T09:30:00Z web app - - ${data} started`]);
  same([record.structured_data, record.message], [data, "started"]);
});

Deno.test("journalctl's markers are skipped, and other text in syslog is bad", async () => {
  const { rows, skips } = await collectEveryWay("-- Boot 4f2a --\n\tat x\n", { format: "syslog" });
  same(skips, [{ line: 1, rule: "journal marker" }]);
  match(rows[0].error, /not syslog.*--multiline.*--format text/);
});

Deno.test("logfmt reads plain, quoted and empty values, flags and Go's escapes", async () => {
  const line = String.raw`a=1 b="x \"y\"\n\u00e9\\"	c= d="" up e=f=g h=it"s p="C:\Users" `;
  same(await read("logfmt", [line]), [
    { a: "1", b: 'x "y"\né\\', c: "", d: "", up: "", e: "f=g", h: 'it"s', p: "C:\\Users" },
  ]);
});

Deno.test("logfmt keeps the order and every value of names that repeat or mean something to JavaScript", async () => {
  const [{ json }] = await decodeEveryWay("id=a 2=b id_2=c id=d __proto__=e", { format: "logfmt" });
  same(json, '{"id":"a","2":"b","id_2":"c","id_3":"d","__proto__":"e"}');
});

Deno.test("prose and an open quote are no logfmt", async () => {
  same(await read("logfmt", ["panic: x=1", 'a=1 b="cut', 'a="x"y']), ["bad@1", "bad@2", "bad@3"]);
});

Deno.test("zeek follows the latest #fields line, its separator and its mark for unset values", async () => {
  const text = [
    "early",
    "#separator \\x09\n#fields\tts\tid.orig_h\n#types\ttime\taddr\n1.5\t-\n2\ta b\t3",
    "#separator \\x2c\n#unset_field,?\n#fields,a,b,c\n-,?,(empty)\n#close,now",
  ].join("\n");
  const { rows, skips } = await collectEveryWay(text, { format: "zeek" });
  same(rows.map(({ json, line }) => json ?? `bad@${line}`), [
    "bad@1",
    '{"ts":"1.5","id.orig_h":null}',
    "bad@6",
    '{"a":"-","b":null,"c":"(empty)"}',
  ]);
  match(rows[2].error, /3 values and the #fields line \(3\) names 2/);
  same(skips.map(({ line }) => line), [2, 4, 7, 8, 9, 11]);
});

Deno.test("w3c parts values at blanks, tabs or commas, and knows quotes", async () => {
  const lines = [
    "#Version: 1.0",
    "#Fields:  date  cs(Agent) n ",
    'd  "A ""b"" c" -',
    "d\tA b\t",
    'd,"A, b",-',
  ];
  same(await read("w3c", [...lines, 'd "-" a"b', "d x", "#Fields: x", "1,2"]), [
    { date: "d", "cs(Agent)": 'A "b" c', n: null },
    { date: "d", "cs(Agent)": "A b", n: "" },
    { date: "d", "cs(Agent)": "A, b", n: null },
    { date: "d", "cs(Agent)": "-", n: 'a"b' },
    "bad@7",
    { x: "1,2" },
  ]);
});

const pattern = String.raw`^(?<n>\d+)(?: \[(?<tag>\w+)\])? (?<message>.*)`;

Deno.test("a pattern makes a record of the groups that took part, and a line that does not match is bad", async () => {
  same(await read("text", ["1 [a] x\u2028y", "", "more", "\uFEFF2 z"], { pattern }), [
    { n: "1", tag: "a", message: "x\u2028y" },
    "bad@3",
    { n: "2", message: "z" },
  ]);
});

Deno.test("with --multiline such lines join the last member, with the blank lines between them", async () => {
  const text = "lost\n1 failed\r\n  at a\r\n\r\nCaused by b\r\n\r\n2 up\n3 last\n tail";
  const rows = await decodeEveryWay(text, { format: "text", pattern, multiline: true });
  match(rows[0].error, /follows no record/);
  same(rows.slice(1), [
    { line: 2, json: '{"n":"1","message":"failed\\n  at a\\n\\nCaused by b"}' },
    { line: 7, json: '{"n":"2","message":"up"}' },
    { line: 8, json: '{"n":"3","message":"last\\n tail"}' },
  ]);
});

Deno.test("--multiline works for a log format, and a watermark line ends the record before it", async () => {
  same(await read("logfmt", ["a=1 b=2", "\tat x", '{"$watermark":5}', "\tat y"], { multiline: true }), [
    { a: "1", b: "2\n\tat x" },
    { $watermark: 5 },
    "bad@4",
  ]);
});

Deno.test("a record whose lines together pass --max-record is one bad record", async () => {
  const lines = ["1 a", ...Array(20).fill("more"), "2 b"];
  same(await read("text", lines, { pattern, multiline: true, maxRecord: 30 }), ["bad@1", {
    n: "2",
    message: "b",
  }]);
});

Deno.test("a log line that is not UTF-8 names an encoding", async () => {
  const bytes = Uint8Array.from("a=caf\xe9 b=1", (character) => character.charCodeAt(0));
  match((await decodeEveryWay(bytes, { format: "logfmt" }))[0].error, /--encoding windows-1252/);
});

Deno.test("colour codes are dropped from a line that starts with one, and otherwise stay", async () => {
  same(await read("logfmt", ["\x1b[1;36ma\x1b[0m=1 b=2\x1b[K", "a=\x1b[0m"]), [{ a: "1", b: "2" }, {
    a: "\x1b[0m",
  }]);
});

Deno.test("a line with millions of escapes is one bad record, and no crash", async () => {
  const rows = await decode(`a="${'\\"'.repeat(7e6)}"\nb=1`, { format: "logfmt" });
  same(rows.map(({ error, json }) => json ?? /too many parts/.test(error)), [true, '{"b":"1"}']);
});

Deno.test("in w3c, commas part the values if they part the names, however many blanks there are", async () => {
  same(await read("w3c", ["#Fields: a,b,c", "1,2,Hello big world", "1,cut off here", "1 2 3"]), [
    { a: "1", b: "2", c: "Hello big world" },
    "bad@3",
    { a: "1", b: "2", c: "3" },
  ]);
});

Deno.test("logfmt reads names in quotes", async () => {
  same(await read("logfmt", ['"user id"=7 a=1 "a\\"="="x y" "a"=2', 'a=1 "alone"']), [
    { "user id": "7", a: "1", 'a"=': "x y", a_2: "2" },
    "bad@2",
  ]);
});

Deno.test("zeek's escapes are read, but for bytes that are no text and a comma inside a set", async () => {
  const values = ["\\x2d", "a\\x09b\\\\x41", "caf\\xc3\\xA9", "\\xff\\x00", "a\\x2cb,c", "c:\\dir"];
  same(
    (await read("zeek", ["#fields\tv", ...values])).map(({ v }) => v),
    ["-", "a\tb\\x41", "café", "\\xff\\x00", "a\\x2cb,c", "c:\\dir"],
  );
});

Deno.test("a syslog tag needs no blank after its colon, if it is a plain name", async () => {
  const ts = "Mar  4 09:30:00";
  const untagged = ["http://a/b is down", "12:30 is late", "fe80::1 is up", "C:\\a is full"];
  const rests = ["web app:started now", "app:started now", ...untagged.map((message) => `web ${message}`)];
  same(await read("syslog", rests.map((rest) => `<13>${ts} ${rest}`)), [
    { ts, host: "web", program: "app", message: "started now" },
    { ts, program: "app", message: "started now" },
    ...untagged.map((message) => ({ ts, host: "web", message })),
  ]);
});
