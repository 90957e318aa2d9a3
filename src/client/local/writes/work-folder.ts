// The hidden folder of one write, inside or beside its target. Its format is in docs/formats.md. The bridge's `WorkFolder`
// has the same, so either engine can tidy up after the other.
import { createHash, randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { SparkflintError } from "../../../engine/errors.js";
import { invalid } from "../../../engine/parameters/parameters.js";

const VERSION = 1;
const ID_LENGTH = 36;
const MOST_LINKS = 40;
/** A commit that has taken this long has stopped. */
const STALLED_MILLIS = 30_000;
const ABANDONED_MILLIS = 7 * 86_400_000;
const POLL_MILLIS = 200;

/** Of a path within the target: its new files move in, or its old ones out. */
export interface Move {
  readonly path: string;
  readonly out: boolean;
}

export class WorkFolder {
  /** It holds the new files. */
  readonly fresh: string;

  private constructor(
    private readonly path: string,
    private readonly target: string,
  ) {
    this.fresh = join(path, `new-${path.slice(-ID_LENGTH)}`);
  }

  static create(parent: string, target: string): WorkFolder {
    const work = new WorkFolder(join(parent, prefixFor(target) + randomUUID()), target);
    fs.mkdirSync(work.path, { recursive: true });
    try {
      if (fs.existsSync(target)) copyAccess(target, work.path);
      work.writeNote("owner", { process: `${process.pid}@${hostname()}` });
      fs.mkdirSync(work.fresh);
    } catch (error) {
      work.delete();
      throw error;
    }
    return work;
  }

  /** Undoes and deletes what dead writers to the target have left. Another user's folder is not ours to follow. */
  static async tidy(target: string, checkWanted: () => void): Promise<void> {
    for (const parent of [target, dirname(target)]) {
      for (const name of namesIn(parent).filter((entry) => entry.startsWith(prefixFor(target)))) {
        const work = new WorkFolder(join(parent, name), target);
        const stats = fs.lstatSync(work.path, { throwIfNoEntry: false });
        if (!stats?.isDirectory() || stats.uid !== (process.getuid?.() ?? stats.uid)) continue;
        const isDead = work.isOrphaned() || Date.now() - stats.mtimeMs > ABANDONED_MILLIS;
        for (const until = Date.now() + STALLED_MILLIS; !isDead && work.isCommitting() && Date.now() < until;) {
          await sleep(POLL_MILLIS);
          checkWanted();
        }
        const hasStopped = work.isCommitting();
        if (hasStopped) work.undo();
        if (hasStopped || isDead) work.delete();
      }
    }
  }

  /** Makes all the moves, or none. It never waits, so no signal's handler comes between two. */
  commit(moves: readonly Move[]): void {
    if (!this.has("owner") || !fs.existsSync(this.fresh)) {
      throw new SparkflintError(
        "FILE_NOT_FOUND",
        `Nothing was written to ${this.target}: ${this.path} is gone. Write again, while nothing else replaces that folder.`,
      );
    }
    // The note lets the next write undo the moves of a process that was killed halfway.
    if (moves.length > 1) this.writeNote("moves", { moves });
    try {
      for (const move of moves) moveEntry(this.from(move), this.to(move));
    } catch (error) {
      if (this.has("moves")) this.undo();
      throw error;
    }
    fs.rmSync(join(this.path, "moves"), { force: true });
  }

  /** What cannot be deleted now goes with a later write. The old files of a commit that has stopped are kept. */
  delete(): void {
    try {
      if (!this.isCommitting()) fs.rmSync(this.path, { recursive: true, force: true });
    } catch {
      // It is hidden, and harms no reader.
    }
  }

  private undo(): void {
    // The rename tells a writer that was only slow to leave the undoing to us.
    if (this.has("moves")) fs.renameSync(join(this.path, "moves"), join(this.path, "undo"));
    // A note that was cut short was followed by no move.
    const { version = VERSION, moves = [] } = this.readNote<{ moves: Move[] }>("undo");
    if (version !== VERSION)
      throw new SparkflintError(
        "VERSION_MISMATCH",
        `A later sparkflint left ${this.path}. Write to ${this.target} once with that version.`,
      );
    if (moves.length > 0 && fs.existsSync(this.from(moves.at(-1)!))) {
      for (const move of moves.toReversed())
        if (!fs.existsSync(this.from(move)) && fs.existsSync(this.to(move))) moveEntry(this.to(move), this.from(move));
      const stuck = moves.find((move) => move.out && fs.existsSync(this.to(move)));
      if (stuck) {
        throw new SparkflintError(
          "ALREADY_EXISTS",
          `A write to ${this.target} stopped halfway, and its old files are in ${this.to(stuck)}. Move them back, or delete ${this.path}.`,
        );
      }
    }
    fs.rmSync(join(this.path, "undo"), { force: true });
  }

  private isCommitting(): boolean {
    return this.has("moves") || this.has("undo");
  }

  /** Only a process of this machine can be known to have ended. */
  private isOrphaned(): boolean {
    const [, pid, host] = /^(\d+)@(.*)$/.exec(this.readNote<{ process: string }>("owner").process ?? "") ?? [];
    try {
      // Signal 0 only asks whether the process exists.
      return host === hostname() && !process.kill(Number(pid), 0);
    } catch (error) {
      return (error as NodeJS.ErrnoException).code === "ESRCH";
    }
  }

  private from({ path, out }: Move): string {
    return out ? behindLinks(join(this.target, path)) : join(this.fresh, path);
  }

  private to({ path, out }: Move): string {
    return out ? join(this.path, "old", path) : behindLinks(join(this.target, path));
  }

  private has(note: string): boolean {
    return fs.existsSync(join(this.path, note));
  }

  private writeNote(note: string, content: object): void {
    fs.writeFileSync(join(this.path, note), JSON.stringify({ version: VERSION, ...content }));
  }

  private readNote<Content>(note: string): Partial<Content & { version: number }> {
    try {
      return JSON.parse(fs.readFileSync(join(this.path, note), "utf8")) as Content & { version: number };
    } catch {
      return {};
    }
  }
}

/** Where a link leads, also if nothing is there yet. */
export function behindLinks(path: string): string {
  let end = path;
  for (let links = 0; links < MOST_LINKS; links++) {
    if (!fs.lstatSync(end, { throwIfNoEntry: false })?.isSymbolicLink()) return end;
    end = resolve(fs.realpathSync(dirname(end)), fs.readlinkSync(end));
  }
  throw invalid(`${path} is a loop of links. Choose another path.`);
}

/** Gives a folder the mode and the group of what it will replace. */
export function copyAccess(from: string, to: string): void {
  const old = fs.statSync(from);
  // Whoever could read a file may enter the folder that replaces it.
  const mode = (old.mode & 0o7777) | (old.isDirectory() ? 0 : (old.mode & 0o444) >> 2) | 0o700;
  try {
    fs.chownSync(to, -1, old.gid);
  } catch {
    // Only a member of the group may hand it on.
  }
  // Some mounts give all folders one mode, and refuse to set it.
  if (mode !== (fs.statSync(to).mode & 0o7777)) fs.chmodSync(to, mode);
}

/** In order. A user may have the right to write to a folder, and none to list it. */
export function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** Fails where `to` is a folder with something in it. */
function moveEntry(from: string, to: string): void {
  fs.mkdirSync(dirname(to), { recursive: true });
  fs.renameSync(from, to);
}

/** A target's name may be as long as a name can be, so its hash stands for it. */
function prefixFor(target: string): string {
  const hash = createHash("md5").update(basename(target)).digest("hex");
  return `.sparkflint-${hash.slice(0, 8)}-${hash.slice(8, 12)}-`;
}
