// A summarizer's `add` and `merge` change the state or return a new one. An arrow function that changes it returns
// something too, as `(list, x) => list.push(x)` does, and such a stray result must not become the state.
import { SparkflintError } from "../errors.js";
import type { UserFunction } from "../parameters/functions.js";
import { isRecord } from "../parameters/parameters.js";
import { isA } from "../types/kinds.js";
import { msg, option } from "../wording.js";
import { warn } from "../warnings.js";
import { reachableObjects, copyState, isEqual, isObject, membersOf, sameMembers } from "./plain-data.js";
import { SpliceWatcher } from "./splices.js";

export const UPDATES = ["inPlace", "returned"] as const;

/** After this many results were dropped in doubt, the function is no longer tried on copies. */
const MOST_DOUBTS = 64;

/**
 * Calls `add` or `merge`, and gives the state that follows. Most results are plainly a state or plainly not. For the
 * others the function is called once more, on a copy, to see whether it changes its state.
 */
export class StateUpdater {
  private readonly splices = new SpliceWatcher();
  /** True once a call was seen to change its state. */
  private changesState = false;
  /** True once a call's result became the state. */
  private givesStates = false;
  /** What the first result of a `splice` was taken for. */
  private discardsSplices: boolean | undefined;
  /** The results that were dropped although they may have been meant as the state. */
  private doubts = 0;
  /** In a box, as a state may be any value. */
  private initialState: { readonly value: unknown } | undefined;

  constructor(
    private readonly update: UserFunction,
    private readonly init: UserFunction,
    private readonly declared: (typeof UPDATES)[number] | undefined,
    private readonly role: string,
  ) {}

  next(state: unknown, args: readonly unknown[]): unknown {
    if (Array.isArray(state) && !this.declared) this.splices.watch(state);
    const length = Array.isArray(state) ? state.length : 0;
    const returned = this.update(state, ...args);
    if (!isObject(state) || this.declared === "returned") return this.required(returned);
    if (this.declared === "inPlace" || returned === undefined || returned === state) return state;
    if (!this.isNewState(returned, state, args, length)) return state;
    this.givesStates = true;
    return returned;
  }

  /** After a run of rows: a function that never changed its state has likely meant its results as the state. */
  warnOfDropped(): void {
    if (this.doubts > 0 && !this.changesState) this.warnOfDoubt("was dropped");
  }

  private required(returned: unknown): unknown {
    if (returned !== undefined) return returned;
    const reason = this.declared === "returned" ? msg`${option("updates")} is "returned"` : "state is no object";
    throw new SparkflintError(
      "FUNCTION_FAILED",
      msg`A summarizer's ${reason}, so its add and merge must return the new state.`,
    );
  }

  private isNewState(returned: unknown, state: object, args: readonly unknown[], length: number): boolean {
    if (!isObject(returned)) return this.isNewScalar(returned, state, args);
    if (holdsDirectly(state, returned)) return this.isNewPart(returned, state, args);
    if (!isAlike(returned, state)) return this.isNewShape(returned, state, args);
    if (Array.isArray(state)) return this.isNewList(returned as unknown[], state, length);
    return !isA(state, "Map") || !isInnerMap(returned, state);
  }

  /** A scalar, as from `s.sum += x` or `x > 0 && s.n++`, is stray, except null for a state that began as null. */
  private isNewScalar(returned: unknown, state: object, args: readonly unknown[]): boolean {
    if (returned === null && this.initial() === null) return !this.findsChange(state, args);
    if (this.isSettled() || typeof returned === "boolean") return false;
    if (isWithin(state, returned)) this.changesState = true;
    else if (!this.findsChange(state, args)) this.doubts++;
    return false;
  }

  /** A part of the state is mostly stray, as from `s.all.add(x)`. But the tail of a linked list is a new state. */
  private isNewPart(returned: object, state: object, args: readonly unknown[]): boolean {
    if (this.isSettled() || this.findsChange(state, args)) return false;
    if (this.givesStates && (hasSameKeys(returned, state) || isEqual(this.initial(), returned))) return true;
    this.doubts++;
    return false;
  }

  /**
   * An object of another shape is mostly stray, as from `s.queue.shift()`. But a state may lose keys, and `init` may
   * give a marker, such as `{ none: true }`, that is unlike the later states.
   */
  private isNewShape(returned: object, state: object, args: readonly unknown[]): boolean {
    const isMarker = isEqual(this.initial(), state) || isEqual(this.initial(), returned);
    if (this.isSettled() && !isMarker) return false;
    if (isWithin(state, returned)) return this.isNewPart(returned, state, args);
    // An empty list comes from a splice that removed nothing this time.
    if (Array.isArray(returned) && returned.length === 0 && !isEqual(this.initial(), returned)) return false;
    if (this.findsChange(state, args, returned)) return false;
    if (isMarker || returned === args[0] || (isRecord(returned) && isRecord(state))) return true;
    this.doubts++;
    return false;
  }

  /** `length` is the state's before the call. The first splice decides for all later ones, so that the rule does not change from row to row. */
  private isNewList(returned: unknown[], state: unknown[], length: number): boolean {
    const discards = this.splices.isDiscarded(returned, state, length);
    if (discards !== undefined) {
      this.discardsSplices ??= discards;
      if (this.discardsSplices) return false;
    }
    const hasChanged = discards !== undefined || state.length !== length;
    if (hasChanged && !sameMembers(returned, state)) this.warnOfDoubt("became the state");
    return true;
  }

  /** Whether the call that has just given `returned` is seen to change states. */
  private findsChange(state: object, args: readonly unknown[], returned?: object): boolean {
    const again = tryOnCopy(this.update, state, args);
    // A second call that throws, or gives another kind of thing, has found another state than the first did.
    const differs = !again || (returned && !(isObject(again.result) && hasSameKeys(again.result, returned)));
    // A change that is made already, such as `s.last = x`, shows only on a state that is new.
    const initial = this.initial();
    const found =
      differs || again.hasChanged || (isObject(initial) && tryOnCopy(this.update, initial, args)?.hasChanged === true);
    this.changesState ||= found;
    return found;
  }

  /** Whether further trials on copies are pointless. */
  private isSettled(): boolean {
    return this.changesState || this.doubts >= MOST_DOUBTS;
  }

  private initial(): unknown {
    this.initialState ??= { value: copyState(this.init()) };
    return this.initialState.value;
  }

  private warnOfDoubt(outcome: string): void {
    const cure = msg`Say which it is with ${option("updates", "returned")} or ${option("updates", "inPlace")}.`;
    warn(
      "SUSPECT_FUNCTION",
      msg`${this.role} returned something that may or may not be the new state, and it ${outcome}. ${cure}`,
    );
  }
}

/** What a function does to a copy of a state; undefined where it throws. */
function tryOnCopy(
  update: UserFunction,
  state: object,
  args: readonly unknown[],
): { hasChanged: boolean; result: unknown } | undefined {
  const [copy, argCopies] = copyState([state, args]) as [object, unknown[]];
  const before = reachableObjects(copy);
  try {
    const result = update(copy, ...argCopies);
    const hasChanged = [...before].some(([part, members]) => !sameMembers(members, membersOf(part)));
    return { result, hasChanged };
  } catch {
    return undefined;
  }
}

function holdsDirectly(state: object, part: object): boolean {
  if (ArrayBuffer.isView(state)) return false;
  return (Array.isArray(state) ? state : Object.values(state)).includes(part);
}

function isWithin(state: object, value: unknown): boolean {
  return [...reachableObjects(state).values()].some((members) => members.includes(value));
}

function isAlike(returned: object, state: object): boolean {
  return (
    returned.constructor?.name === state.constructor?.name &&
    (!isRecord(state) || Object.keys(state).every((name) => name in returned))
  );
}

function hasSameKeys(a: object, b: object): boolean {
  return isAlike(a, b) && isAlike(b, a);
}

function isInnerMap(returned: object, state: Map<unknown, unknown>): boolean {
  for (const value of state.values())
    if (value === returned || (isA(value, "Map") && isInnerMap(returned, value))) return true;
  return false;
}
