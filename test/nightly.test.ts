import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { local, summarizers as s } from "sparkflint";
import { expect, onTestFinished, test } from "vitest";
import { expectClose, expectFailure } from "./support/assertions.js";
import { features, runNight } from "./support/nightly.js";

const NIGHTS = 30;

function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "nightly-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Runs a night in another process, which is killed once the first of its ranges have gone to the writer. */
function runAndDie(lake: string, night: number): NodeJS.Signals | null {
  const script = `
    import { local, summarizers } from "sparkflint";
    import { runNight } from ${JSON.stringify(new URL("support/nightly.js", import.meta.url))};
    const dying = (row) => Number(row.time / 3_600_000_000_000n) % 24 < 19 || process.kill(process.pid, "SIGKILL");
    await runNight(local(), summarizers, ${JSON.stringify(lake)}, ${night}, (rows) => rows.keepRows(dying).repartition(5));`;
  return spawnSync(process.execPath, ["--input-type=module", "--eval", script], { timeout: 60_000, stdio: "inherit" })
    .signal;
}

test("thirty nights, of which one is killed as it writes and one runs twice, give the rows of one back-fill", async () => {
  const session = local();
  const lake = scratchFolder();
  const stored = () => session.readParquet(join(lake, "features")).toArray();
  const leftovers = () => readdirSync(lake, { recursive: true }).filter((path) => path.includes(".sparkflint-"));

  for (let night = 0; night < NIGHTS; night++) {
    if (night === 11) {
      const before = await stored();
      expect(runAndDie(lake, night)).toBe("SIGKILL");
      expect(leftovers()).not.toEqual([]);
      expect(await stored()).toEqual(before);
    }
    expect((await runNight(session, s, lake, night)).rows).toBe(11);
    if (night === 20) await runNight(session, s, lake, 18);
  }
  expectClose(await stored(), await features(session, s, 0, NIGHTS).rows.toArray());
  expect(leftovers()).toEqual([]);
});

test("a column that the table gained later keeps its type, once a partition that stays has it", async () => {
  const path = join(scratchFolder(), "table");
  const session = local();
  const write = (day, columns, options = { replace: { day } }) =>
    session.fromRows([{ time: new Date(day), day, ...columns }]).writeParquet(path, { partitionBy: "day", ...options });
  await write(1, { v: 1 });
  await write(2, { v: 1, extra: "wrong" });
  await write(2, { v: 1, extra: 0.5 });
  await expectFailure(() => write(3, { v: 1, extra: "x" }), "TYPE_MISMATCH", /"extra" is string, but double .*day=2/);
  const misspelt = { mode: "overwrite", replase: 3, onWarning: () => undefined };
  await expectFailure(() => write(3, { v: 1 }, misspelt), "INVALID_ARGUMENT", /replace: \{ day/);
  const rows = await session.readParquet(path, { mergeSchema: true }).toArray();
  expect(rows.map(({ extra }) => extra)).toEqual([null, 0.5]);
});
