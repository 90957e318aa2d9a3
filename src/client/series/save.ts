// From the options of a write to its target.
import { quote, quoteAll } from "../../engine/errors.js";
import * as p from "../../engine/parameters/parameters.js";
import { msg, option } from "../../engine/wording.js";
import { type Backend, FILE_FORMATS, type WriteResult, type WriteTarget } from "../backend/backend.js";
import type { TableNode } from "../backend/nodes.js";
import { LocalBackend } from "../local/local-backend.js";
import { hasNoSparkWriter, writeHere } from "../local/writes/write-here.js";
import { asTextOptions, optionsObject, splitActionOptions } from "./options.js";
import { REPLACE, SAVE_PARAMETERS, writeParquet } from "./writers.js";

/** What a write of files resolves to. It also passes for `void`, which is what programs may have declared. */
export type Written = WriteResult & void;

export type Place = Pick<WriteTarget, "format" | "path" | "table" | "escapeFormulas">;

export async function save(
  { backend, table }: { readonly backend: Backend; readonly table: TableNode },
  owner: string,
  place: Place,
  given: unknown,
): Promise<Written> {
  const [action, options] = splitActionOptions(given, owner, backend.onWarning, table);
  const { mode, partitionBy, nanos, path = place.path, ...rest } = options;
  // A `replace` that is a plain value is an option of Spark's writer.
  const isOurs = typeof rest.replace === "object" && rest.replace !== null;
  const parsed = p.parseArguments(
    { ...SAVE_PARAMETERS, nanos: writeParquet.parameters.nanos, replace: REPLACE },
    {
      mode: mode ?? (isOurs ? "overwrite" : undefined),
      partitionBy,
      nanos,
      replace: isOurs ? rest.replace : undefined,
    },
    owner,
  );
  // Some sources have an option `label` of their own, so those that we do not know get it too.
  const isForeign = owner === "write" && !FILE_FORMATS.some((format) => format === place.format?.toLowerCase());
  const label = isForeign ? optionsObject(given, owner).label : undefined;
  const target: WriteTarget = {
    ...place,
    ...parsed,
    path: path === undefined ? undefined : backend.locate(p.text.parse(path, `${owner}'s path`)),
    options: asTextOptions({ ...rest, label, ...(isOurs && { replace: undefined }) }, owner),
  };
  checkReplace(target, owner);
  if (hasNoSparkWriter(target) && !(backend instanceof LocalBackend))
    return (await writeHere(backend, table, target, action)) as Written;
  return (await backend.write(table, target, action)) as Written;
}

function checkReplace({ replace, mode, partitionBy }: WriteTarget, owner: string): void {
  if (!replace) return;
  const role = msg`${owner}'s ${option("replace")}`;
  if (mode !== "overwrite") throw p.invalid(msg`${role} does not go with ${option("mode", mode)}. Leave the mode out.`);
  if (replace.size === 0)
    throw p.invalid(msg`${role} names no column. Give one with its values, as in { day: "2024-01-02" }.`);
  const other = [...replace.keys()].find((name) => !partitionBy.includes(name));
  if (other === undefined) return;
  const listed = partitionBy.length > 0 ? `is ${quoteAll(partitionBy)}` : "is missing";
  throw p.invalid(msg`${role} names ${quote(other)}, but ${option("partitionBy")} ${listed}. List that column there.`);
}
