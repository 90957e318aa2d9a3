import { expect, test } from "vitest";
import { readerOptions } from "../src/cli/input.js";
import { optionsFromFlags, declaredParameters } from "../src/cli/option-flags.js";
import { createProgram } from "../src/cli/program.js";

/** The flags as a command's action gets them. */
function flagsOf(...words) {
  const program = createProgram();
  const command = program.commands.find((one) => one.name() === words[0]);
  command.action(() => undefined);
  program.parse(words, { from: "user" });
  return command.opts();
}

test("each flag becomes the option of its name, in the parameter's type", () => {
  const flags = flagsOf(
    ...["asof", "a.csv", "b.csv", "-k", "a, b", "--key", "c", "--direction", "nearest", "--skip-nulls"],
    ...["--null-value", "n,a", "--null-value", "-", "--types", "id=string", "--skip-lines", "2"],
    ...["--no-header", "--month-first", "--columns", "x", "--end", "2024-01-01"],
  );
  expect(optionsFromFlags(declaredParameters("asofJoin"), flags)).toEqual({
    key: ["a", "b", "c"],
    direction: "nearest",
    skipNulls: true,
  });
  expect(readerOptions("csv", flags)).toEqual({
    nullValue: ["n,a", "-"],
    types: { id: "string" },
    skipLines: 2,
    header: false,
    trim: true,
    escapeFormulas: true,
    dayFirst: false,
    end: "2024-01-01",
  });
  expect(readerOptions("parquet", flags)).toEqual({ end: "2024-01-01" });
});

test("Warp 10's token comes from the environment, and from no flag", () => {
  expect(flagsOf("read-warp10", "x{}", "--url", "u", "--key", "a,b")).toMatchObject({
    tokenEnv: "WARP10_READ_TOKEN",
    key: ["a", "b"],
  });
  expect(flagsOf("write-warp10", "a.csv", "--url", "u").tokenEnv).toBe("WARP10_WRITE_TOKEN");
  const all = createProgram().commands.flatMap(({ options }) => options.map(({ long }) => long));
  expect(new Set(all.filter((flag) => flag.includes("token")))).toEqual(new Set(["--token-env"]));
});

test("the help tells a flag's meaning and default", () => {
  const help = createProgram()
    .commands.find((one) => one.name() === "plot")
    .helpInformation();
  expect(help).toMatch(/--width <number> +In pixels\. By default 960\./);
});
