import { type ChildProcess, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { SparkflintError } from "../../engine/errors.js";
import { printedAs, withoutSecrets } from "../../engine/secrets.js";
import { ClassArchive } from "./class-archive.js";
import { driverClassPath, prepareCommand, usersJvmOptions } from "./command.js";
import { findJavaAndSpark } from "./find-spark.js";
import type { JavaPackage } from "../backend/jvm.js";
import type { DriverInfo } from "../backend/backend.js";

export interface LaunchOptions {
  readonly conf: Readonly<Record<string, string>>;
  readonly sparkHome: string | undefined;
  readonly logFile: string | undefined;
}

/** A driver that a session has started, and ends with itself. */
export interface OwnDriver {
  readonly info: DriverInfo;
  /** Set where the driver runs in this process. */
  readonly java?: JavaPackage;
  /** The error to give in place of a broken connection, once the driver has ended. */
  finalError(): SparkflintError | undefined;
  stop(): Promise<void>;
}

/** Its `url` can be read and copied, but prints without the token. */
export function driverInfo(url: string, others: Omit<DriverInfo, "url">): DriverInfo {
  const info = {
    // An accessor, which even `console.dir` does not show.
    get url(): string {
      return url;
    },
    ...others,
  };
  return printedAs(info, { url: withoutSecrets(url), ...others });
}

const START_MILLIS = 300_000;
const STOP_MILLIS = 12_000;
const READY = "sparkflint-ready ";

const running = new Set<Driver>();
const destroyAll = (): void => running.forEach((driver) => driver.destroy());

/**
 * A Spark driver that cannot outlive this process. On an orderly exit we destroy it; however else we end, its stdin
 * closes, and it stops and deletes its folder by itself.
 */
export class Driver {
  private ending: string | undefined;
  private lastWords = "";
  private readonly ended: Promise<void>;

  private constructor(
    private readonly child: ChildProcess,
    private readonly scratch: string,
    private readonly logFile: string,
    private readonly archive: ClassArchive | undefined,
  ) {
    if (running.size === 0) process.on("exit", destroyAll);
    running.add(this);
    child.stdin!.on("error", () => undefined);
    this.ended = new Promise<string>((settle) => {
      child.once("error", ({ message }) => settle(`could not be run (${message})`));
      child.once("exit", (status, signal) => settle(signal ? `was ended by ${signal}` : `ended with status ${status}`));
    }).then((ending) => {
      this.ending = ending;
      this.lastWords = tellingLines(logFile);
      this.destroy();
    });
  }

  static async start({ conf, sparkHome, logFile }: LaunchOptions): Promise<OwnDriver> {
    const { java, spark } = await findJavaAndSpark(sparkHome);

    const token = randomBytes(32).toString("hex");
    const scratch = mkdtempSync(join(resolve(tmpdir()), "sparkflint-"));
    const log = resolve(logFile ?? join(scratch, "spark.log"));
    let driver: Driver;
    try {
      const archive = ClassArchive.of(java, spark.jars, driverClassPath(spark, conf), usersJvmOptions(conf), scratch);
      const { args, env } = prepareCommand(java, spark, conf, scratch, token, archive && [archive.jvmOption()]);
      const descriptor = openSync(log, "a");
      // In a process group of its own, so that a Ctrl-C which the program handles leaves Spark running.
      driver = new Driver(
        spawn(java.command, args, {
          cwd: scratch,
          env,
          stdio: ["pipe", "pipe", descriptor],
          detached: true,
          windowsHide: true,
        }),
        scratch,
        log,
        archive,
      );
      closeSync(descriptor);
    } catch (cause) {
      rmSync(scratch, { recursive: true, force: true });
      throw new SparkflintError(
        "DRIVER_FAILED",
        `Cannot start Spark: ${(cause as Error).message}. Check logFile and TMPDIR.`,
        { cause },
      );
    }
    const { port, uiUrl } = await driver.ready();
    driver.archive?.watch();
    return {
      finalError: () => driver.finalError(),
      stop: () => driver.stop(),
      info: driverInfo(`sc://127.0.0.1:${port}/;token=${token}`, {
        uiUrl: uiUrl ?? undefined,
        logFile: log,
        pid: driver.child.pid!,
      }),
    };
  }

  private finalError(): SparkflintError | undefined {
    if (this.ending === undefined) return undefined;
    return new SparkflintError(
      "DRIVER_FAILED",
      `Spark's driver ${this.ending}. Correct the cause and connect again; the option logFile keeps its whole log.${this.lastWords}`,
    );
  }

  private async stop(): Promise<void> {
    await this.archive?.finish();
    this.child.ref();
    this.child.stdin!.end();
    const deadline = setTimeout(() => this.destroy(), STOP_MILLIS);
    await this.ended;
    clearTimeout(deadline);
  }

  /** Ends the JVM and its workers at once, and deletes their files. */
  destroy(): void {
    if (!running.delete(this)) return;
    if (running.size === 0) process.off("exit", destroyAll);
    this.archive?.abandon();
    try {
      process.kill(-this.child.pid!, "SIGKILL");
    } catch {
      // The group is gone already, or this system has no groups.
      this.child.kill("SIGKILL");
    }
    // A dying process may still add a file.
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 5, retryDelay: 50 });
  }

  private async ready(): Promise<{ port: number; uiUrl: string | null }> {
    const { child } = this;
    const deadline = setTimeout(() => this.destroy(), START_MILLIS);
    const started = Date.now();
    const printed: string[] = [];
    try {
      for await (const line of createInterface({ input: child.stdout! })) {
        if (line.startsWith(READY))
          return JSON.parse(line.slice(READY.length)) as { port: number; uiUrl: string | null };
        // The JVM reports a bad option here, not in the log.
        printed.push(`\n${line}`);
      }
      await this.ended;
      if (Date.now() - started >= START_MILLIS) this.ending = `had not started after ${START_MILLIS / 1000} s`;
      this.lastWords += printed.slice(-3).join("");
      throw this.finalError()!;
    } finally {
      clearTimeout(deadline);
      // From here on only a call in flight keeps this process alive.
      child.stdout!.resume();
      for (const handle of [child, child.stdin as Socket, child.stdout as Socket]) handle.unref();
    }
  }
}

/** The last lines of the log that say what went wrong, without their stacks. */
function tellingLines(logFile: string): string {
  try {
    const lines = readFileSync(logFile, "utf8")
      .slice(-200_000)
      .split("\n")
      .filter((line) => /^\S/.test(line) && !/ (INFO|WARN) /.test(line));
    return lines
      .slice(-6)
      .map((line) => `\n${line.slice(0, 500)}`)
      .join("");
  } catch {
    return "";
  }
}
