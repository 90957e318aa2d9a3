import { afterEach, expect, test, vi } from "vitest";
import { checkExample, docExamples } from "../test/support/doc-examples.js";
import { server } from "./support/session.js";

afterEach(() => vi.unstubAllEnvs());

test.each(docExamples().filter(({ needsSpark }) => needsSpark))(
  "the example at $name prints what it shows",
  (example) => {
    vi.stubEnv("SPARK_REMOTE", server.url);
    return checkExample(example);
  },
);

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
