import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "acorn";
import { catalog, Series, summarizers } from "sparkflint";
import { expect, test } from "vitest";
import { settingsReference } from "../scripts/settings-reference.js";
import { ERROR_CODES } from "../src/engine/errors.js";
import { WARNING_CODES } from "../src/engine/warnings.js";
import { runLine } from "./support/command-line.js";
import { amongSamples, checkExample, docExamples, PAGES, pageText, root } from "./support/doc-examples.js";

test.each(docExamples().filter(({ engine }) => engine === "local"))(
  "the example at $name prints what it shows",
  checkExample,
);

test("the tutorial's program is plain JavaScript too", () => {
  const { code } = docExamples(["docs/tutorial.md"]).at(-1);
  expect(() => parse(code, { ecmaVersion: 2022, sourceType: "module" })).not.toThrow();
});

test("the first commands that a reader meets work on the samples", async () => {
  const pages = pageText("README.md") + pageText("docs/tutorial.md");
  const lines = [...pages.matchAll(/^npx sparkflint (.*?\.csv[^#\n]*)/gm)].map(([, line]) => line);
  expect(lines.length).toBeGreaterThan(2);
  await amongSamples(async (folder) => {
    for (const line of lines) expect(await runLine(line, folder), line).toMatchObject({ status: 0 });
  });
});

test("every error and warning code is documented", () => {
  const page = pageText("docs/errors.md");
  expect([...ERROR_CODES, ...WARNING_CODES].filter((code) => !page.includes(`\`${code}\``))).toEqual([]);
});

test("every operator has an example, and every summarizer a row in the table", () => {
  const examples = docExamples()
    .map(({ code }) => code)
    .join();
  const methods = catalog.operators.map(({ name }) => name).filter((name) => name in Series.prototype);
  expect(methods.filter((name) => !examples.includes(`.${name}(`))).toEqual([]);
  const page = pageText("docs/summarizers.md");
  expect(Object.keys(summarizers).filter((name) => !page.includes(`\`${name}`))).toEqual([]);
});

test("every operator has its names in pandas, Polars and kdb+", () => {
  const [section] = /^## From pandas.*?^## /ms.exec(pageText("docs/migrating.md"));
  const ours = section.match(/^\|[^|]*/gm).join();
  expect(catalog.operators.map(({ name }) => name).filter((name) => !RegExp(`\`${name}\\b`).test(ours))).toEqual([]);
});

test("the README lists every page", () => {
  expect(PAGES.slice(1).filter((page) => !pageText("README.md").includes(`](${page})`))).toEqual([]);
});

test("every link leads to a file, and to a heading in it", () => {
  const anchorsOf = (page) =>
    (pageText(page).match(/(?<=^#+ ).*/gm) ?? []).map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = [...PAGES, "CONTRIBUTING.md"].flatMap((page) =>
    [...pageText(page).matchAll(/\]\((?!https?:)([^)# ]*)(?:#([^)]*))?\)/g)]
      .filter(([, path, anchor]) => {
        const target = path === "" ? page : join(dirname(page), path);
        return !existsSync(join(root, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test("the reference of the settings is the generated one", () => {
  expect(pageText("docs/settings.md")).toBe(settingsReference());
});
