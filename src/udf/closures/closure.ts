import { Session } from "node:inspector";
import { findSourceMap } from "node:module";
import { fileURLToPath } from "node:url";
import type { Origin } from "./parcel.js";
import { runInThisContext } from "node:vm";

export interface Closure {
  /** The variables around the function, innermost first, without the globals. Each holds their present values. */
  readonly scopes: readonly Readonly<Record<string, unknown>>[];
  readonly origin: Origin;
}

interface Remote {
  readonly objectId?: string;
  readonly value?: { scriptId: string; lineNumber: number; columnNumber: number };
}

/** The inspector hands values across only by way of the global object. */
const HANDOVER = "sparkflint.closure";

/** Under a test runner that sandboxes its tests, `globalThis` is not the one that the inspector sees. */
const mainGlobal = runInThisContext("globalThis") as object;

/**
 * By the id that V8 gave each script, which holds for the life of the process. It is kept here because V8 tells it only by
 * listing every script, which takes tens of milliseconds.
 */
const scriptUrls = new Map<string, string>();

/** Looks into a function with V8's inspector, which answers at once within its own thread and opens no port. */
export function inspectClosure(subject: object): Closure {
  const session = new Session();
  const handover = { subject, scopes: [] as { description: string; object: Record<string, unknown> }[] };
  const handoverPath = `globalThis[Symbol.for("${HANDOVER}")]`;
  Reflect.set(mainGlobal, Symbol.for(HANDOVER), handover);
  session.connect();
  try {
    const { result } = post<{ result: Remote }>(session, "Runtime.evaluate", { expression: `${handoverPath}.subject` });
    const { internalProperties } = post<{ internalProperties: { name: string; value: Remote }[] }>(
      session,
      "Runtime.getProperties",
      {
        objectId: result.objectId,
        ownProperties: true,
      },
    );
    const internal = (name: string): Remote | undefined =>
      internalProperties.find((property) => property.name === name)?.value;
    post(session, "Runtime.callFunctionOn", {
      objectId: internal("[[Scopes]]")!.objectId,
      functionDeclaration: `function () { for (let i = 0; i < this.length; i++) ${handoverPath}.scopes.push(this[i]); }`,
    });
    return {
      scopes: handover.scopes.filter(({ description }) => description !== "Global").map(({ object }) => object),
      origin: findOrigin(session, internal("[[FunctionLocation]]")!.value!),
    };
  } finally {
    session.disconnect();
    Reflect.deleteProperty(mainGlobal, Symbol.for(HANDOVER));
  }
}

function findOrigin(session: Session, { scriptId, lineNumber, columnNumber }: NonNullable<Remote["value"]>): Origin {
  if (!scriptUrls.has(scriptId)) {
    session.on("Debugger.scriptParsed", ({ params }) => scriptUrls.set(params.scriptId, params.url));
    post(session, "Debugger.enable", {});
    post(session, "Debugger.disable", {});
  }
  const url = scriptUrls.get(scriptId) || "an unnamed script";
  const entry = findSourceMap(url)?.findEntry(lineNumber, columnNumber);
  return {
    file: url.startsWith("file:") ? fileURLToPath(url) : url,
    line: entry && "originalLine" in entry ? entry.originalLine : lineNumber,
  };
}

function post<Answer>(session: Session, method: string, params: object): Answer {
  let outcome: [Error | null, unknown] = [new Error(`The inspector did not answer ${method}`), undefined];
  session.post(method, params, (error, answer) => (outcome = [error, answer]));
  if (outcome[0]) throw outcome[0];
  return outcome[1] as Answer;
}
