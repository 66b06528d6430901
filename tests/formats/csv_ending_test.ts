import { deepStrictEqual as same, equal, match } from "node:assert/strict";
import { UNMISTAKABLE_TOTALS } from "../../lib/formats/table/words.ts";
import { testWeir } from "../support/workspace.ts";
import { bytesOf, collectEveryWay, Collector, open } from "./decode.ts";

const csv = { format: "csv" } as const;
const TOP = "Date,Text,Amount\n2024-03-04,A,10.00\n2024-03-05,B,5.00\n";

async function read(text, options = {}) {
  const { rows, skips, warnings } = await collectEveryWay(text, { ...csv, ...options });
  return {
    lines: rows.map(({ json, line }) => json ? line : `bad@${line}`),
    errors: rows.map(({ error }) => error ?? "").join(""),
    skips: skips.map(({ rule, line }) => `${rule}@${line}`),
    warning: [...warnings].join("\n"),
  };
}

Deno.test("a last row that is labelled as a total and has no date is bad", async () => {
  const totals = [
    "Total,,15.00",
    ",Summe,15.00",
    "人民币合计,,15.00",
    "Transactions total,--,15.00",
    "Closing balance,,9",
    "Итого:,,15",
  ];
  for (const total of totals) {
    for (const stored of [true, false]) {
      const { lines, errors, warning } = await read(`${TOP}${total}\n\n,,\n`, { stored });
      same([lines, warning], [[2, 3, "bad@4"], ""], total);
      match(errors, /is a total, without the date .*--skip-footer 1$/);
    }
  }
});

Deno.test("in a table without dates, a total is known by its missing id", async () => {
  for (
    const text of [
      "id,n\n1,10\n2,5\nTotal,15\n",
      "id,n\na,10\nb,5\nTotal,15\n",
      "kind,n,time\nin,1,1658912400\nin,2,1658912500\nTotal,3,\n",
      "k,who,n\na,x,1\nb,y,2\n,Total,3\n",
    ]
  ) {
    same((await read(text)).lines, [2, 3, "bad@4"], text);
  }
});

Deno.test("a payee called Total is a record, without a word", async () => {
  const texts = [
    `${TOP}2024-03-06,Total,15.00\n`,
    "Date,Text,Amount\n2024-03-04,A,1.00\n2024-03-05,B,5.00\nPending,Total Wine,7.00\n",
    "id,payee,n,note\n1,A,1,x\n2,B,1,y\n3,Total,5,\n",
    "payee,n\nShell,10\nEsso,20\nTotal,7\n",
  ];
  for (const text of texts) {
    const { lines, warning } = await read(text);
    same([lines, warning], [[2, 3, 4], ""], text);
  }
});

Deno.test("a last row that may be a total, but has all that the others have, gets a warning", async () => {
  for (
    const text of [
      "kind,n\nFood,10.50\nRent,20\nTotal,30.50\n",
      `${TOP}2024-03-06,Closing balance,15.00\n`,
      `${TOP}2 payments,,15.00\n`,
    ]
  ) {
    const { lines, warning } = await read(text);
    same(lines, [2, 3, 4]);
    match(warning, /line 4 .* if it is a total, give --skip-footer 1$/);
  }
});

Deno.test("totals are bad also with notes below them, and the message counts the whole footer", async () => {
  const { lines, errors, warning } = await read(`${TOP}Subtotal,,15.00\nTotal,,15.00\nDownloaded today\n`);
  same(lines, [2, 3, "bad@4", "bad@5", "bad@6"]);
  match(errors, /--skip-footer 3/);
  match(warning, /the last 3 rows, from line 4 .*--skip-footer 3$/);
});

Deno.test("a footer that fits the header stays records, with a warning", async () => {
  const { lines, warning } = await read(`${TOP},,15.00\nNo advice is given,,\n`);
  same(lines, [2, 3, 4, 5]);
  match(warning, /last 2 rows.* read as 2 records.*--skip-footer 2$/);
});

Deno.test("any bad row at the end names --skip-footer, once", async () => {
  for (const [footer, inError] of [["Downloaded today", true], ["a,b,c,d", false], ['"a" b', false]]) {
    const { errors, warning } = await read(`${TOP}${footer}\n`);
    same(
      [errors.includes("--skip-footer"), warning.includes("--skip-footer 1")],
      [inError, !inError],
      footer,
    );
  }
});

Deno.test("a subtotal or another table's header in the middle stays a record, with a warning", async () => {
  for (
    const [row, what] of [["Subtotal,,15.00", "a total"], ["Day,Fund,Units", "the header of another table"]]
  ) {
    const { lines, warning } = await read(`${TOP}${row}\n2024-03-06,C,1.00\n`);
    same(lines, [2, 3, 4, 5]);
    match(warning, new RegExp(`^in: line 4 .* looks like ${what}`));
    // Dropping another table's header would leave its rows under the wrong names.
    same(warning.includes("--filter"), !what.includes("header"));
  }
});

Deno.test("an opening balance or a row of units below the header stays a record, with a warning", async () => {
  for (const [row, what] of [["Opening balance,,9.00", "a balance"], [",,EUR", "a part of the header"]]) {
    const { lines, warning } = await read(TOP.replace("\n", `\n${row}\n`));
    same(lines, [2, 3, 4]);
    match(warning, new RegExp(`^in: line 2 .* looks like ${what}.*--filter$`));
  }
});

Deno.test("records that mention a balance are no totals below a first row without a date", async () => {
  const records = ",2024-03-04,Card balance,1.00\n".repeat(2);
  same((await read(`User,Date,Source,Amount\nann,,,\n${records}`)).lines, [2, 3, 4]);
});

Deno.test("each of several joined files may end in a total", async () => {
  const file = `${TOP}Total,,15.00\n`;
  const { lines, skips } = await read(file + file);
  same([lines, skips], [[2, 3, "bad@4", 6, 7, "bad@8"], ["repeated header@5"]]);
});

Deno.test("--skip-footer skips rows of any kind, and does not count the empty ones", async () => {
  const text = `${TOP}Total,,15.00\n,,\n"two\nlines"\n\n"open\n`;
  for (const stored of [true, false]) {
    same(await read(text, { skipFooter: 3, stored }), {
      lines: [2, 3],
      errors: "",
      skips: ["empty row@5", "footer@4", "footer@6", "footer@9"],
      warning: "",
    });
  }
  same((await read(TOP, { skipFooter: 9 })).lines, []);
  match((await read(text, { skipFooter: 2 })).errors, /--skip-footer 3/);
});

Deno.test("--skip-footer 0 says that every row is a record", async () => {
  const { lines, warning } = await read(`${TOP}Total,,15.00\n`, { skipFooter: 0 });
  same([lines, warning], [[2, 3, 4], ""]);
});

Deno.test("a watermark line neither overtakes a delayed row nor counts as footer", async () => {
  const { lines, skips } = await read(`${TOP}{"$watermark":1}\nEnd\n{"$watermark":2}\n`, { skipFooter: 1 });
  same([lines, skips], [[2, 3, 4, 6], ["footer@5"]]);
});

Deno.test("a live table holds back a possible total only until the next record", async () => {
  const [decoder, sink] = [await open({ ...csv, stored: false }), new Collector()];
  for (
    const [text, count] of [[TOP, 2], [",,7.00\n", 3], ["Total,,15.00\n", 3], ["2024-03-06,C,1.00\n", 5]]
  ) {
    decoder.push(bytesOf(text), sink);
    equal(sink.rows.length, count, text);
  }
});

testWeir(
  "a long statement's total is never summed, and its other lines are counted",
  async ({ path, run, values }) => {
    const records = "2024-03-04,A,1.00\n".repeat(40_000);
    const padding = ",,\n".repeat(500);
    Deno.writeTextFileSync(path("a.csv"), `March\nDate,Text,Amount\n${records}Total,,40000.00\n${padding}`);
    for (const [flags, exit, bad, skipped] of [["", 3, 1, 501], ["--skip-footer 1", 0, 0, 502]]) {
      const { code, out } = await run(`weir aggregate a.csv --final --sum Amount --stats stats ${flags}`);
      const [{ inputs: [input] }] = values("stats");
      same([code, JSON.parse(out).sum_Amount, input.bad, input.skipped], [exit, 40_000, bad, skipped]);
    }
  },
);

Deno.test("a balance or subtotal with a date stays a record, with a warning", async () => {
  for (const label of ["Opening balance", "Beginning balance as of 03/01/2024", "Subtotal"]) {
    const { lines, warning } = await read(TOP.replace("2024-03-05", `2024-03-04,${label},9.00\n2024-03-05`));
    same(lines, [2, 3, 4]);
    match(warning, /^in: line 3 .* looks like a total or a balance.*--filter$/);
  }
  equal((await read(TOP.replace(",A,", ",Total Wine,"))).warning, "");
});

testWeir("a dated total far down a table gets its warning too, whatever its label", async ({ run, path }) => {
  const records = "2024-03-04,Coffee,1.00\n".repeat(9000);
  const labels = [...UNMISTAKABLE_TOTALS.map((label) => label.toUpperCase()), '"  Subtotal:"'];
  const names = labels.map((label, at) => {
    Deno.writeTextFileSync(
      path(`${at}.csv`),
      `Date,Text,Amount\n${records}2024-03-05,${label},9000\n${records}`,
    );
    return `${at}.csv`;
  });
  const { err } = await run(`weir union ${names.join(" ")} > /dev/null`);
  for (const name of names) {
    match(err, new RegExp(`\\b${name}: line 9002 .* looks like a total or a balance`));
  }

  const sum = "--final --sum Amount --select it.sum_Amount";
  const filtered = await run(`weir aggregate 0.csv --filter 'it.Text == "Coffee"' ${sum}`);
  same([filtered.out, filtered.err], ["18000\n", ""]);
});

testWeir("the --filter that a message advises ends that message", async ({ output, write }) => {
  const [header, ...records] = TOP.trim().split("\n");
  const file = [header, ...records, "Total,,15.00"];
  write("joined.csv", header, ",,EUR", "2024-03-01,Opening balance,9.00", ...file.slice(1), ...file);
  const sum = "--final --sum Amount --select it.sum_Amount";
  equal(await output(`weir aggregate joined.csv --filter 'it.Text.length == 1' ${sum}`), "30\n");
});

testWeir("inspect takes no footer's length from a row's own text", async ({ run, write }) => {
  write("a.csv", TOP.trim(), ",--skip-footer 0,");
  same(
    JSON.parse((await run("weir inspect a.csv")).out).flags.join(" ").match(/--skip-footer \d+/)?.[0],
    "--skip-footer 1",
  );
});
