// How the doubles of a state map to the named members of the stored format, which docs/state.md describes. The names
// and their meanings are fixed. Where a layout changes, only the offsets that are passed here change with it.
import { LIMB_BASE, LIMBS, LOW_LIMIT } from "../arithmetic/limbs.js";
import { SparkflintError } from "../errors.js";
import { isRecord } from "../parameters/parameters.js";

/** One member of the state that starts at `at`. */
export interface StoredMember {
  get(state: Float64Array, at: number): unknown;
  set(state: Float64Array, at: number, stored: unknown): void;
}

export type StoredMembers = Readonly<Record<string, StoredMember | undefined>>;

export function damagedState(): never {
  throw new SparkflintError(
    "INVALID_VALUE",
    "A state to resume is damaged. Give the rows of summaryState as they are, or make them again from the history.",
  );
}

export function storedMember(stored: unknown, name: string): unknown {
  return isRecord(stored) && name in stored ? stored[name] : damagedState();
}

export function storedList(stored: unknown, length?: number): unknown[] {
  return Array.isArray(stored) && stored.length === (length ?? stored.length) ? stored : damagedState();
}

export function storedNumber(stored: unknown): number {
  return typeof stored === "number" ? stored : damagedState();
}

export function storedInteger(stored: unknown): bigint {
  return typeof stored === "bigint" ? stored : damagedState();
}

/** An object of these members, less those that are undefined. */
export function objectOf(members: StoredMembers): StoredMember {
  const present = Object.entries(members).filter((entry): entry is [string, StoredMember] => entry[1] !== undefined);
  return {
    get: (state, at) => Object.fromEntries(present.map(([name, member]) => [name, member.get(state, at)])),
    set(state, at, stored) {
      for (const [name, member] of present) member.set(state, at, storedMember(stored, name));
    },
  };
}

export function listOf(members: readonly StoredMember[]): StoredMember {
  return {
    get: (state, at) => members.map((member) => member.get(state, at)),
    set: (state, at, stored) =>
      storedList(stored, members.length).forEach((item, k) => members[k]!.set(state, at, item)),
  };
}

export function doubleAt(offset: number): StoredMember {
  return {
    get: (state, at) => state[at + offset],
    set(state, at, stored) {
      state[at + offset] = storedNumber(stored);
    },
  };
}

export function doublesAt(offset: number, count: number): StoredMember {
  return listOf(Array.from({ length: count }, (_, k) => doubleAt(offset + k)));
}

/** A double-double, as its high and its low part. */
export function pairAt(offset: number): StoredMember {
  return doublesAt(offset, 2);
}

/** A sum of products: a double-double and its exponent of two. */
export function productSumAt(offset: number): StoredMember {
  return objectOf({ sum: pairAt(offset), exponent: doubleAt(offset + 2) });
}

/** A whole number that is the sum of its limbs. */
export function integerAt(offset: number, limbs = LIMBS): StoredMember {
  return {
    get: (state, at) => state.subarray(at + offset, at + offset + limbs).reduce((sum, limb) => sum + BigInt(limb), 0n),
    set(state, at, stored) {
      let rest = storedInteger(stored);
      for (let k = limbs - 1; k > 0 && Math.abs(Number(rest)) >= LOW_LIMIT; k--) {
        const below = rest % BigInt(LIMB_BASE) ** BigInt(k);
        state[at + offset + k] = Number(rest - below);
        rest = below;
      }
      state[at + offset] = Number(rest);
    },
  };
}

/** Nanoseconds since 1970. The double at `high` is their upper 32 bits times `scale`, and that at `low` the lower 32. */
export function timeAt(high: number, low: number, scale: number): StoredMember {
  return {
    get: (state, at) => (BigInt(state[at + high]! / scale) << 32n) + BigInt(state[at + low]!),
    set(state, at, stored) {
      const nanos = storedInteger(stored);
      state[at + high] = Number(nanos >> 32n) * scale;
      state[at + low] = Number(BigInt.asUintN(32, nanos));
    },
  };
}

/** Null while the double at `filled` is 0. */
export function orNull(filled: number, member: StoredMember): StoredMember {
  return {
    get: (state, at) => (state[at + filled] === 0 ? null : member.get(state, at)),
    set(state, at, stored) {
      if (stored === null) return;
      state[at + filled] = 1;
      member.set(state, at, stored);
    },
  };
}
