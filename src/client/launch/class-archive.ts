// Over a third of a driver's start goes to loading Spark's classes. The JVM can map them from a class-data archive.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { constants, setPriority } from "node:os";
import { delimiter, join } from "node:path";
import { cacheFolder, packageFile } from "../package-files.js";
import { argumentFileText } from "./command.js";
import type { Java } from "./find-java.js";

/** Making an archive takes about half a minute, so it is not begun for a driver that ends sooner than this. */
const CHECK_MILLIS = 15_000;
const DEADLINE_MILLIS = 300_000;
/** Each takes about 180 MB. */
const MOST_ARCHIVES = 3;
/** Once this is loaded, so is most of what a query needs. */
const SIGN_OF_A_QUERY = "sparkflint/worker/WorkerTask";

/** The archive of one Java and one Spark. A driver uses it if it is there, and else lists its classes for a new one. */
export class ClassArchive {
  private readonly folder = join(cacheFolder(), "classes");
  private readonly path: string;
  private readonly list: string;
  private timer: NodeJS.Timeout | undefined;
  private making: Promise<void> | undefined;
  private cancel = (): void => undefined;

  private constructor(
    private readonly java: Java,
    private readonly jars: readonly string[],
    private readonly scratch: string,
  ) {
    // The JVM passes over an archive once it or a jar has changed.
    const identity = [java.command, java.build, ...jars.map((jar) => [jar, statSync(jar).mtimeMs])];
    this.path = join(this.folder, `${createHash("sha256").update(identity.join()).digest("hex").slice(0, 16)}.jsa`);
    this.list = join(scratch, "classes.txt");
  }

  /** Undefined where the JVM could not use one: its class path must begin with the archive's jars. */
  static of(
    java: Java,
    jars: readonly string[],
    classPath: readonly string[],
    usersOptions: string,
    scratch: string,
  ): ClassArchive | undefined {
    const isWanted = process.env.SPARKFLINT_CLASS_ARCHIVE !== "off";
    const clashes = /-Xshare|SharedArchive|AOTCache|-javaagent|-Xbootclasspath/.test(usersOptions);
    return isWanted && !clashes && classPath[0] === jars[0] ? new ClassArchive(java, jars, scratch) : undefined;
  }

  jvmOption(): string {
    return existsSync(this.path) ? `-XX:SharedArchiveFile=${this.path}` : `-XX:DumpLoadedClassList=${this.list}`;
  }

  /** Makes the archive in the background, once the driver has run a query. */
  watch(): void {
    if (existsSync(this.list)) this.timer = setInterval(() => void this.make(), CHECK_MILLIS).unref();
  }

  /** Before the driver stops. */
  async finish(): Promise<void> {
    if (process.env.SPARKFLINT_CLASS_ARCHIVE === "wait") await this.make(true);
  }

  /** The work ends with the driver, so that no process is left behind. */
  abandon(): void {
    clearInterval(this.timer);
    this.cancel();
  }

  /** It only saves time, so a failure, as of a cache that cannot be written, is nobody's error. */
  private async make(keepsAlive = false): Promise<void> {
    const listed = this.making || !existsSync(this.list) ? "" : readFileSync(this.list, "utf8");
    if (listed.includes(SIGN_OF_A_QUERY)) this.making = this.dump(listed).catch(() => undefined);
    const alive = keepsAlive ? setInterval(() => undefined, DEADLINE_MILLIS) : undefined;
    await this.making;
    clearInterval(alive);
  }

  private async dump(listed: string): Promise<void> {
    const partial = `${this.path}.partial`;
    if (existsSync(this.path)) return;
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    this.prune();
    // This fails where another session is at the same work.
    writeFileSync(partial, "", { flag: "wx" });

    const [classes, options] = [join(this.scratch, "archived.txt"), join(this.scratch, "archive.options")];
    // The driver is still writing its list, so the last line may be cut short.
    writeFileSync(classes, listed.slice(0, listed.lastIndexOf("\n") + 1));
    const dumping = ["-Xshare:dump", `-XX:SharedClassListFile=${classes}`, `-XX:SharedArchiveFile=${partial}`];
    writeFileSync(options, argumentFileText([...dumping, "-cp", this.jars.join(delimiter)]));
    const child = spawn(this.java.command, [`@${packageFile("spark-conf/java.options")}`, `@${options}`], {
      stdio: "ignore",
      windowsHide: true,
    });
    this.cancel = (): void => {
      child.kill("SIGKILL");
      rmSync(partial, { force: true });
    };
    const deadline = setTimeout(this.cancel, DEADLINE_MILLIS).unref();
    const exit = once(child, "exit");
    try {
      child.unref();
      if (child.pid !== undefined) setPriority(child.pid, constants.priority.PRIORITY_LOW);
      const [status] = (await exit) as [number | null];
      if (status === 0) renameSync(partial, this.path);
    } finally {
      clearTimeout(deadline);
      this.cancel();
      this.cancel = (): void => undefined;
    }
  }

  /** Makes room for one more, and removes what a killed process has left. */
  private prune(): void {
    const files = readdirSync(this.folder)
      .map((name) => ({ path: join(this.folder, name), age: Date.now() - statSync(join(this.folder, name)).mtimeMs }))
      .sort((a, b) => a.age - b.age);
    const stale = files.filter(({ path, age }) => path.endsWith(".partial") && age > DEADLINE_MILLIS);
    const surplus = files.filter(({ path }) => path.endsWith(".jsa")).slice(MOST_ARCHIVES - 1);
    for (const { path } of [...stale, ...surplus]) rmSync(path, { force: true });
  }
}
