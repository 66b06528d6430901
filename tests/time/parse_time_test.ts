import { deepStrictEqual as same, throws } from "node:assert/strict";
import { BadTime, TimeReader } from "../../lib/time/parse_time.ts";

const T = Date.UTC(2024, 2, 24, 9, 30);
const read = (text: string, zone?: string) => new TimeReader({ zone }).fromString(text);

Deno.test("the first number decides the unit by its absolute magnitude", () => {
  const units = {
    "0": "ms",
    "999999999.9": "ms",
    "1e9": "s",
    "-99999999999": "s",
    "1e11": "ms",
    "1e14": "us",
    "1e17": "ns",
  };
  for (const [text, unit] of Object.entries(units)) {
    const reader = new TimeReader({});
    reader.fromNumber(text);
    same([text, reader.unit], [text, unit]);
  }
  const reader = new TimeReader({});
  same([reader.fromString(" 1711272600 "), reader.fromNumber("5")], [T, 5000]);
});

Deno.test("numbers are scaled exactly and floored", () => {
  const seconds = new TimeReader({ unit: "s" });
  same(
    ["1.001", "-1.0001", "-0", "-1e-400", "1.7112726E9", "0e999999999", "8.64e12"].map((it) =>
      seconds.fromNumber(it)
    ),
    [1001, -1001, 0, -1, T, 0, 8.64e15],
  );
  same(new TimeReader({}).fromNumber("1711272600000999999"), T);
});

Deno.test("a number out of range is refused and decides no unit", () => {
  const reader = new TimeReader({});
  throws(() => reader.fromNumber("1e999999999999"), /out of range.*--time-unit/);
  same(reader.unit, undefined);
  throws(() => new TimeReader({ unit: "ms" }).fromNumber("-8640000000000000.1"), BadTime);
});

Deno.test("every unambiguous spelling gives the same instant", () => {
  for (
    const text of [
      "2024-03-24T09:30:00Z",
      " 2024-03-24t09:30z\t",
      "2024-03-24 09:30:00,0009",
      "2024-03-24T10:30:00+01",
      "2024-03-24 10:30:00 +0100",
      "2024-03-24T04:00:00.000-05:30",
      "20240324T093000Z",
      "2024-03-24 09:30:00 UTC",
      "2024-03-24 10:30:00 +0100 CET",
      "2024-03-24T10:30:00+01:00[Europe/Berlin]",
      "2024-03-24T10:30[Europe/Berlin]",
      "2024/3/24 9:30 AM",
      "2024.03.24 09:30",
      "Sun, 24 Mar 2024 09:30:00 GMT",
      "24 Mar 24 03:30 CST",
      "Sun, 24 Mar 2024 10:30:00 +0100 (CET)",
      "[24/Mar/2024:02:30:00 -0700]",
      "24/Mar/2024:09:30:00 +0000",
    ]
  ) same([text, read(text)], [text, T]);
  same(read("2024-03-24"), Date.UTC(2024, 2, 24));
  same(read("2016-12-31T23:59:60.5Z"), Date.UTC(2016, 11, 31, 23, 59, 59, 500));
});

Deno.test("a local time in a gap moves on, and one in an overlap is the first", () => {
  same(read("2024-03-31 02:30:00", "Europe/Berlin"), Date.UTC(2024, 2, 31, 1, 30));
  same(read("2024-10-27 02:30", "Europe/Berlin"), Date.UTC(2024, 9, 27, 0, 30));
  same(read("2024-03-24T09:30:00Z", "Asia/Tokyo"), T);
});

Deno.test("impossible dates and other text are refused", () => {
  for (
    const text of [
      ...[
        "",
        "soon",
        "0x10",
        "Infinity",
        "1,5",
        "2023-02-29",
        "2024-13-01T00:00:00Z",
        "2024-03-24T24:00:00Z",
      ],
      ...["2024-03-24T09:30:00+24:00", "2024-03-24 09:30 CST", "2024-03-24T09:30[No/Where]", "24-Mar-24"],
      "+275760-09-13T00:00:00.001Z",
    ]
  ) throws(() => read(text), BadTime, text);
});

Deno.test("a date with its year last names --time-format and a pattern that reads it", () => {
  throws(() => read("03/04/2024"), /"03\/04\/2024".*--time-format '%d\/%m\/%Y' or '%m\/%d\/%Y'/);
  throws(() => read("24.03.2024 09:30"), /--time-format '%d.%m.%Y %H:%M'$/);
  throws(() => read("3/24/24 9:30:00 PM"), /--time-format '%m\/%d\/%y %I:%M:%S %p'$/);
});
