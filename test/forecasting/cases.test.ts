import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { sharedFile } from "../support/shared.js";

const [runner, cases] = ["run.mjs", "cases.json"].map((name) => sharedFile(`cases/forecast/${name}`));

test.skipIf(!cases)(
  "the built package gives the answers of R, statsmodels, statsforecast and arch",
  () => {
    const env = { ...process.env, PRODUCT: fileURLToPath(new URL("../..", import.meta.url)) };
    const { stdout, status } = spawnSync(process.execPath, [runner, cases], {
      env,
      encoding: "utf8",
      timeout: 120_000,
    });
    expect({ stdout, status }).toEqual({ stdout: expect.stringMatching(/^(\d+) of \1\n$/), status: 0 });
  },
  120_000,
);
