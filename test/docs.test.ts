import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ERROR_CODES } from "../src/engine/errors.js";
import { WARNING_CODES } from "../src/engine/warnings.js";
import { checkExample, docExamples } from "./support/doc-examples.js";
import { Series, summarizers } from "sparkflint";
import { OPERATORS } from "../src/engine/operators/index.js";
import { settingsReference } from "../scripts/settings-reference.js";

test.each(docExamples().filter(({ needsSpark }) => !needsSpark))(
  "the example at $name prints what it shows",
  checkExample,
);

test("every error and warning code is documented", () => {
  const page = readFileSync(new URL("../docs/errors.md", import.meta.url), "utf8");
  expect([...ERROR_CODES, ...WARNING_CODES].filter((code) => !page.includes(`\`${code}\``))).toEqual([]);
});

test("every operator has an example, and every summarizer a row in the table", () => {
  const examples = docExamples()
    .map(({ code }) => code)
    .join();
  const methods = OPERATORS.map(({ name }) => name).filter((name) => name in Series.prototype);
  expect(methods.filter((name) => !examples.includes(`.${name}(`))).toEqual([]);
  const page = readFileSync(new URL("../docs/summarizers.md", import.meta.url), "utf8");
  expect(Object.keys(summarizers).filter((name) => !page.includes(`\`${name}`))).toEqual([]);
});

test("the reference of the settings is the generated one", () => {
  expect(readFileSync(new URL("../docs/settings.md", import.meta.url), "utf8")).toBe(settingsReference());
});
