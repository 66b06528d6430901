import { deepStrictEqual as same, equal } from "node:assert/strict";
import { zipSync } from "npm:fflate@0.8.4";
import { valuesOf } from "../support/lines.ts";
import { assertFails, assertMentions, testWeir } from "../support/workspace.ts";
import { bytesOf } from "../formats/decode.ts";
import { rowsOf, withStatedSize, workbook } from "./support.ts";

const number = (written, style = 0) => `<c s="${style}"><v>${written}</v></c>`;
const FAR_RIGHT = '<c r="XFD"><v>1</v></c>';
const TABLE = rowsOf(["id", "n"], ["a", 1], ["b", 2]);
const RECORDS = [{ id: "a", n: "1" }, { id: "b", n: "2" }];

testWeir("the cells of a workbook become strings", async ({ path, results }) => {
  const cells = [
    ["007", "007"],
    [' a, "b"\nc ', ' a, "b"\nc '],
    [number("0.10000000000000001"), "0.1"],
    [number("-1.5E-7"), "-0.00000015"],
    [number("1E+21"), "1000000000000000000000"],
    [number("12345678901234567890"), "12345678901234567890"],
    [number(45355, 1), "2024-03-04"],
    [number("45355.395833333328", 2), "2024-03-04T09:30:00"],
    [number("0.39583333333333331", 3), "09:30:00"],
    [number(1462, 1), "1904-01-01"],
    [number("45355.999999999993", 2), "2024-03-05"],
    [number(0, 3), "00:00:00"],
    [number(1.5, 4), "36:00:00"],
    [number("0.39583333333333331", 4), "09:30:00"],
    [number(-0.0625, 4), "-01:30:00"],
    [number(500.25 + 0.25 / 86_400, 5), "12006:00:00.250"],
    [number(1, 3), "24:00:00"],
    [number(45355.5, 3), "2024-03-04T12:00:00"],
    [number("1E+20", 1), "#NUM!"],
    ['<c t="d"><v>2024-03-04T09:30:00</v></c>', "2024-03-04T09:30:00"],
    ["<c><f>1+2</f><v>3</v></c>", "3"],
    ['<c t="e"><f>1/0</f><v>#DIV/0!</v></c>', "#DIV/0!"],
    ['<c t="str"><f>""</f><v></v></c>', ""],
    ['<c t="b"><v>1</v></c>', "TRUE"],
    ["<c/>", ""],
  ];
  const rows = rowsOf(["cell", "k"], ...cells.map(([cell]) => [cell, "k"]));
  Deno.writeFileSync(path("a.xlsx"), workbook({ S: rows }));
  same(await results("TZ=Asia/Tokyo weir union a.xlsx --select it.cell"), cells.map(([, text]) => text));
});

testWeir("a time in a workbook keeps its milliseconds", async ({ path, results }) => {
  const times = Array.from({ length: 999 }, (_, at) => Date.UTC(2024, 2, 4, 9, 30, 0, at + 1));
  const rows = times.map((time) => [number(time / 86_400_000 + 25_569, 2)]);
  Deno.writeFileSync(path("a.xlsx"), workbook({ S: rowsOf(["t"], ...rows) }));
  same(
    await results("weir union a.xlsx --select it.t"),
    times.map((time) => new Date(time).toISOString().slice(0, -1)),
  );
});

testWeir("an empty file is named as no workbook", async ({ path, run }) => {
  Deno.writeTextFileSync(path("a.xlsx"), "");
  assertFails(await run("weir union a.xlsx"), 1, "it is empty");
});

testWeir("a workbook may count its days from 1904", async ({ path, results }) => {
  const properties = '<workbookPr date1904="1"/>';
  Deno.writeFileSync(path("a.xlsx"), workbook({ S: rowsOf(["d"], [number(43893, 1)]) }, { properties }));
  same(await results("weir union a.xlsx"), [{ d: "2024-03-04" }]);
});

testWeir("--sheet chooses a sheet, and a wrong name lists them", async ({ path, results, run }) => {
  Deno.writeFileSync(path("a.xlsx"), workbook({ First: rowsOf(["x"], [1]), "März": TABLE }));
  same(await results("weir union a.xlsx"), [{ x: "1" }]);
  same(await results("weir union a.xlsx --sheet März"), RECORDS);
  assertFails(await run("weir union a.xlsx --sheet May"), 1, '"May"', '--sheet takes one of "First", "März"');
});

testWeir(
  "a workbook is read from a pipe, under any name, and twice for its times",
  async ({ path, results, run }) => {
    Deno.writeFileSync(path("a.bin"), workbook({ S: TABLE }));
    same(await results("cat a.bin | weir union --format xlsx"), RECORDS);
    same(await results("weir union a.bin --sheet S"), RECORDS);
    same(await results("weir aggregate a.bin --format xlsx -t n -w 1s --select it.count"), [2]);
    same(await results("weir union a.bin"), RECORDS);
    assertFails(await run("cat a.bin | weir union"), 1, "--format xlsx");
  },
);

testWeir("a sheet has the rules of a table, and its rows are its lines", async ({ path, run, results }) => {
  const day = number(45355, 1);
  const rows = rowsOf(["A title\nof two lines"], [], ["Date", "Memo", "Sum"], [day, "x\ny", 2], [
    "Total",
    "",
    2,
  ]);
  Deno.writeFileSync(path("a.xlsx"), workbook({ S: rows }));
  const { code, out, err } = await run("weir union a.xlsx");
  same([code, valuesOf(out)], [3, [{ Date: "2024-03-04", Memo: "x\ny", Sum: "2" }]]);
  assertMentions(err, "a.xlsx:5: the row is a total");
  same(await results("weir union a.xlsx --header-line 3 --skip-footer 1 --columns a,b,c --select it.c"), [
    "2",
  ]);
});

testWeir("a long sheet keeps all its rows and their numbers", async ({ path, run }) => {
  const rows = rowsOf(["id", "n"], ...Array.from({ length: 30_000 }, (_, at) => [`k${at}`, at]));
  const last = '<x:row r="1048576"><x:c><x:v>7</x:v></x:c><x:c/><x:c><x:v>8</x:v></x:c></x:row>';
  Deno.writeFileSync(path("a.xlsx"), workbook({ S: rows + last }));
  const { out } = await run("weir aggregate a.xlsx --final --count --sum n --max column3");
  same(valuesOf(out), [{ key: null, count: 30_001, sum_n: 449_985_000, max_column3: 8 }]);
  assertMentions((await run("weir union a.xlsx -t n -o /dev/null")).err, "a.xlsx:1048576:");
});

testWeir("a formula without a saved value gets a warning", async ({ path, run }) => {
  Deno.writeFileSync(path("a.xlsx"), workbook({ S: rowsOf(["id", "n"], ["a", "<c><f>1+2</f><v/></c>"]) }));
  const { code, err } = await run("weir union a.xlsx");
  equal(code, 0);
  assertMentions(err, "B2", "without a value");
});

testWeir("a workbook past a limit is refused, whatever it states", async ({ path, run }) => {
  const cases = [
    [withStatedSize(workbook({ S: TABLE }), 300 * 2 ** 20), "limit of 256 MB"],
    [withStatedSize(workbook({ S: " ".repeat(2 ** 22) }), 100), "unpacks to more than it states"],
    [workbook({ S: rowsOf(...Array(7000).fill([1]), [FAR_RIGHT]) }), "limit of 100000000 cells"],
    [workbook({ S: '<row r="2000000000"/>' }), "outside its sheet"],
  ];
  for (const [archive, cause] of cases) {
    Deno.writeFileSync(path("a.xlsx"), archive);
    assertFails(await run("weir union a.xlsx"), 1, "a.xlsx: ", cause);
  }
});

testWeir("what is no workbook, or a damaged one, fails with its cause", async ({ path, run }) => {
  const stored = workbook({ S: TABLE }, { level: 0 });
  const cases = [
    [bytesOf("id,n\n"), "--format csv"],
    [Uint8Array.fromHex("d0cf11e0a1b11ae10000"), "old .xls"],
    [zipSync({ "a.csv": bytesOf("id,n\n") }), "no xlsx workbook"],
    [stored.slice(0, -30), "its end is missing"],
    [stored.with(100, 0x21), "checksum"],
  ];
  for (const [bytes, cause] of cases) {
    Deno.writeFileSync(path("a.xlsx"), bytes);
    assertFails(await run("weir union a.xlsx"), 1, cause);
  }
  assertFails(await run("weir union a.xlsx --follow"), 1, "--follow");
});

testWeir(
  "a first sheet that is empty or only a cover gets a warning, which names --sheet",
  async ({ path, run, results }) => {
    for (const Cover of ["", rowsOf(["Exported today"])]) {
      Deno.writeFileSync(path("a.xlsx"), workbook({ Cover, Data: TABLE }));
      const { code, err } = await run("weir union a.xlsx");
      equal(code, 0);
      assertMentions(err, "a.xlsx: its first sheet", "--sheet");
    }
    same(await results("weir union a.xlsx --sheet Cover"), []);
  },
);
