// What no message may hold: a secret, or more than can be read.
import { connect, local, SparkflintError } from "sparkflint";
import { expect, test } from "vitest";
import { createProgram } from "../src/cli/program.js";
import { expectFailure } from "./support/assertions.js";

const TOKEN = "Zq81xW7pLm03KvTt5YhN2bRc9";
const URL = `sc://127.0.0.1:1/;token=${TOKEN}`;
const rows = local().fromRows([{ time: new Date(0), v: 1 }]);

test.each([
  ["a URL in place of options", () => rows.summarize([], URL)],
  ["a long URL, cut short", () => rows.lag("v", `sc://${"h".repeat(95)}/;token=${TOKEN}`)],
  ["a misspelt parameter of a URL", () => rows.lag("v", `sc://host/;tokn=${TOKEN}`)],
  ["a long token in place of a value", () => rows.lag("v", `${TOKEN}_${TOKEN}.${TOKEN}${TOKEN}`)],
  ["options in place of a value", () => rows.lag("v", { url: "http://host", token: TOKEN })],
  ["headers within them", () => rows.lag("v", [{ headers: { "x-pass": TOKEN } }])],
  ["a password in a URL", () => rows.lag("v", `https://me:${TOKEN}@host/`)],
  ["a password in a JDBC URL", () => rows.lag("v", `jdbc:postgresql://host/db?user=me&password=${TOKEN}`)],
  ["a token in place of connect's options", () => connect("sc://127.0.0.1:1", TOKEN)],
  ["headers as text", () => connect("sc://127.0.0.1:1", { headers: `Bearer ${TOKEN}` })],
  ["a header as a list", () => connect("sc://127.0.0.1:1", { headers: { "x-pass": [TOKEN] } })],
  ["a secret setting as a list", () => connect({ conf: { "spark.flint.secret.a": [TOKEN] } })],
])("%s is refused without the secret", async (_, action) => {
  const error = await expectFailure(action, "INVALID_ARGUMENT");
  expect(error.stack).not.toContain(TOKEN.slice(0, 6));
});

test("what only looks like a secret stays in a message", () => {
  const message = `Cannot read /lake/token=ETH/${"Trades_Of_2024_".repeat(6)}.parquet WHERE token='ETH'. Write "sc://host:15002/;token=…;use_ssl=true".`;
  expect(new SparkflintError("SPARK_ERROR", message).message).toBe(message);
});

test.each([
  [["sql", "SELECT 1", `--remot=${URL}`], "unknown option '--remot…'"],
  [["sql", "SELECT 1", `--token=${TOKEN}`], "unknown option '--token…'"],
  [["sql", "SELECT 1", `-x${TOKEN}`], "unknown option '-x…'"],
  [["sql", "SELECT 1", "-t", TOKEN], "argument is invalid"],
  [[`--remote=${URL}`, "sql"], "unknown option '--remote…'"],
  [[URL], "unknown command '…'"],
  [[TOKEN], "unknown command '…'"],
  [["sql", "SELECT 1", "--conf", `spark.flint.secret.a:${TOKEN}`], "argument is invalid. Write it as name=value"],
  [["fill", "a.csv", "--skip-lines", URL], "argument is invalid. Give a number"],
  [["fill", "a.csv", "--skip-lines", "two"], "argument 'two' is invalid"],
  [["asf"], "unknown command 'asf'\n(Did you mean asof?)"],
  [["fill", "a.csv", "--method", "linear", "--kye"], "unknown option '--kye'"],
])("the command line %j is refused as: %s", async (words, expected) => {
  let printed = "";
  const program = createProgram().configureOutput({ writeErr: (text) => (printed += text) });
  await expect(program.parseAsync(words, { from: "user" })).rejects.toThrow();
  expect(printed).toContain(expected);
  expect(printed).not.toContain(TOKEN.slice(0, 6));
});

test("a long message keeps its cause and its cure, in 5,000 characters", async () => {
  const { message } = new SparkflintError("SPARK_ERROR", `The cause: ${"😀".repeat(50_000)}. The cure.`);
  expect(message).toMatch(/^The cause: 😀+ … \(\d+ characters left out\) … 😀+\. The cure\.$/u);
  expect(message.length).toBeLessThanOrEqual(5000);

  const wide = Object.fromEntries(Array.from({ length: 10_000 }, (_, index) => [`column${index}`, 1]));
  const lacking = local()
    .fromRows([{ time: new Date(0), ...wide }])
    .keepColumns("absent");
  expect((await expectFailure(() => lacking.count(), "UNKNOWN_COLUMN", /absent/)).message.length).toBeLessThanOrEqual(
    5000,
  );
});
