import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { checkExample, docExamples, root } from "../test/support/doc-examples.js";
import { server } from "./support/session.js";

afterEach(() => vi.unstubAllEnvs());

test.each(docExamples().filter(({ engine }) => engine === "spark"))(
  "the example at $name prints what it shows",
  (example) => {
    vi.stubEnv("SPARK_REMOTE", server.url);
    return checkExample(example);
  },
);

test("the tutorial's program prints the same on Spark, after the change that it asks for", () => {
  const { code, output } = docExamples(["docs/tutorial.md"]).at(-1);
  // The server has a working folder of its own.
  const onSpark = code
    .replace("{ local,", "{ connect,")
    .replace("local()", `await connect(${JSON.stringify(server.url)})`)
    .replace(/"(\w+\.csv)"/g, (_, name) => JSON.stringify(join(root, "docs/samples", name)));
  return checkExample({ code: `${onSpark}await session.close();`, output });
});

test("the demo finds that delays feed on themselves", async () => {
  vi.stubEnv("SPARK_REMOTE", server.url);
  const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
  await import("../examples/demo.js");
  const printed = log.mock.calls.join("\n");
  log.mockRestore();
  // The same query in DuckDB gives these.
  expect(printed).toMatch(/early +907300 +-1\.9 +10\n/);
  expect(printed).toMatch(/over 45 min late +55712 +71 +78\.6/);
});

test("the replay shows each hour's flights once that hour is final", async () => {
  vi.stubEnv("SPARK_REMOTE", server.url);
  const log = vi.spyOn(console, "log").mockImplementation(() => undefined);
  await import("../examples/replay.js");
  const printed = log.mock.calls.join("\n");
  log.mockRestore();
  // pandas gives the same for this hour. The lateness holds it back until the flights up to 08:30 have come.
  expect(printed).toMatch(/until 08:30[^\n]*\n +ATL 07:00 +20 flights +15\.7 min late\n +ORD 07:00 /);
  expect(printed).toContain("1 came too late");
});
