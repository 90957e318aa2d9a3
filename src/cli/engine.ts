// Which engine runs a command, and the session that it runs in.
import { type Command, Option } from "commander";
import { connect, local, type MessagePart, type Session, SparkflintError, tryConnect } from "../client/index.js";
// eslint-disable-next-line no-restricted-imports -- The public API does not tell the size of files.
import { listFiles, localPath } from "../client/local/files/listing.js";
import type { SessionFlags } from "./flags.js";
import { aboutFile, errorAboutFile, UsageError, warningPrinter } from "./messages.js";
import { PipeCopies } from "./pipes.js";

/** From here on a command runs for many minutes, in which Spark's retries and its UI are worth its start. */
const VERY_LARGE_BYTES = 10 * 2 ** 30;
const SPARK_FLAGS = ["remote", "master", "conf"] as const;
const SPARK_VARIABLES = ["SPARK_REMOTE", "SPARKFLINT_APPLICATION"];
const SPARK_COMMANDS = ["sql", "read-warp10", "write-warp10"];

export interface EngineFlags extends SessionFlags {
  readonly engine?: "auto" | "local" | "spark";
  readonly verbose?: boolean;
  /** No flag: the program adds it before the command runs. */
  readonly choice?: EngineChoice;
}

/** What one run of a command reads through. */
export interface CommandSession extends AsyncDisposable {
  readonly spark: Session;
  readonly pipes: PipeCopies;
}

interface Decision {
  readonly engine: "local" | "spark";
  readonly reason: string;
  /** For Spark: the local engine will do if there is none. */
  readonly isOptional?: boolean;
}

export function withEngineFlags(command: Command): Command {
  const doc = "What runs the command. auto takes local, which needs no Java, for all that it can do.";
  return command
    .addOption(new Option("--engine <choice>", doc).choices(["auto", "local", "spark"]).default("auto"))
    .option("--verbose", "Says which engine runs the command, and why.");
}

export function openSession(flags: EngineFlags): Promise<CommandSession> {
  return flags.choice!.openSession(flags);
}

/**
 * The engine of one command line. Much that needs Spark shows only once the files are opened, such as a type in a
 * condition. So `auto` begins locally, and runs the command again on Spark if it is refused before any output.
 */
export class EngineChoice {
  private decision: Decision | undefined;
  private flags: EngineFlags = {};
  private isSettled = false;
  /** Both runs share these: a pipe can be read only once, and a warning is told once. */
  private pipes: PipeCopies | undefined;
  private readonly onWarning = warningPrinter((parts) => this.withPipeNames(aboutFile(parts, this.rightPath)));
  /** Of a command with two files: messages about this one name the flags `--right-…`. */
  rightPath: string | undefined;

  /** `operands` may name files. */
  decide(command: string, operands: readonly string[], flags: EngineFlags): void {
    this.flags = flags;
    this.decision ??= firstDecision(command, operands, flags);
  }

  async openSession({ remote, master, conf }: SessionFlags): Promise<CommandSession> {
    const options = { conf, onWarning: this.onWarning };
    let spark = this.decision!.isOptional ? await tryConnect(options) : undefined;
    if (this.decision!.isOptional && !spark)
      this.decision = { engine: "local", reason: `${this.decision!.reason}, but there is no Spark` };
    if (this.decision!.engine === "spark") {
      this.settle();
      spark ??= await (remote === undefined ? connect({ master, ...options }) : connect(remote, options));
    }
    const session = spark ?? local(options);
    this.pipes ??= new PipeCopies(remote !== undefined);
    return { spark: session, pipes: this.pipes, [Symbol.asyncDispose]: () => session.close() };
  }

  /** From now on the engine stays. */
  settle(): void {
    if (this.decision && this.flags.verbose && !this.isSettled)
      console.error(`sparkflint: engine ${this.decision.engine}: ${this.decision.reason}.`);
    this.isSettled = true;
  }

  /** Whether the command is to run again, on Spark. */
  fallsBack(error: unknown): boolean {
    if (this.isSettled || this.flags.engine === "local" || !needsSpark(error)) return false;
    this.decision = { engine: "spark", reason: error.message.replace(/(, and local\(\) has none|\.( |$)).*/s, "") };
    return true;
  }

  /** The error with a cure that works on the command line. */
  explained(thrown: unknown): unknown {
    const error = errorAboutFile(thrown, this.rightPath);
    if (!(error instanceof SparkflintError) || !this.decision) return error;
    const { engine, reason } = this.decision;
    const withParts = (parts: readonly MessagePart[]): SparkflintError =>
      new SparkflintError(error.code, { parts: this.withPipeNames(parts) }, error);
    if (engine === "local") {
      return withParts(
        reworded(error.parts, (text) =>
          text
            .replace(", and local() has none", "")
            .replace(/Use a session from connect\(\)/, "Pass --engine spark")
            .replace("run the query on Spark", "pass --engine spark"),
        ),
      );
    }
    const lacksSpark = ["JAVA_NOT_FOUND", "JAVA_VERSION", "SPARK_NOT_FOUND"].includes(error.code);
    if (!lacksSpark || this.flags.engine === "spark") return withParts(error.parts);
    return withParts([`This command runs on Spark (${reason}). `, ...error.parts]);
  }

  private withPipeNames(parts: readonly MessagePart[]): MessagePart[] {
    return reworded(parts, (text) => this.pipes?.withOwnNames(text) ?? text);
  }
}

function reworded(parts: readonly MessagePart[], change: (text: string) => string): MessagePart[] {
  return parts.map((part) => (typeof part === "string" ? change(part) : part));
}

function needsSpark(error: unknown): error is SparkflintError {
  return error instanceof SparkflintError && error.code === "NEEDS_SPARK";
}

function firstDecision(command: string, operands: readonly string[], flags: EngineFlags): Decision {
  const flag = SPARK_FLAGS.find((name) => flags[name] !== undefined);
  if (flags.engine === "local" && flag)
    throw new UsageError(`--${flag} is for Spark. Leave it out, or leave out --engine local.`);
  if (flags.engine === "local" || flags.engine === "spark")
    return { engine: flags.engine, reason: `--engine ${flags.engine} is given` };

  if (flag) return { engine: "spark", reason: `--${flag} is given` };
  const variable = SPARK_VARIABLES.find((name) => process.env[name]);
  if (variable) return { engine: "spark", reason: `${variable} is set` };
  if (SPARK_COMMANDS.includes(command)) return { engine: "spark", reason: `the command ${command} needs Spark` };
  const bytes = operands.reduce((sum, path) => sum + bytesUnder(path), 0);
  if (bytes > VERY_LARGE_BYTES)
    return { engine: "spark", reason: `the files are very large, ${Math.round(bytes / 2 ** 30)} GB`, isOptional: true };
  return { engine: "local", reason: "the files are on this machine, and it can read them" };
}

function bytesUnder(path: string): number {
  try {
    return listFiles([localPath(path)]).files.reduce((sum, { length }) => sum + length, 0);
  } catch {
    // Reading it will say what is wrong.
    return 0;
  }
}
