import assert from "node:assert/strict";
import { parseCommandLine } from "../../lib/cli/parse.ts";
import { parseJob } from "../support/jobs.ts";
import { job } from "./reports.ts";

const each = (line, field) => job(line).inputs.map((input) => input[field]);
const operation = (line) => job(line).operation;
const path = (path) => ({ kind: "path", path });
const JOIN = "join a b -k k -w 1s";

Deno.test("a command line becomes a job with its defaults filled in", () => {
  const input = (name) => ({ name, source: path(name), key: ["k"], time: "ts" });
  assert.deepEqual(job(JOIN), {
    operation: { kind: "join", window: { kind: "fixed", size: 1000, slide: 1000, offset: 0 }, how: "inner" },
    traits: { time: "required", needsKey: true, pairsRecords: true, reach: { lower: -1000, upper: 1000 } },
    inputs: [input("a"), input("b")],
    output: { kind: "stdout" },
    order: "time",
    emitWatermarks: false,
    strict: false,
    maxRecord: 16 << 20,
    settings: { retry: 10_000, reconnect: false, follow: false, drain: false, quiet: false, memory: 1 << 30 },
  });
});

Deno.test("every spelling and placing of a flag gives the same job", () => {
  for (const line of ["join --key k --window=1s a b -q", "join a -qkk b -w=1s", "join -qk k -w1s -- a b"]) {
    assert.deepEqual(job(line), job(`${JOIN} --quiet`), line);
  }
});

Deno.test("values may start with a dash or hold an equals sign, and inputs may after --", () => {
  assert.equal(job("union --select -it.n").select, "-it.n");
  assert.equal(job("union --where=it.n==1").where, "it.n==1");
  assert.equal(job("union --tag=--quiet").operation.tag, "--quiet");
  assert.deepEqual(each("union -- --help -q", "name"), ["--help", "-q"]);
});

Deno.test("the settings of a run are read", () => {
  const { settings, ...rest } = job(
    `${JOIN} --retry 0 --reconnect --follow --drain --stats s --threads 2 --memory 1.5gib --spill-dir t ` +
      "--checkpoint c --idle 2s --max-jump 1h --max-record 100 --tz europe/berlin --strict --emit-watermarks",
  );
  assert.deepEqual(settings, {
    retry: 0,
    reconnect: true,
    follow: true,
    drain: true,
    quiet: false,
    statsPath: "s",
    threads: 2,
    memory: 1.5 * 2 ** 30,
    spillDir: "t",
    checkpoint: { dir: "c", every: 10_000 },
  });
  assert.deepEqual(
    [rest.idle, rest.maxJump, rest.maxRecord, rest.zone, rest.strict, rest.emitWatermarks],
    [2000, 3_600_000, 100, "Europe/Berlin", true, true],
  );
  assert.equal(job(`${JOIN} --tz utc`).zone, undefined);
});

Deno.test("--explain needs no cluster, and a cluster's own file systems are paths", () => {
  assert.deepEqual(job(`${JOIN} --explain`).settings.flink, { explain: true });
  const { settings, inputs, output } = job(
    "union s3://in -o s3://out --flink http://localhost:1 --parallelism 4",
  );
  assert.deepEqual(settings.flink, { url: "http://localhost:1", parallelism: 4, explain: false });
  assert.deepEqual([inputs[0].source, output], [path("s3://in"), path("s3://out")]);
});

Deno.test("inputs and sinks are told apart by their form", () => {
  assert.deepEqual(
    each("union /dev/stdin a:1 tcp://h:1 tcp://[::1]:2 listen://:0 listen://0.0.0.0:3", "source"),
    [
      { kind: "stdin" },
      path("a:1"),
      { kind: "tcp", host: "h", port: 1 },
      { kind: "tcp", host: "::1", port: 2 },
      { kind: "listen", host: "127.0.0.1", port: 0 },
      { kind: "listen", host: "0.0.0.0", port: 3 },
    ],
  );
  const { output, late, bad } = job(`${JOIN} -o tcp://h:1 --late /dev/stdout --bad /dev/stderr`);
  assert.deepEqual([output, late, bad], [{ kind: "tcp", host: "h", port: 1 }, { kind: "stdout" }, {
    kind: "stderr",
  }]);
});

Deno.test("a command that can take one input reads stdin when none is named", () => {
  for (const line of ["union", "aggregate", "inspect", "split --by k --to {}"]) {
    assert.deepEqual(each(line, "source"), [{ kind: "stdin" }]);
  }
});

Deno.test("a sided option overrides the shared one, and union takes one per input", () => {
  assert.deepEqual(each(`${JOIN} --right-out-of-orderness all -d 1s`, "outOfOrderness"), [1000, Infinity]);
  assert.deepEqual(each("join a b -w 1s --left-key a,b -k c,d", "key"), [["a", "b"], ["c", "d"]]);
  assert.deepEqual(each(`${JOIN} --left-delimiter \\t`, "delimiter"), ["\t", undefined]);
  assert.deepEqual(each("union a b c -t x -t y -t z", "time"), ["x", "y", "z"]);
  assert.deepEqual(each("union a b --format csv", "format"), ["csv", "csv"]);
  assert.deepEqual(each("union a b --names x,y", "name"), ["x", "y"]);
});

Deno.test("time is set exactly when the job uses it", () => {
  const untimed = [
    "union a --emit-watermarks",
    "connect a b --emit-watermarks",
    "split --by k --to {} --emit-watermarks",
    "reconcile a b -k k",
    "aggregate",
    "inspect --time-unit s",
  ];
  for (const line of untimed) assert.equal(each(line, "time")[0], undefined, line);
  const timed = [
    "connect a b --process m --order arrival",
    "reconcile a b -k k --within 0",
    "aggregate --session 1s",
    "asof-join a b",
  ];
  for (const line of timed) assert.equal(each(line, "time")[0], "ts", line);
  assert.deepEqual(each("reconcile a b -k k --right-time @now", "time"), ["ts", "@now"]);
});

Deno.test("arrival is the default order only for timed union and interval-join that write to a terminal", () => {
  const order = (line) => parseJob(line.split(" "), true).order;
  for (const line of ["union a b -t ts", "interval-join a b -k k --within 0"]) {
    assert.deepEqual([order(line), job(line).order], ["arrival", "time"]);
    for (const extra of ["-o x", "--order time", "--explain"]) {
      assert.equal(order(`${line} ${extra}`), "time");
    }
  }
  for (const line of ["union a b", "connect a b -t ts", JOIN]) assert.equal(order(line), "time");
});

Deno.test("exclusive bounds move inward", () => {
  const bounds = (flags) => operation(`interval-join a b -k k ${flags}`).bounds;
  assert.deepEqual(bounds("--between -1.5s..2.5s"), { lower: -1500, upper: 2500 });
  assert.deepEqual(bounds("--within 0"), { lower: 0, upper: 0 });
  assert.deepEqual(bounds("--within 1ms --exclusive both"), { lower: 0, upper: 0 });
  assert.deepEqual(bounds("--between 0..1s --exclusive lower"), { lower: 1, upper: 1000 });
  assert.deepEqual(bounds("--between 0..1s --exclusive upper"), { lower: 0, upper: 999 });
});

Deno.test("windows may slide by more than their size, and up to the limit per record", () => {
  assert.deepEqual(operation(`${JOIN} --slide 5s --offset -1s`).window, {
    kind: "fixed",
    size: 1000,
    slide: 5000,
    offset: -1000,
  });
  assert.equal(operation("aggregate -w 100s --slide 1ms").window.slide, 1);
  assert.deepEqual(operation("cogroup a b -k k --session 1m").window, { kind: "session", gap: 60_000 });
});

Deno.test("split groups each --to and --as with the --when before it", () => {
  assert.deepEqual(operation("split --when x --as y --to a --all --when z --to -"), {
    kind: "split",
    routes: [{ when: "x", as: "y", to: path("a") }, { when: "z", to: { kind: "stdout" } }],
    all: true,
  });
  assert.deepEqual(each("split --by a,b --to o/{}", "key"), [["a,b"]]);
});

Deno.test("connect takes maps or a module, and a broadcast input needs no key", () => {
  assert.deepEqual(operation("connect a b --right-flat-map it"), {
    kind: "connect",
    right: { expression: "it", flat: true },
  });
  assert.deepEqual(operation("connect a b --process m --side x=y=z").sides, [{ name: "x", to: path("y=z") }]);
  for (const key of ["--key", "--left-key"]) {
    assert.deepEqual(each(`connect a b --process m --broadcast ${key} k`, "key"), [["k"], undefined]);
  }
});

Deno.test("reconcile reads its comparisons and gives the tolerance in plain spelling", () => {
  assert.deepEqual(operation("reconcile a b -k k --compare x,y=z --tolerance .050 --check"), {
    kind: "reconcile",
    compare: [{ left: "x", right: "x" }, { left: "y", right: "z" }],
    tolerance: "0.05",
    check: true,
  });
  assert.equal(operation("reconcile a b -k k --compare x --tolerance 100.0").tolerance, "100");
});

Deno.test("aggregate counts by default, and otherwise puts count before the measures as typed", () => {
  const kinds = (flags) => operation(`aggregate ${flags}`).measures.map(({ kind }) => kind);
  assert.deepEqual(kinds("a"), ["count"]);
  assert.deepEqual(kinds("--max x"), ["max"]);
  assert.deepEqual(kinds("--max x --sum x --count"), ["count", "max", "sum"]);
});

Deno.test("help, the version and completions are requests of their own", async () => {
  const request = (line) => parseCommandLine(line.split(" "));
  for (const line of ["--help", "-h", "help"]) {
    assert.deepEqual(await request(line), { kind: "help", command: undefined });
  }
  for (const line of ["join --nonsense -h", "help join"]) {
    assert.equal((await request(line)).command.name, "join");
  }
  assert.deepEqual(await request("--version"), { kind: "version" });
  assert.deepEqual(await request("completions zsh"), { kind: "completions", shell: "zsh" });
});

const REFUSALS = {
  "an unknown command gets a suggestion": [
    ["", /command is needed/],
    ["jion a b", /did you mean join\?/],
    ["interval a b", /did you mean interval-join\?/],
    ["merge a b", /did you mean union\?/],
    ["constructor", /choose from union, split/],
    ["-k k join", /command comes first/],
    ["completions tcsh", /bash\|zsh\|fish/],
  ],
  "an unknown flag gets a suggestion, or the commands that have it": [
    [`${JOIN} --windw=5s`, /no option --windw; did you mean --window\?/],
    [`${JOIN} -slide 5s`, /did you mean --slide\?/],
    [`${JOIN} --out-of-order 1s`, /did you mean --out-of-orderness\?/],
    [`${JOIN} --within 1s`, /belongs to interval-join, reconcile, asof-join/],
    [`${JOIN} --zzzzzz`, /see weir join --help/],
    ["union --left-time t", /--time once per input/],
    ["union --left-multiline", /did you mean --multiline/],
    ["split -k k", /did you mean --by\?/],
    ["inspect --where x", /belongs to union/],
  ],
  "a missing, surplus or repeated value is refused": [
    ["join a b -w 1s -k", /--key needs a value/],
    ["join a b --key --window 1s", /--key needs a value/],
    ["union --tag=", /--tag needs a value/],
    ["union --strict=no", /--strict takes no value/],
    [`${JOIN} -k j`, /--key is given twice; .*commas, or use --left-key and --right-key/],
    [`${JOIN} -w 2s`, /--window is given twice/],
    ["union a b c -t x -t y", /--time is given 2 times for 3 inputs/],
    ["aggregate --sum x --sum x", /--sum x is given twice/],
    ["connect a b --process m --side x=a --side x=b", /"x" is named twice/],
  ],
  "a value that cannot be read is refused with its flag": [
    ["join a b -k k -w 5", /^--window: "5" has no unit/],
    ["join a b -k k -w 0", /^--window: .*at least 1ms/],
    [`${JOIN} --left-out-of-orderness -1s`, /^--left-out-of-orderness: .*negative/],
    [`${JOIN} --how outer`, /^--how: .*choose from inner, left/],
    ["asof-join a b --how full", /choose from left, inner$/],
    [`${JOIN} --memory lots`, /^--memory: /],
    [`${JOIN} --max-record 0`, /^--max-record: /],
    [`${JOIN} --threads 0`, /^--threads: /],
    [`${JOIN} --tz Mars/Olympus`, /^--tz: /],
    [`${JOIN} --encoding klingon`, /^--encoding: /],
    [`${JOIN} --right-time-format %Y%~`, /^--right-time-format: /],
    [`${JOIN} --columns a,a`, /^--columns: "a" is named twice/],
    [`${JOIN} --left-key a,`, /^--left-key: .*empty name/],
    [`${JOIN} --flink localhost:8083`, /^--flink: /],
    [`${JOIN} -o listen://:1`, /^--output: /],
    ["reconcile a b -k k --compare x=", /^--compare: /],
    ["reconcile a b -k k --compare x --tolerance -1", /^--tolerance: /],
    ["connect a b --process m --side x", /^--side: .*NAME=SINK/],
  ],
  "inputs that cannot be used are refused": [
    ["join a -k k -w 1s", /takes 2 inputs but got 1/],
    ["aggregate - /dev/stdin", /standard input is named twice/],
    ["union a b --names x", /--names has 1 for 2 inputs/],
    ["union tcp://:1", /not an address/],
    ["union tcp://::1:1", /\[::1\]:9000/],
    ["union tcp://h:65536", /no such port/],
    ["union s3://h/x", /cannot be read/],
    ["union kafka://h:1", /not a topic.s address/],
    ["union kafka://me:secret@h:1/t", /^a Kafka address takes no login/],
    ["union a -o kafka://h:1/t?from=latest", /a sink has none/],
    [`${JOIN} --left-format json --columns x`, /--columns does not apply to a/],
  ],
  "keys must be on both sides and of one length": [
    ["join a b -w 1s", /join needs a key/],
    ["asof-join a b --left-key k", /add --right-key/],
    ["connect a b --process m --right-key k", /add --left-key/],
    [`${JOIN} --left-key a,b`, /differ in length/],
  ],
  "windows and bounds must be whole and possible": [
    ["cogroup a tcp://h:1 -k k", /needs a window, as tcp:..h:1 may never end/],
    [`${JOIN} --session 1s`, /--session and --window do not go together/],
    ["aggregate --slide 1s", /--slide has no effect without --window/],
    ["aggregate -w 100.001s --slide 1ms", /limit of 100000 windows per record/],
    ["interval-join a b -k k", /needs bounds/],
    ["interval-join a b -k k --between 5s", /not an interval/],
    ["interval-join a b -k k --between 5s..1s", /write 1s\.\.5s/],
    ["interval-join a b -k k --within 0 --exclusive upper", /leaves the interval empty/],
  ],
  "a flag that would have no effect is refused": [
    ["union a -d 1s", /--out-of-orderness has no effect.*add --time/],
    ["union a --order time", /--order has no effect.*add --time/],
    ["reconcile a b -k k --left-time-unit s", /--left-time-unit has no effect/],
    ["aggregate --emit-watermarks", /add --time/],
    ["aggregate -w 1s --final", /--final and --window/],
    ["union --checkpoint-every 1s", /without --checkpoint/],
    ["union --parallelism 2", /without --flink/],
    ["reconcile a b -k k --tolerance 1", /without --compare/],
    ["connect a b --broadcast", /without --process/],
    ["connect a b --process m --left-map x", /--process and --left-map/],
    ["connect a b --left-map x --left-flat-map x", /do not go together/],
  ],
  "split's routes must be whole": [
    ["split", /needs a route/],
    ["split --when x", /has no sink/],
    ["split --to a --when x", /--to a has no --when/],
    ["split --when x --to a --to b", /--to b has no --when/],
    ["split --by k --to out", /a path with \{\}/],
    ["split --by k --to {} --when x", /--by and --when/],
  ],
};

for (const [name, cases] of Object.entries(REFUSALS)) {
  Deno.test(name, async () => {
    for (const [line, message] of cases) {
      await assert.rejects(
        parseCommandLine(line ? line.split(" ") : []),
        { name: "UsageError", message },
        line,
      );
    }
  });
}
