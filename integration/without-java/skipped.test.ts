// Stands in for the tests on Spark where there is no Java, so that the report counts each file that was skipped.
import { readdirSync } from "node:fs";
import { test } from "vitest";

const files = readdirSync(new URL("..", import.meta.url)).filter((name) => name.endsWith(".test.ts"));
for (const path of [...files.map((name) => `integration/${name}`), "test/wire-faults.test.ts"])
  test.skip(`${path} needs Java`);
