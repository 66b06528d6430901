import assert from "node:assert/strict";
import { parseJob } from "../support/jobs.ts";
import { literal } from "../../lib/flink/sql.ts";
import { translateStream } from "../../lib/flink/streaming/translate.ts";
import { script, translate } from "../../lib/flink/translate.ts";

const CLI = new URL("../../cli.ts", import.meta.url).href;
const LITERAL = /(?:U&)?'(?:[^']|'')*'/g;

const plan = (words) => translate(parseJob([...words, "--explain"]));

const REFUSED = [
  ["union a -o out --where it.ok", /^--where cannot run on Flink.*weir union --where/],
  ["union a -o out --select it.id", /^--select cannot run on Flink/],
  ["split a --when it.ok --to x -o out", /^split --when cannot run on Flink.*split --by/],
  ["connect a b -o out", /^connect cannot run on Flink.*union --tag/],
  ["connect a b -o out --process m.ts", /^connect --process cannot run on Flink/],
  ["reconcile a b -k k --within 5s -o out", /^reconcile with --between or --within cannot.*interval-join/],
  ["reconcile a b -k k --compare v --tolerance 0.0000000000000000001 -o out", /^--tolerance .* 18 digits/],
  ["union -o out", /^standard input cannot run on Flink.*save it to a file/],
  ["union tcp://localhost:9000 -o out", /^the input tcp:\/\/localhost:9000 cannot/],
  ["union /dev/fd/63 -o out", /^the input \/dev\/fd\/63 cannot/],
  ["union a", /add -o DIR/],
  ["union a -o out --bad -", /add --bad DIR/],
  ["union a.csv -o out", /^a.csv, as csv, cannot.*weir union/],
  ["union a --columns x,y -o out", /^a, as text, cannot/],
  ["union a --encoding latin1 -o out", /^--encoding latin1 cannot/],
  ["union a -t @now -o out", /^--time @now cannot/],
  ["union a -t ts --time-format %d.%m.%Y -o out", /^--time-format cannot/],
  ["aggregate a -w 1d --tz Europe/Berlin -o out", /^--tz cannot/],
  ["union a -t ts --max-jump 1h -o out", /^--max-jump cannot/],
  ["union a -t ts --idle 1s -o out", /^--idle cannot/],
  ["union a -t ts --emit-watermarks -o out", /^--emit-watermarks cannot/],
  ["union a -t ts --idle 1s --advance -o out", /^--advance cannot/],
  ["union a --ui :0 -o out", /^--ui cannot/],
  ["process a --module m.ts -o out", /^process cannot/],
  ["union a.xlsx -o out", /^a.xlsx, as xlsx, cannot/],
  ...["clf", "syslog", "logfmt", "zeek", "w3c"].map((
    log,
  ) => [`union a --format ${log} -o out`, RegExp(`^a, as ${log}, cannot`)]),
  ...[
    "--header-line 0",
    "--skip-footer 1",
    "--sheet x",
    "--records r",
    "--pattern (?<a>.)",
    "--multiline",
    "--decimal-mark ,",
    "--year 2024",
    "--filter it.ok",
    "--set a=1",
    "--output-delimiter ;",
    "--output-format csv",
  ]
    .map((option) => [`aggregate a -t ts ${option} -o out.tsv`, RegExp(`^${option.split(" ")[0]} .*cannot`)]),
  ["union a -o out.csv", /^out.csv, as csv, cannot.*weir union -o FILE.csv/],
  ["split a --by k --to out/{}.xlsx", /^out\/\{\}.xlsx, as xlsx, cannot/],
  ["asof-join a b --right-tz Asia/Tokyo -o out", /--right-tz cannot/],
  ["asof-join a b --direction nearest -o out", /^--direction nearest cannot/],
  ["asof-join a b --exclude-equal -o out", /^--exclude-equal cannot/],
  ["join a b -k k -w 1s --loose -o out", /^--loose cannot/],
  ["join a b -k k -o out", /^join or cogroup without --window cannot/],
  ["aggregate a -w 1mo -o out", /^--window in months or years cannot/],
  ["reconcile a b -k k --match best -o out", /^--match best cannot/],
  ["reconcile a b --compare v -o out", /^reconcile without --key cannot/],
  ["reconcile a b -k k --compare-all -o out", /^--compare-all cannot/],
  ["reconcile a b -k k --report r.html -o out", /^--report cannot/],
  ["union a -o kafka://h:1/out", /^-o to a topic cannot/],
  ["aggregate a b -o out", /^a list of INPUTs cannot/],
  ["union a --follow -o out", /^--follow cannot/],
  ["union a --checkpoint state -o out", /^--checkpoint cannot/],
  ["aggregate a -k a.b.c.d.e.f -o out", /^the field a.b.c.d.e.f cannot.*at most 4 dots/],
  ["cogroup hdfs://node/a b -k k -w 1s -o out", /^cogroup of hdfs:\/\/node\/a cannot.*no fixed order/],
  ["split a --by k --to out/{}/x.ndjson", /^--to out\/\{\}\/x.ndjson cannot/],
  ["union back\\slash -o out", /^the path back\\slash cannot/],
  ["union _a -o out", /^the path _a cannot.*start with \. or _; rename it/],
  ["union a -o s3://bucket/.out/", /^the path s3:..bucket..out. cannot/],
  ["union data -o data/out", /overlaps the input data/],
  ["union data/a -o data", /overlaps the input data\/a/],
  ["union a -o out --bad out/bad", /give each sink a folder of its own/],
];

for (const [command, message] of REFUSED) {
  Deno.test(`${command} is refused by name`, () => {
    assert.throws(() => plan(command.split(" ")), { name: "UsageError", message });
  });
}

const TOPICS = "kafka://h:1/a kafka://h:1/b -k k --follow -o kafka://h:1/out";
const REFUSED_STREAMS = [
  ["union kafka://h:1/a -o kafka://h:1/out", /^a topic without --follow cannot/],
  ["union kafka://h:1/a --follow -o out", /^-o without a topic cannot/],
  ["union kafka://h:1/a b --follow -o kafka://h:1/out", /^the input b cannot/],
  ["union kafka://h:1/a --follow -o kafka://h:1/a", /would read its own results/],
  ["aggregate kafka://h:1/a --follow -o kafka://h:1/out", /^aggregate of a topic without --window cannot/],
  [`cogroup ${TOPICS} -w 1s`, /^cogroup of topics cannot/],
  [`join ${TOPICS} -w 3s --slide 2s`, /^this --slide cannot/],
  [`join ${TOPICS} -w 1000d`, /under 1000 days/],
  [`join ${TOPICS} -w 1s --strict`, /^--strict cannot/],
  [`join ${TOPICS} -w 1s --late late`, /^--late without a topic cannot/],
  [`join ${TOPICS} -w 1s --checkpoint state`, /^--checkpoint cannot/],
];

for (const [command, message] of REFUSED_STREAMS) {
  Deno.test(`${command} is refused by name as a streaming job`, () => {
    const job = parseJob([...command.split(" "), "--explain"]);
    assert.throws(() => translateStream(job), { name: "UsageError", message });
  });
}

Deno.test("--idle reaches a streaming job, unless that is an interval join, which would miss pairs", () => {
  const heedsIdle = (command) => {
    const words = `${command} kafka://h:1/a kafka://h:1/b -k k --idle 1s --follow -o kafka://h:1/out`;
    return script(translateStream(parseJob([...words.split(" "), "--explain"]))).includes("idle-timeout");
  };
  assert.deepEqual([heedsIdle("join -w 1s"), heedsIdle("interval-join --within 1s")], [true, false]);
});

Deno.test("a literal doubles quotes, and escapes whatever is not printable ASCII", () => {
  assert.equal(literal("it's a \\"), "'it''s a \\'");
  assert.equal(literal("'\n\\é😀"), "U&'''\\000a\\005c\\00e9\\d83d\\de00'");
});

Deno.test("names and paths change nothing in the SQL but its literals", () => {
  const commands = (text) => [
    ["union", text, "--tag", text, "-t", text, "-o", `o${text}`, "--bad", `b${text}`],
    ["split", text, "--by", text, "--to", `o${text}/${text}{}${text}`],
    ["aggregate", text, "-k", text, "--sum", text, "--distinct", text, "-o", `o${text}`],
    ["reconcile", text, "b", "-k", text, "--compare", text, "-o", `o${text}`],
  ];
  // The length of a path stands in the SQL as a number.
  const skeleton = (words) => script(plan(words)).replace(LITERAL, "?").replace(/path, \d+/g, "path, N");
  for (const hostile of ["x'); DROP TABLE t; --", '`a` "b"', "new\nline'", "U&'é'' ${x}"]) {
    assert.deepEqual(commands(hostile).map(skeleton), commands("plain").map(skeleton));
  }
});

Deno.test("a relative path is made absolute, and one with a scheme is left to the cluster", () => {
  const { readings, destinations } = plan(["union", "a", "s3://bucket/b", "-o", "s3://bucket/out"]);
  assert.deepEqual(readings.map(({ uri }) => uri), [`file://${Deno.cwd()}/a`, "s3://bucket/b"]);
  assert.deepEqual(destinations.map(({ uri }) => uri), ["s3://bucket/out"]);
});

Deno.test("only the inputs whose order matters pass through one task to be numbered", () => {
  const ordered = (command) =>
    plan(`${command} a b -k k -o out`.split(" ")).readings.map(({ ordered }) => ordered);
  assert.deepEqual(ordered("interval-join --within 1s"), [false, false]);
  assert.deepEqual(ordered("join -w 1s"), [false, false]);
  assert.deepEqual(ordered("asof-join"), [false, true]);
  assert.deepEqual(ordered("cogroup -w 1s"), [true, true]);
});

Deno.test("--explain prints the SQL with no permission to reach a gateway", async () => {
  const words = ["join", "/a", "/b", "-k", "k", "-w", "1s", "-o", "/out", "--parallelism", "4"];
  const { code, stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-q", "--allow-read", CLI, ...words, "--explain"],
  }).output();
  const sql = new TextDecoder().decode(stdout);
  assert.equal(code, 0);
  assert.equal(sql, script(plan(words)));
  assert.match(sql, /^SET 'parallelism.default' = '4';$/m);
  assert.match(sql, /^INSERT INTO results$/m);
});
