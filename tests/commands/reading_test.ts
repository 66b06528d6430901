import { deepStrictEqual as same } from "node:assert/strict";
import { assertFails, assertMentions, testWeir } from "../support/workspace.ts";

const write = ({ path }, name, text) => Deno.writeTextFileSync(path(name), text);

testWeir(
  "NDJSON whose lines end in CR alone is read from a file and a pipe, with its line numbers",
  async (at) => {
    write(at, "a.ndjson", '{"a": 1}\r[{"b":2}]\r\rcut\r');
    for (const script of ["weir union a.ndjson", "cat a.ndjson | weir union"]) {
      const { out } = await at.run(`${script} --bad bad`);
      same([out, at.values("bad").map(({ line }) => line)], ['{"a": 1}\n[{"b":2}]\n', [4]]);
    }
  },
);

testWeir("in a file of NDJSON, CR alone also ends lines after others have ended in LF", async (at) => {
  write(at, "a.ndjson", '{"a":1}\r\n{"a":2}\n{"a":3}\r{"a":4}\rcut\r');
  const { out } = await at.run("weir union a.ndjson --select it.a --bad bad");
  same([out, at.values("bad").map(({ line }) => line)], ["1\n2\n3\n4\n", [5]]);
});

testWeir("a CR inside a line of NDJSON stays a blank", async (at) => {
  write(at, "a.ndjson", '{"a":\r1}\n{"a":2}\r\r\n');
  same(await at.results("weir union a.ndjson --select it.a"), [1, 2]);
});

testWeir("a CR in a damaged line of NDJSON leaves the other lines whole", async (at) => {
  write(at, "a.ndjson", '{"a":1}\n{"a":2}\r}\n{"a":\r3}\n');
  const { out } = await at.run("weir union a.ndjson --select it.a --bad bad");
  same([out, at.values("bad").map(({ line }) => line)], ["1\n3\n", [2]]);
});

testWeir("one object around records is one record with a warning, and --records reads those", async (at) => {
  const records = [{ ts: 2 }, { ts: 1 }];
  at.write("a", { Records: records });
  for (
    const script of ["weir union a", "cat a | weir union", "weir union a --filter true", "weir inspect a"]
  ) {
    const { code, err } = await at.run(script);
    same([script, code, err.match(/--records Records/g)?.length], [script, 0, 1]);
  }
  same(await at.results("weir union a --records Records -t ts"), records.toReversed());
  same((await at.results("cat a a | weir union")).length, 2);
});

testWeir("a log's directives are counted as skipped", async (at) => {
  write(at, "a", "#Version: 1.0\n#Fields: date time n\n2024-03-04 09:30:00 1\n#Remark: the end\n");
  same(await at.results("weir union a -t date,time --select it.n --stats stats"), ["1"]);
  same(at.values("stats")[0].inputs[0].skipped, 2);
});

testWeir("prose fails with the flags that would read it", async (at) => {
  write(at, "notes", "hello world\na; b\n");
  assertFails(await at.run("weir union notes"), 1, "notes", "--format text", "--columns", "--pattern");
});

testWeir(
  "a line typed into a pipe names --columns while the pipe is open, and JSON may still follow",
  async (at) => {
    const weir = at.start("weir union");
    await weir.write("ann buy 3000\n");
    await weir.err.until("--columns a,b,c");
    const { code, out } = await weir.finish('{"a":1}\n');
    same([code, out], [3, '{"a":1}\n']);
  },
);

testWeir(
  "--columns on the rows of a table names --format csv, whether or not blanks part them too",
  async (at) => {
    assertFails(await at.run("echo ann,view,1000 | weir union --columns a,b,c"), 1, "--format csv");
    assertMentions(
      (await at.run("echo 1,The Corner Shop,2 | weir union --columns a,b,c")).err,
      "--format csv",
    );
  },
);

testWeir("a missing path that is a host and a port suggests the socket's address", async (at) => {
  assertFails(await at.run("weir union localhost:9000"), 1, "tcp://localhost:9000", "listen://:9000");
});

testWeir("two objects on one line get a message that names --format json", async ({ run, results }) => {
  const lines = ['{"a":1}', '{"a":2} {"a":3}'];
  assertMentions((await run("weir union", ...lines)).err, "the end of the line", "--format json");
  same(await results("weir union --format json --select it.a", ...lines), [1, 2, 3]);
});

testWeir("--filter and --set do not change what a CR in NDJSON means", async ({ path, results }) => {
  const texts = [
    '{"a":1}\r\n{"a":\r2}\r\n{"a":3}\r\n',
    '{"a":1}\r{"a":2}\r{"a":3}\r',
    '{"a":1}\n{"a":2}\r{"a":3}\n',
  ];
  for (const text of texts) {
    Deno.writeTextFileSync(path("a"), text);
    for (const flags of ["--filter true", "--set b=1"]) {
      same(await results(`weir union a ${flags} --max-record 14 --select it.a`), [1, 2, 3]);
    }
  }
  Deno.writeTextFileSync(path("a"), texts[0]);
  same(await results("cat a | weir union --filter true --max-record 8 --select it.a"), [1, 2, 3]);
});

testWeir("an option that no input's format takes is refused", async ({ run, write }) => {
  write("a.ndjson", { k: 1 }, { k: 2 });
  write("json", { k: 1 }, { k: 2 });
  write("table", "k,n", "1,5", "2,6");
  write("log", "a=1 b=2", "a=3 b=4");
  for (
    const [command, flag, format] of [
      ["union log --columns x,y --skip-footer 1", "--skip-footer", "text"],
      ["union a.ndjson --skip-footer 1", "--skip-footer", "ndjson"],
      ["union a.ndjson --sheet S", "--sheet", "ndjson"],
      ["union json log --header-line 2 -o out", "--header-line", "ndjson"],
      ["union --skip-footer 1 < log", "--skip-footer", "logfmt"],
      ["union table --records data", "--records", "csv"],
      ["union table --multiline", "--multiline", "csv"],
      ["join json table -k k --left-skip-footer 1", "--skip-footer", "ndjson"],
    ]
  ) assertFails(await run(`weir ${command}`), 2, `${flag} does not apply`, `read as ${format}`);
});

testWeir("an option acts on the inputs whose format takes it", async ({ results, write }) => {
  write("json", { k: 1 }, { k: 2 });
  write("table", "k,n", "1,5", "2,6");
  write("empty");
  for (const flags of ["", "--left-format ndjson"]) {
    same(await results(`weir join json table -k k --skip-footer 1 ${flags} --select it.right.n`), ["5"]);
  }
  const keys = await results("weir union json table --skip-footer 0 --skip-footer 1 --select 'Number(it.k)'");
  same(keys.sort(), [1, 1, 2]);
  same(await results("weir union empty --skip-footer 1"), []);
});

testWeir(
  "a header below more than 30 titles gets a warning that names its line",
  async ({ run, results, write }) => {
    for (
      const [count, title, delimiter] of [[31, "# note", ","], [45, "Some words", ";"], [200, "Report", "\t"]]
    ) {
      const titles = Array.from({ length: count }, (_, at) => `${title} ${at}`);
      write("a.csv", ...titles, ...["id,n", "a,1.00", "b,2.00"].map((row) => row.replace(",", delimiter)));
      const flag = `--header-line ${count + 1}`;
      assertMentions((await run("weir union a.csv")).err, flag);
      assertMentions((await run("cat a.csv | weir union --format csv")).err, flag);
      same(await results(`weir aggregate a.csv ${flag} --sum n --final --select it.sum_n`), [3]);
    }
    write("a.csv", ...Array.from({ length: 40 }, (_, at) => `Note ${at},,`), "id,n,memo", "a,1.00,");
    assertMentions((await run("weir union a.csv")).err, "--header-line 41");
    write("a.csv", ...Array.from({ length: 35 }, (_, at) => `Label ${at}:;x`), "id;n", "a;1.00");
    assertMentions((await run("weir union a.csv")).err, "--header-line");
  },
);

testWeir("a list of one column gets no such warning", async ({ results, write }) => {
  write("a.csv", "name", ...Array.from({ length: 40 }, (_, at) => `guest ${at}`), '"Lee,Ann"', '"Roe,Bob"');
  same(await results("weir aggregate a.csv --final --select it.count"), [42]);
});
