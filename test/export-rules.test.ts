// Each rule of detection, on a small file in the form of a real export.
import { local, summarizers as s, windows as w } from "sparkflint";
import { expect, test } from "vitest";
import { RULES } from "../src/connectors/text/findings.js";
import { expectFailure } from "./support/assertions.js";
import { readCsvBytes, readJsonBytes, withWarnings } from "./support/csv-tasks.js";
import { folderWith, limitedSession } from "./support/local-files.js";

const shown = ({ time, ...others }) =>
  [
    new Date(Number(time / 1_000_000n)).toISOString().slice(5, 16),
    ...Object.entries(others).map((pair) => pair.join("=")),
  ].join(" ");
const lines = (text) => `${text.replaceAll(" / ", "\n")}\n`;
const INFLUX =
  "#datatype,string,long,dateTime:RFC3339,dateTime:RFC3339,double / #default,_result,,,, / ,result,table,_stop,_time,_value";
const ENTSO_E =
  '"MTU","Price","BZN|DE-LU" / "14.02.2023 00:00 - 14.02.2023 01:00","9" / "14.02.2023 01:00 - 14.02.2023 02:00","40.5"';

// The rule, the source, the file, its last row, and any options.
const EXPORTS = [
  ["date-and-clock", "MetaTrader", "<DATE>\t<TIME>\t<BID> / 2024.05.13\t09:00:00.250\t1.5", "05-13T09:00 <BID>=1.5"],
  ["date-and-clock", "MetaTrader 4", "2024.05.13,09:00,1.5", "05-13T09:00 _c2=1.5", { header: false }],
  ["date-and-clock", "UCI", "Date;Time;CO;; / 13/03/2004;18.00.00;2,6;; / ;;;;", "03-13T18:00 CO=2.6"],
  ["date-and-clock", "Stooq", "<DATE>,<TIME>,<VOL> / 20240513,093000,1", "05-13T09:30 <VOL>=1"],
  ["date-and-clock", "a utility", "DATE,START TIME,END TIME / 2024-05-13,09:00,09:14", "05-13T09:00 END TIME=09:14"],
  ["date-and-clock", "a meter", "Datum;Uhrzeit;kWh / 13.05.2024;23:45-24:00;1,5", "05-13T23:45 kWh=1.5"],
  ["date-and-clock", "ERCOT", "DeliveryDate,HourEnding,p / 05/13/2024,24:00,1", "05-14T00:00 p=1"],
  ["date-and-clock", "kdb+", "date,time,p / 2024.05.13,0D09:30:00.000000000,1", "05-13T09:30 p=1"],
  ["date-and-clock", "a log", 'Date,Time,l / 2015-10-18,"18:01:47,978",I', "10-18T18:01 l=I"],
  ["date-and-clock", "Excel", "Time,Date,v / 1:30 PM,2024-05-13 00:00:00,1", "05-13T13:30 v=1"],
  ["date-and-clock", "any name", "day,at / 2024-05-13,09:00 / 2024-05-13,10:00", "05-13T10:00"],
  ["date-and-clock", "the date named", "Date,Time / 2024-05-13,09:00", "05-13T09:00", { timeColumn: "Date" }],
  [
    "date-and-clock",
    "a date's pattern",
    "Date,Time / 081109,203615",
    "11-09T20:36",
    { dateFormat: "yyMMdd", clockColumn: "Time" },
  ],
  ["date-and-clock", "one pattern", "Date,Time / 01/02/2024,09:00", "02-01T09:00", { dateFormat: "dd/MM/yyyy HH:mm" }],
  ["date-and-clock", "a zone", "Date,Time / 2024-05-13,09:00", "05-13T07:00", { timeZone: "Europe/Paris" }],
  ["date-and-clock", "hours", "Date,Hour / 2024-05-13,7", "05-13T07:00", { clockColumn: "Hour" }],
  ["date-and-clock", "Access", "Date,Time / 2024-05-13 00:00:00,1899-12-30 09:30:00", "05-13T09:30"],
  ["date-and-clock", "pandas", "Date,Time / 2024-05-13,1900-01-01 09:30:00", "05-13T09:30"],
  ["date-and-clock", "a database", "date,clock / 2024-05-13T00:00:00.000Z,09:30", "05-13T09:30"],
  ["date-and-clock", "AM and PM apart", "Date,Time,half / 2024-05-13,01:30,PM", "05-13T13:30 half=PM"],
  ["date-and-clock", "PM at the end", "Date,Time / 2024-05-13,1:00 - 2:00 PM", "05-13T13:00"],
  ["date-and-clock", "France", "Date;Heure / 13/05/2024;09h30", "05-13T09:30"],
  ["date-and-clock", "Germany", "Datum;Uhrzeit / 13.05.2024;09:30 Uhr", "05-13T09:30"],
  ["date-and-clock", "Denmark", "Dato;Tid / 13.05.2024;09.30", "05-13T09:30"],
  ["date-and-clock", "Nord Pool", "Date;Hours / 13-05-2024;22 - 23 / 13-05-2024;23 - 00", "05-13T23:00"],
  ["date-and-clock", "a zone's letters", "Date,Hour (UTC) / 2024-05-13,0100", "05-13T01:00"],
  ["date-and-clock", "Excel's numbers", "Date,Time / 45425,0.39583", "05-13T09:30", { timeUnit: "excel" }],
  ["date-and-clock", "a count", "ms_of_day,date / 34200000,20240513", "05-13T09:30", { clockUnit: "ms" }],
  ["date-and-clock", "another file's unit", "Date,Time / 2024-05-13,093000", "05-13T09:30", { timeUnit: "ms" }],
  ["rows-under-header", "ERDDAP", "time,salt / UTC,1 / 2024-05-13T09:30:00Z,35.5", "05-13T09:30 salt=35.5"],
  ["rows-under-header", "FRED-MD", "sasdate,RPI / Transform:,5 / 5/13/1959,2.5", "05-13T00:00 RPI=2.5"],
  [
    "column-levels",
    "tickers of digits",
    "Price,Close,Close,Low / Ticker,7203,6758,7203 / Date,,, / 2024-10-14,1,2,3",
    "10-14T00:00 Close_7203=1 Close_6758=2 Low_7203=3",
  ],
  [
    "title-lines",
    "the Federal Reserve",
    "Series Description,Yield / Unit:,Percent / Multiplier:,1 / Time Period,Y1 / 2024-05-13,5.5",
    "05-13T00:00 Y1=5.5",
  ],
  [
    "zone-beside-times",
    "Open-Meteo",
    "latitude,longitude,timezone / 52.5,13.4,Europe/Berlin /  / time,t / 2024-05-13T09:00,1.5",
    "05-13T09:00 t=1.5",
  ],
  ["zone-beside-times", "USGS", "datetime\ttz_cd / 20d\t6s / 2024-05-13 09:00\tEDT", "05-13T09:00 tz_cd=EDT"],
  ["interval", "an end that is no offset", "time,v / 2024-01-01 09:00-09:15,1", "01-01T09:00 v=1"],
  ["interval", "uneven ends", "time,v / 2024-01-01 00:00-07:00,1 / 2024-01-01 07:00-09:00,2", "01-01T07:00 v=2"],
  ["unnamed-columns", "two more", "time,v / 2024-01-01,1.5,ok,x", "01-01T00:00 v=1.5 _c2=ok _c3=x"],
  ["rows-under-header", "yfinance", "Price,Close / Ticker,ZZZ / Date, / 2024-10-14,10.5", "10-14T00:00 Close=10.5"],
  [
    "rows-under-header",
    "Campbell",
    '"TOA5","s","CR1000","x","y" / "TIMESTAMP","V" / "TS","Volts" / "","Avg" / "2024-05-13 09:00:00",1.5',
    "05-13T09:00 V=1.5",
  ],
  [
    "column-levels",
    "yfinance",
    "Price,Close,Close,Low,Low / Ticker,A,B,A,B / Date,,,, / 2024-10-14,1,2,3,4",
    "10-14T00:00 Close_A=1 Close_B=2 Low_A=3 Low_B=4",
  ],
  [
    "influx-annotations",
    "two tables",
    `${INFLUX} / ,,0,2025-01-01T00:00:00Z,2024-03-04T10:00:00Z,1 /  / ${INFLUX} / ,,1,2025-01-01T00:00:00Z,2024-03-04T11:00:00Z,2`,
    "03-04T11:00 result=_result table=1 _stop=1735689600000000000 _value=2",
  ],
  ["repeated-header", "cat", "time,v / 2024-01-01,1 / \ufefftime,v / 2024-01-02,2", "01-02T00:00 v=2"],
  ["row-names", "R", '"Date" "Power" / "1" 2012-09-17 0.5 / "2" 2012-09-18 NA', "09-18T00:00 _c0=2 Power="],
  ["row-names", "xts", '"Open","Close" / "2012-09-17",1,2', "09-17T00:00 Open=1 Close=2"],
  ["unnamed-columns", "a logger", "time,v / 2024-01-01,1.5,ok", "01-01T00:00 v=1.5 _c2=ok"],
  [
    "title-lines",
    "Fama-French",
    "This file was made, in part, by hand /  / ,RF / 192607,   0.22",
    "07-01T00:00 RF=0.22",
    { timeColumn: "_c0", dateFormat: "yyyyMM" },
  ],
  ["area-in-header", "ENTSO-E", ENTSO_E, "02-14T01:00 Price=40.5"],
  ["interval", "ENTSO-E", ENTSO_E, "02-14T01:00 Price=40.5"],
  [
    "interval",
    "clocks like offsets",
    "time,v / 2024-01-01 00:00-01:00,1 / 2024-01-01 01:00-02:00,2",
    "01-01T01:00 v=2",
  ],
  ["hour-24", "a utility", "time,v / 31.12.2023 24:00,1", "01-01T00:00 v=1"],
  ["time-spelling", "Eurostat", "TIME_PERIOD,v / 2024-Q2,1", "04-01T00:00 v=1"],
  ["digits-as-dates", "a unit", "time,v / 20240116,1", "01-16T00:00 v=1", { timeUnit: "ms" }],
  ["zone-in-heading", "Dukascopy", "Gmt time,v / 16.01.2024 09:30,1", "01-16T08:30 v=1", { timeZone: "Europe/Paris" }],
  ["decorated-numbers", "Nasdaq.com", "Date,High / 03/15/2022,$102.50", "03-15T00:00 High=$102.50"],
  ["json-array", "a web API", '[ / { / "date": "2024-01-15", / "v": 1 / } / ]', "01-15T00:00 v=1"],
  ["missing-among-numbers", "JSON", '{"time":"2024-01-15","v":1} / {"time":"2024-01-16","v":"NA"}', "01-16T00:00 v="],
];

test.each(EXPORTS.map(([rule, source, text, row, options]) => [rule, source, text, row, options]))(
  "%s: %s",
  async (rule, _, text, row, options) => {
    const [session, path] = [limitedSession(), folderWith({ file: lines(text) })("file")];
    const format = /^[[{]/.test(text) ? "Json" : "Csv";
    expect(shown((await session[`read${format}`](path, options).toArray()).at(-1))).toBe(row);
    expect((await session[`inspect${format}`](path, options)).rules.map(({ name }) => name)).toContain(rule);
    if (format === "Csv") expect(shown(readCsvBytes(lines(text), options, 5).at(-1))).toBe(row);
  },
);

test("every rule has a file", () => {
  expect(new Set(EXPORTS.map(([rule]) => rule))).toEqual(new Set(RULES));
});

test.each([
  ["a length of time", "date,duration / 2024-05-13,01:30 / 2024-05-13,02:30", "05-13T00:00 duration=02:30", []],
  [
    "an event of the day",
    "date,high,high_time / 2024-05-13,20,14:10",
    "05-13T00:00 high=20 high_time=14:10",
    ["SUSPECT_TIME"],
  ],
  ["numbered hours", "date,hour / 2024-05-13,1 / 2024-05-13,2", "05-13T00:00 hour=2", ["SUSPECT_TIME"]],
  [
    "a clock of no known form",
    "date,clock / 2024-05-13,9u / 2024-05-13,10u",
    "05-13T00:00 clock=10u",
    ["SUSPECT_TIME"],
  ],
  ["a heart rate", "date,hr / 2024-05-13,72 / 2024-05-13,80", "05-13T00:00 hr=80", []],
  ["lengths of a race", "date,Time (s) / 2024-05-13,10.45 / 2024-05-14,11.35", "05-14T00:00 Time (s)=11.35", []],
  [
    "an epoch beside the date",
    "date,ts_event / 2024-05-13,1715590800",
    "05-13T00:00 ts_event=1715590800",
    ["SUSPECT_TIME"],
  ],
  ["a volume beside the date", "date,volume / 2024-05-13,1715590800", "05-13T00:00 volume=1715590800", []],
  ["a range beside the date", "date,ages / 2024-05-13,10-20 / 2024-05-13,20-24", "05-13T00:00 ages=20-24", []],
  ["accounts beside the date", "date,from / 2024-05-13,A1 / 2024-05-13,B2", "05-13T00:00 from=B2", []],
  ["a zone for each row", "time,tz / 2024-05-13 09:00,EST / 2024-05-13 10:00,CET", "05-13T10:00 tz=CET", []],
  ["a symbol like a label", "time,k,v / 2024-05-13,UNIT,1", "05-13T00:00 k=UNIT v=1", []],
  ["a period beside the date", "day,period / 2024-05-13,2024-Q2", "05-13T00:00 period=2024-Q2", []],
  ["periods as headings", "time,2024Q1,2024Q2 / 2024-05-13,1,2", "05-13T00:00 2024Q1=1 2024Q2=2", []],
  ["a true offset", "time,v / 2024-01-01 00:00-05:00,1 / 2024-01-01 01:00-05:00,2", "01-01T06:00 v=2", []],
  ["a zone's letters in a value", "time,v / 2024-05-13,2024-01-01 10:00 EST", "05-13T00:00 v=2024-01-01 10:00 EST", []],
  ["units that may be a bad row", "time,v / soon,x / 2024-05-13,1", "05-13T00:00 v=1", ["SUSPECT_LAYOUT"]],
])("%s stays what it is", (_, text, row, codes) => {
  const [rows, warnings] = withWarnings(() => readCsvBytes(lines(text)));
  expect([shown(rows.at(-1)), warnings.map(({ code }) => code)]).toEqual([row, codes]);
});

test.each([
  [
    "a decimal comma without quotes",
    "time,v / 2024-01-01,1,5 / 2024-01-02,2,5",
    "INVALID_VALUE",
    /3 cells in place of 2/,
  ],
  ["a bad first row", "time,v / soon,n/a / 2024-01-01,1", "INVALID_TIME", /line 2/],
  ["a date without its clock", "Date,Time / 2024-01-01,09:00 / 2024-01-02,", "INVALID_TIME", /line 3.*clockColumn: ""/],
  ["numbers that may be clocks", "Date,Time / 2024-01-01,931", "TIME_UNIT_REQUIRED", /clockColumn: "Time"/],
  ["a second table under a title", "date,RF / 20240101,1 / Annual / date,RF / 20240101,2", "INVALID_VALUE", /line 3/],
  [
    "other columns in InfluxDB's next table",
    `${INFLUX} / ,,0,2025-01-01T00:00:00Z,2024-03-04T10:00:00Z,1 / ${INFLUX}2`,
    "INVALID_VALUE",
    /other columns.*line 7/,
  ],
])("%s is refused", (_, text, code, pattern) => expectFailure(() => readCsvBytes(lines(text)), code, pattern));

test("a folder's date and a column's clock are one time; files with other tickers do not mix", async () => {
  const levels = (tickers) => lines(`Price,Close,Close / Ticker,${tickers} / 2024-10-14,1,2`);
  const path = folderWith({
    "days/date=2024-05-13/a.csv": "time,v\n09:30,1\n",
    "a.txt": levels("A,B"),
    "b.txt": levels("B,A"),
  });
  expect((await local().readCsv(path("days")).toArray()).map(shown)).toEqual(["05-13T09:30 v=1"]);
  await expectFailure(() => local().readCsv(path("*.txt")).count(), "INVALID_VALUE", /b\.txt has "Ticker B A"/);
});

const decorated = (cells, options) =>
  local().readCsv(
    folderWith({ a: `time;v\n${cells.map((cell, at) => `2024-01-0${at + 1};${cell}\n`).join("")}` })("a"),
    options,
  );

test.each([
  [
    ["$1,234.50", "-$1.25", "($2.00)", "$-3", "0", "--", "N/A"],
    [1234.5, -1.25, -2, -3, 0, null, null],
  ],
  [
    ["1.234,50 €", "-0,25 €"],
    [1234.5, -0.25],
  ],
  [
    ["+0.53%", "-1.20%"],
    [0.53, -1.2],
  ],
  [
    ["1.15K", "4.1M", "1.05B", "950", "-"],
    [1150, 4_100_000, 1_050_000_000, 950, null],
  ],
  [
    ["12.5 kWh", "3kWh"],
    [12.5, 3],
  ],
  [["USD 5.5"], [5.5]],
  [
    ["$ 1,200.50", "$ (200.50)", "$ -"],
    [1200.5, -200.5, 0],
  ],
  [
    ["£1.5m", "£900k"],
    [1_500_000, 900_000],
  ],
  [
    ["CHF 1'200.50", "CHF-2.50"],
    [1200.5, -2.5],
  ],
  [["12,50- €"], [-12.5]],
  [["21.5 µg/m3"], [21.5]],
])("%j stay text, but are numbers where those are needed or asked for", async (cells, numbers) => {
  const rows = await decorated(cells).summarizeWindows(w.pastRows(1), s.max("v")).toArray();
  expect(rows.map(({ v_max }) => v_max)).toEqual(numbers);
  expect(rows.map(({ v }) => v ?? "N/A")).toEqual(cells);
  for (const series of [decorated(cells, { types: { v: "double" } }), decorated(cells).cast({ v: "double" })])
    expect((await series.toArray()).map(({ v }) => v)).toEqual(numbers);
});

test.each([
  [["$1.50", "$2.50", "€3.50"], /such as "\$1", but also "€3.50"/],
  [["5%", "6%", "0.07"], /but also "0.07"/],
  [["1 kWh", "2 kWh", "3 MWh"], /but also "3 MWh"/],
  [["$1,234"], /decimal: "\."/],
])("%j are not summed", async (cells, pattern) => {
  expect(await decorated(cells).toArray()).toHaveLength(cells.length);
  await expectFailure(() => decorated(cells).summarize(s.sum("v")).first(), "INVALID_VALUE", pattern);
});

test("K under a temperature's heading is kelvins", () => {
  const types = { temp: "double", volume: "double" };
  expect(readCsvBytes("time,temp,volume\n2024-01-01,293.5K,293.5K\n", { types })).toMatchObject([
    { temp: 293.5, volume: 293_500 },
  ]);
});

test("times that a spreadsheet has rounded get no proposal, and a warning", async () => {
  const read = (options) => withWarnings(() => readCsvBytes("time,v\n1.70592E+12,1\n", options));
  await expectFailure(read, "TIME_UNIT_REQUIRED", /rounded/);
  expect(read({ timeUnit: "ms" })[1]).toMatchObject([{ code: "PRECISION_LOST" }]);
});

test.each([
  ["a list for each column", '{"time":["2024-01-22","2024-01-23"],"v":[1,2]}', "TYPE_MISMATCH", /object of its own/],
  ["rows within an object", '{"results":[{"time":"2024-01-22"}]}', "UNKNOWN_COLUMN", /within "results"/],
])("JSON with %s is refused", (_, text, code, pattern) => expectFailure(() => readJsonBytes(text), code, pattern));

test.each([
  ["few keys", (row) => `k${row % 3}`],
  ["a key for each row", (row) => `ключ${row}`],
])("among %s, two that differ only in normalization get a warning", async (_, keyOf) => {
  const codesWith = async (...keys) => {
    const session = limitedSession();
    const rows = [...Array.from({ length: 200 }, (_, row) => keyOf(row)), ...keys].map((k) => ({ time: 0, k }));
    await session.fromRows(rows, { timeUnit: "s" }).summarize(s.count(), { key: "k" }).count();
    return session.warnings.map(({ code }) => code);
  };
  expect(await codesWith("\u00e9", "e\u0301")).toEqual(["SUSPECT_KEY"]);
  expect(await codesWith("e\u0301", "e\u0301", "\u00e8")).toEqual([]);
});

test("any source tells how many rows it drops, and if that is all", async () => {
  const told = async (times) => {
    const session = limitedSession();
    await session
      .fromRows(
        times.map((time) => ({ time })),
        { invalidTimes: "drop" },
      )
      .repartition(2)
      .toArray();
    return session.warnings.map(({ code, count }) => [code, count]);
  };
  expect(await told(["2024-01-01", "soon", null, "2024-01-02"])).toEqual([["ROWS_DROPPED", 2]]);
  expect(await told(["soon"])).toEqual([
    ["ROWS_DROPPED", 1],
    ["ALL_ROWS_DROPPED", undefined],
  ]);
});
