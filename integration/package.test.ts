// The package as a user gets it, outside the checkout.
import { cpSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { projectFile, runProgram } from "./support/programs.js";
import { scratchFolder, server } from "./support/session.js";

const FILES = {
  "package.json": '{ "type": "module" }',
  "trades.csv": "time,price\n2024-01-02 09:30:01,10\n",
  "quotes.csv": "time,bid\n2024-01-02 09:30:00,9.5\n",
  "main.ts": `import { connect } from "sparkflint";
    const spark = await connect();
    const [trades, quotes] = [spark.fromRows([{ time: new Date(2), price: 10 }]), spark.fromRows([{ time: new Date(1), bid: 9.5 }])];
    const bid: number | null | undefined = (await trades.asofJoin(quotes).first())?.bid;
    console.log(bid);
    await spark.close();`,
};

async function output(command, args, options) {
  const { status, stdout, stderr } = await runProgram(command, args, { timeout: 600_000, ...options });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** With a running server, so that a Java which does not exist shows that none is needed. */
async function expectUsable(source) {
  const cwd = scratchFolder(FILES)();
  await output("npm", ["install", "--prefer-offline", "--no-audit", source], { cwd });
  const options = { cwd, env: { SPARK_REMOTE: server.url, JAVA_HOME: "/no/such/jdk" } };
  expect(await output(join(cwd, "node_modules/.bin/sparkflint"), ["asof", "trades.csv", "quotes.csv"], options)).toBe(
    "time,price,bid\n2024-01-02T09:30:01Z,10,9.5\n",
  );
  const compile = [
    "--strict",
    "--skipLibCheck",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "--typeRoots",
    projectFile("node_modules/@types"),
    "--types",
    "node",
  ];
  await output(projectFile("node_modules/.bin/tsc"), [...compile, "main.ts"], { cwd });
  expect(await output(process.execPath, ["main.js"], options)).toBe("9.5\n");
  expect(existsSync(join(cwd, "node_modules/java"))).toBe(false);
}

test("the tarball holds little but the built library, and installs", { timeout: 600_000 }, async () => {
  const folder = scratchFolder();
  const listing = await output("npm", ["pack", "--json", "--ignore-scripts", "--pack-destination", folder()], {
    cwd: projectFile(""),
  });
  const paths = JSON.parse(listing)[0].files.map(({ path }) => path);
  expect(
    paths.filter(
      (path) =>
        !/^(dist\/(.*\.(js|d\.ts|jar)|catalog\.json)|spark-conf\/.*|docs\/.*|README\.md|LICENSE|package\.json)$/.test(
          path,
        ),
    ),
  ).toEqual([]);
  await expectUsable(folder(readdirSync(folder())[0]));
});

/** A repository of the checkout's files as they are now. */
async function gitUrl() {
  const cwd = scratchFolder()();
  const tracked = await output("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: projectFile(""),
  });
  for (const path of tracked.split("\0").filter((own) => own && existsSync(projectFile(own))))
    cpSync(projectFile(path), join(cwd, path));
  writeFileSync(join(cwd, ".gitconfig"), "[user]\nname = test\nemail = test@example.invalid\n");
  for (const args of [["init"], ["add", "."], ["commit", "--message", "Test"]])
    await output("git", args, { cwd, env: { GIT_CONFIG_GLOBAL: join(cwd, ".gitconfig") } });
  return `git+${pathToFileURL(cwd)}`;
}

const inRepository = test.runIf(existsSync(projectFile(".git")));

inRepository("a git install builds everything", { timeout: 900_000 }, async () => expectUsable(await gitUrl()));

inRepository("with no Java, a git install builds all that needs none", { timeout: 900_000 }, async () => {
  const options = { cwd: scratchFolder(FILES)(), env: { JAVA_HOME: "/no/such/jdk", SPARK_REMOTE: "" } };
  await output("npm", ["install", "--prefer-offline", "--no-audit", await gitUrl()], options);
  const command = join(options.cwd, "node_modules/.bin/sparkflint");
  await output(command, ["asof", "trades.csv", "quotes.csv", "--output", "joined.parquet"], options);
  expect(await output(command, ["head", "joined.parquet"], options)).toBe(
    "time,price,bid\n2024-01-02T09:30:01Z,10,9.5\n",
  );
  expect((await runProgram(command, ["sql", "SELECT 1"], options)).stderr).toMatch(/was not built.*Install a JDK/);
});
