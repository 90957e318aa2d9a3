// An ESLint rule: no folder imports, directly or through others, a folder that imports it. Imports of types count.
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import ts from "typescript";

/** The folder of a file. The `index` of a folder with subfolders gathers them, so it stands apart from its siblings. */
function roomOf(file) {
  const folder = dirname(file);
  const gathers =
    /^index\.[jt]s$/.test(basename(file)) &&
    readdirSync(folder, { withFileTypes: true }).some((entry) => entry.isDirectory());
  return gathers ? join(folder, "index") : folder;
}

/** For each folder under `root`, the others that its files import. */
function readImports(root) {
  const imports = new Map();
  for (const name of readdirSync(root, { recursive: true })) {
    if (!name.endsWith(".ts")) continue;
    const file = join(root, name);
    const room = roomOf(file);
    if (!imports.has(room)) imports.set(room, new Set());
    for (const { fileName } of ts.preProcessFile(readFileSync(file, "utf8")).importedFiles)
      if (fileName.startsWith(".")) imports.get(room).add(roomOf(resolve(dirname(file), fileName)));
  }
  return imports;
}

/** The shortest chain of imports from one folder to another, if there is one. */
function findPath(imports, from, to) {
  const paths = new Map([[from, [from]]]);
  for (const [room, path] of paths)
    for (const next of imports.get(room) ?? []) if (!paths.has(next)) paths.set(next, [...path, next]);
  return paths.get(to);
}

/** The rule for the files under `root`. It reads their imports once, when it checks its first file. */
export function noFolderCycles(root) {
  let imports;
  return {
    meta: {
      type: "problem",
      messages: { cycle: "Folders import each other: {{path}}. Move what they share below both." },
    },
    create(context) {
      imports ??= readImports(root);
      const room = roomOf(context.filename);
      function check({ source }) {
        if (!source?.value?.startsWith(".")) return;
        const imported = roomOf(resolve(dirname(context.filename), source.value));
        const back = imported === room ? undefined : findPath(imports, imported, room);
        if (!back) return;
        const path = [room, ...back].map((folder) => relative(root, folder)).join(" → ");
        context.report({ node: source, messageId: "cycle", data: { path } });
      }
      return {
        ImportDeclaration: check,
        ImportExpression: check,
        ExportAllDeclaration: check,
        ExportNamedDeclaration: check,
      };
    },
  };
}
