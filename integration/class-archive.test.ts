import { readFileSync } from "node:fs";
import { join } from "node:path";
import { connect } from "sparkflint";
import { expect, onTestFinished, test, vi } from "vitest";
import { cacheFolder } from "../src/client/package-files.js";

/** Runs a join on a new driver, and tells whether its JVM has mapped one of our archives. */
async function mapsAnArchive(setting) {
  vi.stubEnv("SPARKFLINT_CLASS_ARCHIVE", setting);
  await using spark = await connect({ master: "local[1]" });
  const series = (row) => spark.fromRows([row], { timeUnit: "s" });
  expect(
    await series({ time: 2 })
      .asofJoin(series({ time: 1, bid: 7 }))
      .first(),
  ).toMatchObject({ bid: 7 });
  return readFileSync(`/proc/${spark.driver.pid}/maps`, "utf8").includes(join(cacheFolder(), "classes"));
}

test("a driver starts from the archive that an earlier one made, unless that is turned off", async () => {
  onTestFinished(() => vi.unstubAllEnvs());
  // The driver that all tests share may be making it still.
  await expect.poll(() => mapsAnArchive("wait"), { timeout: 200_000 }).toBe(true);
  expect(await mapsAnArchive("off")).toBe(false);
});
