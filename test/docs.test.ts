import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ERROR_CODES } from "../src/engine/errors.js";
import { checkExample, docExamples } from "./support/doc-examples.js";

test.each(docExamples().filter(({ needsSpark }) => !needsSpark))(
  "the example at $name prints what it shows",
  checkExample,
);

test("every error code is documented", () => {
  const page = readFileSync(new URL("../docs/errors.md", import.meta.url), "utf8");
  expect(ERROR_CODES.filter((code) => !page.includes(`\`${code}\``))).toEqual([]);
});
