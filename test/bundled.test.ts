// The other tests import the sources. A user's program gets the bundle in dist/.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

test("a function's error has none of the bundle's frames", () => {
  const script = `
    import { local } from "sparkflint";
    const failing = local().fromRows([{ time: new Date(0) }]).keepRows(() => JSON.parse("{"));
    await failing.count().catch((error) => console.log(error.message));`;
  const message = execFileSync(process.execPath, ["--input-type=module", "--eval", script], {
    encoding: "utf8",
    timeout: 60_000,
  });
  expect(message).toMatch(/threw SyntaxError[^]*In keepRows, for the row at 1970-01-01 00:00:00 UTC/);
  expect(message).not.toMatch(/dist[\\/]/);
});
