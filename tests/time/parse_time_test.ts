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
      "2024-03-24 13:30:00 +0400 +04",
      "2024-03-24 13:30:00.000000001 +0400 +04 m=+0.004",
      "2024-03-24 10:30 Europe/Berlin",
      "2024-03-24 10:30 GMT+1",
      "2024-03-24, 09:30:00",
      "2024. 03. 24. 9:30",
      "2024年3月24日 09:30",
      "24.03.2024 09:30",
      "24. 3. 2024 09.30.00",
      "24-Mar-2024 09:30",
      "24MAR2024:09:30:00",
      "24th of March, 2024 9:30 a.m.",
      "Mar 24, 2024, 9:30:00\u202fAM",
      "Sunday, March 24th 2024 at 9:30am",
      "Mar. 24 2024 09:30:00:000",
      "2024 Mar 24 09:30:00",
      "[Sun Mar 24 09:30:00.000 2024]",
      "Sun Mar 24 10:30:00 CET 2024",
      "Sun Mar 24 2024 10:30:00 GMT+0100 (Central European Standard Time)",
      "2024-03-24-09.30.00.000000",
      "2024:03:24 09:30:00",
      "20240324093000",
      '="20240324093000"',
      "'2024-03-24 09:30",
      "20240324;093000",
      "20240324-09:30:00",
      "20240324043000.000[-5:EST]",
    ]
  ) same([text, read(text)], [text, T]);
  same(read("2024-03-24"), Date.UTC(2024, 2, 24));
  same(read("2024-03-23T24:00:00Z"), Date.UTC(2024, 2, 24));
  same(read("1 Sept 2024 13:30 PM"), Date.UTC(2024, 8, 1, 13, 30));
  same(new TimeReader({ askAbout: "d" }).fromString("03/25/2024 as of 03/22/2024"), Date.UTC(2024, 2, 25));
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
        "2024-03-24T24:00:01Z",
        "2024-03-24T24:00:00.001Z",
        "03.24.2024",
        "Mar 24",
        "09:30:00",
      ],
      ...["2024-03-24T09:30:00+24:00", "2024-03-24 09:30 CST", "2024-03-24T09:30[No/Where]", "24-Mar-24"],
      "+275760-09-13T00:00:00.001Z",
    ]
  ) throws(() => read(text), BadTime, text);
});

Deno.test("a date with its year last names --time-format and a pattern that reads it", () => {
  throws(() => read("03/04/2024"), /"03\/04\/2024".*--time-format '%d\/%m\/%Y' or '%m\/%d\/%Y'/);
  throws(() => read("24.03.24 09:30"), /--time-format '%d.%m.%y %H:%M'$/);
  throws(() => read("10 Feb 18"), /--time-format '%d %b %y'$/);
  throws(() => read("3/24/24 9:30:00 PM"), /--time-format '%m\/%d\/%y %I:%M:%S %p'$/);
});

Deno.test("an abbreviation of several zones is read only in one of them", () => {
  same(read("2024-03-24 17:30 CST", "Asia/Shanghai"), T);
  same(read("2024-03-24 15:00 IST", "Asia/Kolkata"), T);
  throws(() => read("2024-03-24 15:00 IST", "America/Chicago"), /zone IST.*--tz/);
  // Berlin is then one hour ahead, as Ireland is in summer.
  throws(() => read("2024-03-24 15:00 IST", "Europe/Berlin"), /zone IST.*--tz/);
  same(read("2024-07-01 12:00 IST", "Europe/Dublin"), Date.UTC(2024, 6, 1, 11));
  same(read("2024-03-24 15:00 IST", "+05:30"), T);
  same(read("2024-03-24 15:30 BST", "Asia/Dhaka"), T);
  same(read("2024-11-03 01:30 CST", "America/Chicago"), Date.UTC(2024, 10, 3, 7, 30));
});

Deno.test("a first string of 8 or 14 digits is a date, and then no other string is an epoch time", () => {
  const reader = new TimeReader({});
  same([reader.fromString("20240324"), reader.fromString("20240324093000")], [Date.UTC(2024, 2, 24), T]);
  same(reader.plainReadings.unit, undefined);
  throws(() => reader.fromString("20240230"), /impossible/);
  throws(() => reader.fromString("1711272600"), /--time-unit/);
  same(new TimeReader({ unit: "ms" }).fromString("20240324"), 20240324);
  same(["19691231", "21000101", "20241301"].map((text) => read(text)), [19691231, 21000101, 20241301]);
  const epochs = new TimeReader({});
  same([epochs.fromString("5"), epochs.fromString("20240324")], [5, 20240324]);
});

Deno.test("numbers get a warning only if they all look like dates", () => {
  function warningFor(...numbers: string[]) {
    const reader = new TimeReader({});
    same(numbers.map((text) => reader.fromNumber(text)), numbers.map((text) => Math.floor(Number(text))));
    return reader.takeWarning(1)?.match(/'%.*'|count of days/)?.[0];
  }
  same(warningFor("20240304", "20240305"), "'%Y%m%d'");
  same(warningFor("240304", "991231"), "'%y%m%d'");
  same(warningFor("45000", "45355.5"), "count of days");
  for (const numbers of [["20240304", "20240332"], ["30000", "45500"], ["45355", "60001"], ["100000"]]) {
    same(warningFor(...numbers), undefined);
  }
});

Deno.test("times without a year pass into the next when the month goes back by more than six", () => {
  const reader = new TimeReader({ year: 2023 });
  const days = ["Sep 9", "Mar 9", "Dec 31", "Jan  1", "Dec 31", "Jan  1", "Feb 29", "Nov 1", "Mar 1"];
  same(
    days.map((day) => new Date(reader.fromString(`${day} 10:00:00`)).getUTCFullYear()),
    [2023, 2023, 2023, 2024, 2023, 2024, 2024, 2024, 2025],
  );
  const patterned = new TimeReader({ format: "%d/%m" });
  same([patterned.fromString("31/12"), patterned.fromString("01/01")], [
    Date.UTC(1970, 11, 31),
    Date.UTC(1971, 0),
  ]);
  throws(() => read("Feb 29 10:00:00"), /1970.*--year/);
});

Deno.test("a repeated time without a year follows the year that was reached meanwhile", () => {
  const reader = new TimeReader({ year: 2023 });
  const yearOfFebruary = () => new Date(reader.fromString("Feb  1 10:00:00")).getUTCFullYear();
  same([yearOfFebruary(), yearOfFebruary()], [2023, 2023]);
  reader.passOver("Dec  1 10:00:00");
  same([yearOfFebruary(), yearOfFebruary()], [2024, 2024]);
});

Deno.test("the digits below a millisecond are kept beside it", () => {
  const cases: [object, string, number, number][] = [
    [{}, "2024-03-24T09:30:00.0014Z", T + 1, 400_000],
    [{}, "2024-03-24T09:30:00.12+00:00", T + 120, 0],
    [{}, "24.03.2024 09:30:00,0000000019", T, 1],
    [{}, "1711272600000000123", T, 123],
    [{ unit: "s" }, "-0.0000001", -1, 999_900],
    [{ format: "%s.%f" }, "1711272600.0005", T, 500_000],
    [{ format: "%F %I:%M:%S.%f %p" }, "2024-03-24 9:30:00.00025AM", T, 250_000],
  ];
  for (const [settings, text, ...expected] of cases) {
    const reader = new TimeReader(settings);
    for (const _ of ["first", "again"]) same([reader.fromString(text), reader.nanos], expected, text);
  }
});
