// The formats that Spark has no writer for. Its rows come to this process, which writes the files.
import { invalid } from "../../../engine/parameters/parameters.js";
import type { Backend, Control, WriteResult, WriteTarget } from "../../backend/backend.js";
import type { TableNode } from "../../backend/nodes.js";
import { optionNamed } from "../../spark/overwrite-options.js";
import { localPath } from "../files/listing.js";
import { interruptibly } from "./interruptible.js";

export function hasNoSparkWriter({ format, options, table }: WriteTarget): boolean {
  const name = table === undefined ? format?.toLowerCase() : undefined;
  return name === "arrow" || (name === "json" && optionNamed(options, "array")?.toLowerCase() === "true");
}

export async function writeHere(
  backend: Backend,
  table: TableNode,
  asked: WriteTarget,
  given: Control,
): Promise<WriteResult> {
  if (asked.path === undefined || /^(?!file:)[a-z][\w+.-]+:\//i.test(asked.path))
    throw invalid(
      "This process writes Arrow files and JSON arrays itself. Give the option path a folder of this machine.",
    );
  const target = { ...asked, path: localPath(asked.path) };
  const [{ writeFolder }, { FileWriter }] = await Promise.all([
    import("./write-folder.js"),
    import("../encoders/file-writer.js"),
  ]);
  return interruptibly(given, async (control) =>
    writeFolder(target, {
      schema: await backend.schema(table, control),
      warn: control?.onWarning ?? backend.onWarning,
      checkWanted: () => control?.signal?.throwIfAborted(),
      async writeInto(sink) {
        const writer = new FileWriter(sink);
        for await (const { rows } of backend.stream(table, control)) await writer.add(rows);
        await writer.finish();
        return { rows: writer.rows, files: writer.files };
      },
    }),
  );
}
