import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { local, summarizers as s } from "sparkflint";
import { expect, onTestFinished, test } from "vitest";
import { expectClose } from "./support/assertions.js";
import { features, runNight } from "./support/nightly.js";

const NIGHTS = 30;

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
  const lake = mkdtempSync(join(tmpdir(), "nightly-"));
  onTestFinished(() => rmSync(lake, { recursive: true }));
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
