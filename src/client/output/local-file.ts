// The one way to write a file that the user has named on this machine.
import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { promisify } from "node:util";
import { SparkflintError } from "../../engine/errors.js";
import { msg, option } from "../../engine/wording.js";
import { cancelOnInterrupt, unlessEnding } from "../connect/interrupts.js";

type Piece = string | Uint8Array;
export type FileContent = Piece | AsyncIterable<Piece>;

/** Where /dev/stdout and its like lead. Their names stand for open files, which a rename would not reach. */
const DESCRIPTOR_FOLDER = /^\/(dev|proc\/.+)\/fd$/;
/** A file's name has 255 bytes at most, and a character takes up to four. */
const KEPT_NAME_CHARACTERS = 50;
const COPY_BYTES = 1 << 20;

/**
 * Afterwards the file is whole, or as it was: also if the content fails, the disk fills or a signal ends the process.
 * A file that is replaced keeps its mode, its owner and the links to it. A pipe or a device is simply written to.
 */
export async function writeLocalFile(
  path: string,
  content: FileContent,
  { overwrite = false }: { readonly overwrite?: boolean | undefined } = {},
): Promise<void> {
  try {
    const old = fs.statSync(path, { throwIfNoEntry: false });
    if (old?.isDirectory())
      throw new SparkflintError("ALREADY_EXISTS", `${path} is a folder. Name a file, or move the folder away.`);
    if (old && !overwrite) throw alreadyExists(path);
    const target = old && !old.isFile() ? undefined : behindLinks(path);
    if (target === undefined) await writeFile(path, content);
    else await writeStaged(target, content, old, overwrite);
  } catch (error) {
    throw explained(error, path);
  }
}

export function alreadyExists(path: string): SparkflintError {
  return new SparkflintError(
    "ALREADY_EXISTS",
    msg`${path} exists. Choose another path, or pass ${option("mode", "overwrite")}.`,
  );
}

/** The file that a path leads to, which need not exist yet. Undefined for an open descriptor. */
function behindLinks(path: string): string | undefined {
  const folder = fs.realpathSync.native(dirname(path));
  if (DESCRIPTOR_FOLDER.test(folder)) return undefined;
  const file = join(folder, basename(path));
  if (!fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) return file;
  const next = fs.readlinkSync(file);
  // Not joined, which would resolve a ".." before the links in front of it.
  return behindLinks(isAbsolute(next) ? next : folder + sep + next);
}

async function writeStaged(
  target: string,
  content: FileContent,
  old: fs.Stats | undefined,
  overwrite: boolean,
): Promise<void> {
  // A file may be writable in a folder that is not. It is then staged elsewhere, and copied in.
  const isBeside = !old || isWritable(dirname(target));
  // Hidden, so that no reader of the folder takes it for data.
  const kept = [...basename(target)].slice(0, KEPT_NAME_CHARACTERS).join("");
  const staged = join(isBeside ? dirname(target) : tmpdir(), `.${kept}.${randomBytes(6).toString("hex")}.partial`);
  const discard = removeAtExit(staged);
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(staged, "wx+", old ? 0o600 : 0o666);
    // A rename would lose what the new file cannot take over: the owner, the mode and other hard links.
    const canStandIn = !old || (isBeside && takeOwnerAndMode(descriptor, old) && old.nlink === 1);
    for await (const piece of typeof content === "string" || content instanceof Uint8Array ? [content] : content)
      await promisify(fs.writeFile)(descriptor, piece);
    await promisify(fs.fsync)(descriptor);
    await unlessEnding();

    // Nothing below waits, so no signal's handler comes in between.
    if (!overwrite) moveUnlessTaken(staged, target);
    else if (!isBeside || (!canStandIn && isWritable(target))) copyInto(target, descriptor);
    // A file that is a mount point, as in a container, cannot be renamed over.
    else if (!succeeds(() => fs.renameSync(staged, target), "EBUSY")) copyInto(target, descriptor);
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
    discard();
  }
}

/** Removes a scratch file or folder when the process ends, also by a signal. Calling the result removes it at once. */
export function removeAtExit(path: string): () => void {
  const remove = (): void => fs.rmSync(path, { force: true, recursive: true });
  const interrupt = cancelOnInterrupt(remove);
  process.on("exit", remove);
  return () => {
    process.off("exit", remove);
    interrupt[Symbol.dispose]();
    remove();
  };
}

/** False if the owner or the group cannot be given. The file then stays private, as its group is another. */
function takeOwnerAndMode(descriptor: number, { uid, gid, mode }: fs.Stats): boolean {
  const staged = fs.fstatSync(descriptor);
  const isOwned = (staged.uid === uid && staged.gid === gid) || succeeds(() => fs.fchownSync(descriptor, uid, gid));
  return succeeds(() => fs.fchmodSync(descriptor, mode & (isOwned ? 0o7777 : 0o707))) && isOwned;
}

/** Unlike a rename, a new link fails if another writer came first. */
function moveUnlessTaken(staged: string, target: string): void {
  if (succeeds(() => fs.linkSync(staged, target))) return;
  // The name is taken, and this fails too; or the file system has no hard links.
  fs.closeSync(fs.openSync(target, "wx"));
  fs.renameSync(staged, target);
}

/** For a file that cannot be replaced by a rename. It grows first, so that a full disk shows before an old byte is lost. */
function copyInto(target: string, source: number): void {
  const descriptor = fs.openSync(target, fs.constants.O_WRONLY);
  const [oldSize, size] = [fs.fstatSync(descriptor).size, fs.fstatSync(source).size];
  const buffer = Buffer.allocUnsafe(COPY_BYTES);
  const copy = (from: number, until: number): void => {
    for (let at = from; at < until;) {
      const count = fs.readSync(source, buffer, 0, Math.min(COPY_BYTES, until - at), at);
      at += fs.writeSync(descriptor, buffer, 0, count, at);
    }
  };
  let finalSize = oldSize;
  try {
    copy(oldSize, size);
    copy(0, Math.min(oldSize, size));
    finalSize = size;
  } finally {
    fs.ftruncateSync(descriptor, finalSize);
    fs.closeSync(descriptor);
  }
}

function isWritable(path: string): boolean {
  return succeeds(() => fs.accessSync(path, fs.constants.W_OK));
}

/** With a `code`, any other failure is thrown. */
function succeeds(attempt: () => void, code?: string): boolean {
  try {
    attempt();
    return true;
  } catch (error) {
    if (code !== undefined && (error as NodeJS.ErrnoException).code !== code) throw error;
    return false;
  }
}

/** The system's message names the staged file, or none. */
function explained(error: unknown, path: string): unknown {
  if (!(error instanceof Error && "syscall" in error)) return error;
  const { code = "" } = error as NodeJS.ErrnoException;
  if (code === "EEXIST") return alreadyExists(path);
  if (["ENOENT", "ENOTDIR"].includes(code))
    return new SparkflintError("FILE_NOT_FOUND", `There is no folder for ${path}. Make it, or choose another path.`);
  const problem = `Cannot write ${path}: ${error.message.replace(/^\w+: |, \w+( '.*)?$/gs, "")}.`;
  return ["ENOSPC", "EDQUOT", "EFBIG"].includes(code)
    ? new SparkflintError("TOO_LARGE", `${problem} Make room, or choose another path.`, { cause: error })
    : Object.assign(error, { message: problem });
}
