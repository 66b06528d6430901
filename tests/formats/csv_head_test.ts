import { deepStrictEqual as same, equal, match, rejects } from "node:assert/strict";
import { bytesOf, collectEveryWay, Collector, decode, open, outline } from "./decode.ts";

const csv = { format: "csv" } as const;

/** The records' values, the bad rows' lines, the skipped lines and all warnings. */
async function read(text, options = {}) {
  const { rows, skips, warnings } = await collectEveryWay(text, { ...csv, ...options });
  const records = rows.filter(({ json }) => json).map(({ json }) => JSON.parse(json));
  return {
    names: Object.keys(records[0] ?? {}),
    values: records.map((record) => Object.values(record).join("|")),
    bad: rows.filter(({ error }) => error).map(({ line }) => line),
    skips: skips.map(({ rule, line }) => `${rule}@${line}`),
    warning: [...warnings].join("\n"),
  };
}

const WITHOUT_HEADER = {
  "dates with points": "04.03.2024;Shop A;-48,00\n05.03.2024;Shop B;-79,00\n",
  "compact dates": "20240304,a,1\n20240305,b,2\n",
  "names of months": '4 Mar 24,a,x\n"Mar 5, 2024",b,y\n',
  "amounts and no dates": "ann,$1.50,x\nbob,($2.00),y\n",
  "a first amount that is round": "2024-03-04,a,7\n2024-03-05,b,7.50\n",
  "a first payment that is pending": "Pending,a,£1.50\n12-Dec-2024,b,£2.50\n",
  "tabs and decimal commas": "2024-03-04\ta\t1,50\n2024-03-05\tb\t2,50\n",
};

for (const [what, text] of Object.entries(WITHOUT_HEADER)) {
  Deno.test(`a table with ${what} and no header keeps its first row, from a file and from a pipe`, async () => {
    for (const stored of [true, false]) {
      const { names, values, bad, warning } = await read(text, { stored });
      same([names, values.length, bad], [["column1", "column2", "column3"], 2, []]);
      match(warning, /^in: line 1 \(".*"\) is no header .*--columns/);
    }
  });
}

Deno.test("a lone row is a record if it has a date and an amount, and else a header", async () => {
  same((await read("2024-03-04,a,1.50\n")).values, ["2024-03-04|a|1.50"]);
  const dateAlone = await read("2024-03-04,a\n");
  same(dateAlone.values, []);
  match(dateAlone.warning, /taken for the header.*--header-line 0/);
  equal((await read("id,amount\n")).warning, "");
});

Deno.test("dates, years and numbers that name columns stay a header, without a word", async () => {
  for (const header of ["shop,2024-01-01,2024-02-01", "shop,2023,2024", "shop,1,2"]) {
    const { values, warning } = await read(`${header}\na,5,7\nb,6,8\n`);
    same([values.length, warning], [2, ""], header);
  }
});

Deno.test("a header that is like the row below it gets a warning, which --header-line ends", async () => {
  const text = "7,ann,30\n9,bob,41\n";
  match((await read(text)).warning, /line 1 \("7,ann,30"\) is taken for the header/);
  same(await read(text, { headerLine: 0 }), {
    names: ["column1", "column2", "column3"],
    values: ["7|ann|30", "9|bob|41"],
    bad: [],
    skips: [],
    warning: "",
  });
  equal((await read(text, { headerLine: 1 })).warning, "");
});

Deno.test("a table without a header may have a title", async () => {
  const { values, skips } = await read(
    "Statement March\nAccount:;12\n04.03.2024;a;1,50\n05.03.2024;b;2,50\n",
  );
  same([values.length, skips], [2, ["title@1", "title@2"]]);
});

Deno.test("without a header, a row of another length is a record if its date and amount are in place", async () => {
  const { values, bad } = await read(
    "2024-03-04,a,1.50,x\n2024-03-05,b,2.50\n2024-03-06,c,3.50,y,z\n2024-03-07,Lee, Ann,4.50,x\n2024-03-08,d,5.50,x\n",
  );
  same(values.slice(1, 3), ["2024-03-05|b|2.50", "2024-03-06|c|3.50|y|z"]);
  same(bad, [4]);
});

const BODY = "Date;Text;Amount\n04.03.2024;a;1,50\n05.03.2024;b;2,50\n";
const ABOVE = {
  "a summary as wide as the table": "Account;Owner;Currency\n12;Ann;EUR\n\n",
  "a wider summary with dates": '-\n="0012";01.03.2024;31.03.2024;2;1234,37 EUR\n\n',
  "a summary with its own header":
    "From;01.03.2024\nTo;31.03.2024\n\nIn;Out;Fees;Balance\n1,00;2,00;0,00;3,00\n\n",
  "a padded balance": 'Bank : 1;Branch : 2;Day : 3\n;;\nBalance;;"+31,11"\n',
  "forty lines of notes": "a note\n".repeat(40),
};

for (const [what, above] of Object.entries(ABOVE)) {
  Deno.test(`the header is found below ${what}`, async () => {
    const { names, values, bad, skips, warning } = await read(above + BODY);
    same([names, values.length, bad, warning], [["Date", "Text", "Amount"], 2, [], ""]);
    equal(skips.length, above.split("\n").filter(Boolean).length);
  });
}

Deno.test("rows like records that are skipped above the header get a warning", async () => {
  const second = "\nDay;Fund;Units;Price\n" + "06.03.2024;f;1;9,00\n".repeat(5);
  match((await read(BODY + second)).warning, /line 2 .* skipped as a title above line 5.*--header-line/);
  same((await read(BODY + second, { headerLine: 1 })).bad.length, 6);
  match((await read(`01.03.2024;x;9,00\n\n${BODY}`)).warning, /line 1 .*(title|no header)/);
});

Deno.test("a record of words alone is not taken for a second header", async () => {
  const { names, values } = await read("day,name,state\nunknown,ann,open\n2024-03-04,bob,done\n");
  same([names, values.length], [["day", "name", "state"], 2]);
});

Deno.test("a piped table waits while its first lines look like titles", async () => {
  const titles = [
    "Export of all payments\nUser: ann\nNotes\n",
    "导出信息：\n姓名：xx\n",
    "Export;;\nMarch;;\nFrom;1;\n",
  ];
  for (const above of titles) {
    same(
      (await read(above + BODY, { stored: false })).values,
      ["04.03.2024|a|1,50", "05.03.2024|b|2,50"],
      above,
    );
  }
});

Deno.test("a header that no row fits names the cells from the left, with a warning", async () => {
  const short = await read("Date,Amount,Memo,Code\n2024-03-04,1.50,a\n2024-03-05,2.50,b\n");
  same([short.names, short.bad], [["Date", "Amount", "Memo"], []]);
  match(short.warning, /4 names and its rows have 3 cells.*--columns/);
  const long = await read("Date;Amount;Memo\n2024-03-04;1,50;a;b\n2024-03-05;2,50;c;d;e\n");
  same(long.values, ["2024-03-04|1,50|a|b", "2024-03-05|2,50|c|d|e"]);
  // Here the commas inside the amounts have made the rows longer.
  same((await read("Date,Fee,Amount\n2024-03-04,0.10,1,50\n2024-03-05,0.10,2,50\n")).bad, [2, 3]);
});

Deno.test("a heading between the header and the records of a wide table is skipped", async () => {
  const { skips, bad } = await read('a,b,c,d,e\n"Posted transactions"\n1,2,3,4,5\nLost cells\n1,2,3,4,5\n');
  same([skips, bad], [["heading@2"], [4]]);
});

Deno.test("--header-line counts lines, whatever stands above", async () => {
  const text = 'sep=;\n5" "disks\n"open;12\n\nid;n\na;1\n';
  for (const stored of [true, false]) {
    const { values, skips } = await read(text, { headerLine: 5, stored });
    same([values, skips], [["a|1"], ["sep= line@1", "title@2", "title@3"]]);
  }
  same((await read(`${"x".repeat(50)}\nid,n\na,1\n`, { headerLine: 2, maxRecord: 20 })).values, ["a|1"]);
});

Deno.test("--columns with --header-line renames the header, also where it comes again", async () => {
  const { names, values } = await read("t\nid,n\na,1\nid,n\nb,2\n", { headerLine: 2, columns: ["k", "v"] });
  same([names, values], [["k", "v"], ["a|1", "b|2"]]);
});

Deno.test("a --header-line that is empty or past the end fails, unless there is no input", async () => {
  await rejects(decode("a\n\nb\n", { ...csv, headerLine: 2 }), /^RunError: in:2: .*empty.*--header-line/);
  for (const headerLine of [3, 9]) {
    await rejects(decode("a\nb\n", { ...csv, headerLine }), /ends before line \d; check --header-line/);
  }
  same(await outline("", { ...csv, headerLine: 2 }), []);
});

Deno.test("when rows do not fit, the message says which line was taken for the header", async () => {
  const [{ error }] = await decode("\nAccount,Main\nx,y,z\n", csv);
  match(error, /the header has 2 \(line 2\).*--header-line/);
});

Deno.test("the decoder tells its header's line, names and delimiter", async () => {
  for (
    const [text, line, columns] of [[`T\n${BODY}`, 2, ["Date", "Text", "Amount"]], ["1.5;a\n2.5;b", 0, [
      "column1",
      "column2",
    ]]]
  ) {
    const decoder = await open(csv);
    decoder.push(bytesOf(text), new Collector());
    decoder.end(new Collector());
    same(decoder.header(), { line, columns, delimiter: ";" });
  }
});

Deno.test("a table that a checkpoint of version 1 has begun is read on", async () => {
  const memo = {
    line: 7,
    afterCr: false,
    delimiter: ";",
    header: ["a", "b"],
    preamble: [],
    skipping: null,
    delimiterRest: "",
  };
  const [decoder, sink] = [await open(csv, memo), new Collector()];
  decoder.push(bytesOf("1;2\n"), sink);
  same(sink.rows, [{ line: 7, json: '{"a":"1","b":"2"}' }]);
});

Deno.test("a blank after each delimiter is kept, with a warning that names --delimiter", async () => {
  const { names, warning } = await read("a, b\n1, x\n");
  same(names, ["a", " b"]);
  match(warning, /--delimiter ', '$/);
  equal((await read('a, b\n"1","x"\n')).warning, "");
});

Deno.test("blanks and tabs after a closing quote are dropped", async () => {
  same((await read('a,b,c\n"1,5"\t,"x" \t ,"y"\t\n')).values, ["1,5|x|y"]);
  same((await read('a\tb\n"1" \t"x"\n')).values, ["1|x"]);
});

Deno.test("a header in another encoding fails, and names --encoding", async () => {
  await rejects(
    decode(Uint8Array.fromHex("c4e0f2e03bd1f3ecece00a313b320a"), csv),
    /cannot read the header: .* --encoding .*windows-1251/,
  );
});

Deno.test("in a file of words alone, a name that comes again in its column gets a warning", async () => {
  const stored = { stored: true };
  match((await read("ann,view\nbob,buy\ncid,view\n", stored)).warning, /line 1 .* is taken for the header/);
  for (const text of ["who,what\nbob,buy\nwho,what\ncid,view\n", "id,Debit\n1,Credit\n2,Debit\n"]) {
    equal((await read(text, stored)).warning, "");
  }
});

Deno.test("a name with the form of the values below it gets a warning, from a file and from a pipe", async () => {
  const columns = [
    ["ann@example.com", "bob@example.org"],
    ["https://example.com/a", "http://example.org"],
    ["/home", "/cart/7"],
    ["0b9c1f0e-5d3a-4c1e-9f57-2a1b3c4d5e6f", "7d444840-9dc0-11d1-b245-5ffdce74fad2"],
    ["TRUE", "false"],
    ["1999", "2001"],
    ["ORD-17", "ORD-203"],
    ["5 USD", "12 USD"],
  ];
  for (const stored of [true, false]) {
    for (const [first, second] of columns) {
      const { warning } = await read(`ann,${first}\nbob,${second}\n`, { stored });
      match(warning, /line 1 .* is taken for the header/, first);
    }
    for (const text of ["col1,col2\nval1,val2\n", "e-mail,sha256\na@b.c,0b9c1f0e\n", "who,Q1\nann,\n"]) {
      equal((await read(text, { stored })).warning, "", text);
    }
  }
});

Deno.test("where files without a header were joined, a byte-order mark is no part of a cell", async () => {
  const { values } = await read('a,1\n\uFEFFb,2\n\uFEFF"c,d",3\n', { columns: ["k", "n"] });
  same(values, ["a|1", "b|2", "c,d|3"]);
  same(await outline("a 1\n\uFEFFb 2\n", { format: "text", columns: ["k", "n"] }), [
    '{"k":"a","n":"1"}',
    '{"k":"b","n":"2"}',
  ]);
});
