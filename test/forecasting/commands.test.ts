import { readFileSync } from "node:fs";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { runLine } from "../support/command-line.js";
import { folderWith } from "../support/local-files.js";
import { generated, month } from "../support/simulation.js";

const date = (count: number): string =>
  month(1440 + count)
    .toISOString()
    .slice(0, 10);
/** Store a sells 10, 12, 14… in eight months, and store b has only two. */
const FILES = {
  "sales.csv": [
    "Month,Store,Units",
    ...generated(8, ({ length }) => length).map((at) => `${date(at)},a,${10 + 2 * at}`),
    ...[0, 1].map((at) => `${date(at)},b,${5 + at}`),
  ].join("\n"),
  "prices.csv": [
    "time,units,price",
    ...[3, 1, 4, 1, 5, 9].map((price, at) => `${date(at)},${50 - 2 * price},${price}`),
    `${date(6)},,7`,
  ].join("\n"),
  "days.csv": "time,units\n2024-12-20,1\n2024-12-23,2\n2024-12-24,3\n",
  "closed.csv": "time,end\n2020-02-01,2020-04-01\n",
};
const SALES = "sales.csv --column units --key store";

// A warm driver of the user's must not take these commands.
beforeEach(() => void vi.stubEnv("SPARK_REMOTE", "").stubEnv("XDG_RUNTIME_DIR", folderWith()()));
afterEach(() => vi.unstubAllEnvs());

async function run(line: string, folder = folderWith(FILES)) {
  const { status, stdout, stderr } = await runLine(line, folder());
  expect(status, stderr).toBe(0);
  return { lines: stdout.trimEnd().replaceAll("T00:00:00Z", "").split("\n"), stderr };
}

test("forecast needs no model, and says how many keys failed", async () => {
  const { lines, stderr } = await run(`forecast ${SALES} --horizon 1`);
  expect(lines).toEqual([
    "time,store,model,forecast,sigma,lower80,upper80,lower95,upper95,status,message",
    expect.stringMatching(/^2020-02-01,b,average,,,,,,,tooShort,/),
    expect.stringMatching(/^2020-09-01,a,average,25\.\d+,.*,ok,$/),
  ]);
  expect(stderr).toMatch(/KEYS_FAILED.*: 1\./);
});

test.each([
  [
    `forecast ${SALES} --horizon 1 --models "theta()" --fallback "drift()" --level 50`,
    /^2020-03-01,b,theta,7,,,,fallback,/,
  ],
  [
    'forecast prices.csv --column units --horizon 1 --models "arima([0,0,0], xs => price)"',
    /^2020-07-01,arima,(36|35\.9999)/,
  ],
  [
    'forecast days.csv --column units --horizon 1 --models "drift()" --holidays 2024-12-25,2024-12-26',
    /^2024-12-27,drift,4,/,
  ],
  [`backtest ${SALES} --horizon 1 --folds 1 --period 1 --models "naive()" --accuracy`, /^1970-01-01,naive,1\.5,.*,1$/],
  [`decompose ${SALES} --period 2`, /^2020-01-01,a,10,(10|9\.99)[^,]*,[^,]*,[^,]*,ok,$/],
])("%s", async (line, first) => expect((await run(line)).lines[1]).toMatch(first));

test("plot draws a stored forecast, with rules and shades", async () => {
  const folder = folderWith(FILES);
  await run(`forecast ${SALES} --horizon 3 --models "theta()" --output next.csv`, folder);
  await run("plot sales.csv --forecast next.csv --rules 20 --shade closed.csv --output sales.svg", folder);
  const svg = readFileSync(folder("sales.svg"), "utf8");
  const count = (kind: string): number => svg.split(`aria-label="${kind}"`).length - 1;
  expect(["area", "rule", "rect"].map(count)).toEqual([1, 1, 2]);
  expect(svg).toContain("b Units (theta: tooShort)");
});
