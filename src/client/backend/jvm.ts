import { SparkflintError } from "../../engine/errors.js";

/* eslint-disable @typescript-eslint/no-explicit-any -- TypeScript cannot know the JVM's classes. */
/** An object in the JVM. Each of its methods `m` is there as `mSync(…)`, and as `mPromise(…)`. */
export type JavaObject = any;
/* eslint-enable @typescript-eslint/no-explicit-any */

/** The part of the `java` package that we use. */
export interface JavaPackage {
  readonly classpath: string[];
  readonly options: string[];
  asyncOptions: object;
  isJvmCreated(): boolean;
  import(className: string): JavaObject;
  newInstanceSync(className: string, ...args: unknown[]): JavaObject;
  callMethodSync(target: unknown, method: string, ...args: unknown[]): JavaObject;
  callStaticMethodSync(className: string, method: string, ...args: unknown[]): JavaObject;
  callStaticMethod(className: string, method: string, ...args: unknown[]): void;
  stop(): void;
}

/** The JVM of an in-process driver. Calls block the event loop; an object's `…Promise` methods do not. */
export class Jvm {
  /** @internal */
  constructor(
    /** The `java` package itself, for its typed values (`newLong`, `newArray`) and all else. */
    readonly java: JavaObject,
  ) {}

  private get package(): JavaPackage {
    return this.java as JavaPackage;
  }

  /** The JVM's `SparkSession` behind this session, with its views and functions. */
  get session(): JavaObject {
    return withOurErrors(() => this.package.callStaticMethodSync("sparkflint.launch.InProcess", "session"));
  }

  /** A class, with its constructor and static members. */
  import(className: string): JavaObject {
    return withOurErrors(() => this.package.import(className));
  }

  invokeNew(className: string, ...args: unknown[]): JavaObject {
    return withOurErrors(() => this.package.newInstanceSync(className, ...args));
  }

  invokeStatic(className: string, method: string, ...args: unknown[]): JavaObject {
    return withOurErrors(() => this.package.callStaticMethodSync(className, method, ...args));
  }

  invoke(target: unknown, method: string, ...args: unknown[]): JavaObject {
    return withOurErrors(() => this.package.callMethodSync(target, method, ...args));
  }
}

function withOurErrors(call: () => unknown): unknown {
  try {
    return call();
  } catch (cause) {
    throw new SparkflintError("SPARK_ERROR", withoutFrames(cause), { cause });
  }
}

export function withoutFrames(thrown: unknown): string {
  return (thrown as Error).message.replace(/\n\t(at|\.\.\.) .*/g, "").trim();
}

/** Calls the bridge's side of the in-process driver, off the event loop. */
export function callInProcess(java: JavaPackage, method: string, ...args: unknown[]): Promise<unknown> {
  return new Promise((resolve, reject) =>
    java.callStaticMethod(
      "sparkflint.launch.InProcess",
      method,
      ...args,
      (error: Error | undefined, result: unknown) => (error ? reject(error) : resolve(result)),
    ),
  );
}
