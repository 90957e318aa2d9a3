import type { Control, WriteResult } from "../backend/backend.js";
import type { FolderLister, ReplacedPartitions } from "../backend/replaced-partitions.js";
import { cancelOnInterrupt } from "../connect/interrupts.js";
import type { Bridge } from "./bridge.js";
import type { Argument, StagedWrite } from "./bridge-requests.js";

/** How long a cancelled or failed write waits for the driver to settle it. */
const SETTLING_MILLIS = 5000;

/**
 * Has `save` write to a folder of its own, and then the driver move the files in. Spark's rows pass the
 * counter whose name is that folder.
 */
export async function writeStaged(
  bridge: Bridge,
  write: StagedWrite,
  save: (staged: string) => Promise<void>,
  replaced: ReplacedPartitions | undefined,
  control: Control,
): Promise<WriteResult> {
  const staged = await bridge.ask("stage", write, control);
  // What this leaves behind is hidden, and a later write deletes it.
  const discard = (): Promise<unknown> =>
    bridge
      .ask("discard", { ...write, staged }, { signal: AbortSignal.timeout(SETTLING_MILLIS) })
      .catch(() => undefined);
  const interrupt = cancelOnInterrupt(discard);
  try {
    await save(staged);
    const result = await writtenTo(bridge, write, staged, staged, control);
    const lister = (root: string): FolderLister => folderLister(bridge, write, root, control);
    await replaced?.inNewFiles(lister(staged));
    const replacing = replaced && {
      partitionBy: replaced.columns,
      removed: await replaced.inTable(lister(write.path)),
    };
    control?.signal?.throwIfAborted();
    await commit(bridge, { ...write, staged, ...replacing }, control?.signal);
    return result;
  } catch (error) {
    await discard();
    throw error;
  } finally {
    interrupt[Symbol.dispose]();
  }
}

export function folderLister(bridge: Bridge, write: StagedWrite, root: string, control: Control): FolderLister {
  return (folders) => bridge.ask("listFolders", { ...write, root, folders }, control);
}

export async function writtenTo(
  bridge: Bridge,
  write: StagedWrite,
  root: string,
  counter: string,
  control: Control,
): Promise<WriteResult> {
  const rows = await bridge.ask("countedRows", { counter }, control);
  return { rows, files: await bridge.ask("countFiles", { ...write, root }, control) };
}

/** A commit cannot be stopped. So an abort first waits a little, and a write that has happened is not told as aborted. */
async function commit(bridge: Bridge, request: Argument<"commit">, signal: AbortSignal | undefined): Promise<void> {
  const delayed = new AbortController();
  const abortSoon = (): void => void setTimeout(() => delayed.abort(signal?.reason), SETTLING_MILLIS).unref();
  signal?.addEventListener("abort", abortSoon);
  try {
    await bridge.ask("commit", request, { signal: delayed.signal });
  } finally {
    signal?.removeEventListener("abort", abortSoon);
  }
}
