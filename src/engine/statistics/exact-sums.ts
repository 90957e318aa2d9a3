import { DoubleDouble } from "../arithmetic/double-double.js";
import { exponentOf, scaled } from "../arithmetic/exponents.js";
import { LIMB_BASE, type Limbs, LOW_LIMIT } from "../arithmetic/limbs.js";
import type { Column } from "../columns/column.js";
import { NumericStates } from "../aggregation/numeric-states.js";
import { doubleAt, integerAt, type StoredMembers } from "../aggregation/stored-members.js";

/** The count, and the limbs of the sum. A sum has one limb more than a value, TOP, for the carries out of HIGH. */
const enum At {
  COUNT = 0,
  LOW = 1,
  MIDDLE = 2,
  HIGH = 3,
  TOP = 4,
  SIZE = 5,
}
const MIDDLE_LIMIT = LOW_LIMIT * LIMB_BASE;
const HIGH_LIMIT = MIDDLE_LIMIT * LIMB_BASE;

/** The sum or the mean of integers or decimals. Nothing is rounded but the result. */
export class ExactSumStates extends NumericStates {
  private readonly sum = new DoubleDouble();
  private readonly divisor = new DoubleDouble();
  private readonly isMean: boolean;
  /** False while every sum lies in its low limb. */
  private isWide: boolean;

  constructor(
    private readonly values: Limbs,
    outputs: number,
    result: "sum" | "mean",
  ) {
    super(At.SIZE, outputs);
    this.isMean = result === "mean";
    this.isWide = values.upper !== undefined;
  }

  override load(slot: number, saved: Column, row: number): void {
    super.load(slot, saved, row);
    for (let k: number = At.MIDDLE; k < this.size; k++) this.isWide ||= this.state[At.SIZE * slot + k] !== 0;
  }

  add(slot: number, row: number): void {
    const { low, upper } = this.values;
    if (Number.isNaN(low[row])) return;
    const { state } = this;
    const at = At.SIZE * slot;
    state[at + At.COUNT]! += 1;
    state[at + At.LOW]! += low[row]!;
    if (upper) {
      state[at + At.MIDDLE]! += upper[2 * row]!;
      state[at + At.HIGH]! += upper[2 * row + 1]!;
    }
    if (this.isFull(at)) this.carry(at);
  }

  merge(target: number, earlier: number, later: number): void {
    const { state } = this;
    const to = At.SIZE * target;
    const a = At.SIZE * earlier;
    const b = At.SIZE * later;
    state[to + At.COUNT] = state[a + At.COUNT]! + state[b + At.COUNT]!;
    state[to + At.LOW] = state[a + At.LOW]! + state[b + At.LOW]!;
    if (this.isWide) for (let k: number = At.MIDDLE; k < this.size; k++) state[to + k] = state[a + k]! + state[b + k]!;
    if (this.isFull(to)) this.carry(to);
  }

  /** Whether one more addition to a limb could round. */
  private isFull(at: number): boolean {
    const { state } = this;
    return (
      Math.abs(state[at + At.LOW]!) >= LOW_LIMIT ||
      (this.isWide &&
        (Math.abs(state[at + At.MIDDLE]!) >= MIDDLE_LIMIT || Math.abs(state[at + At.HIGH]!) >= HIGH_LIMIT))
    );
  }

  private carry(at: number): void {
    const { state } = this;
    this.isWide = true;
    // From the top down, so that each limb has room for what it gets.
    for (let k = At.HIGH, base = LIMB_BASE * LIMB_BASE * LIMB_BASE; k >= At.LOW; k--, base /= LIMB_BASE) {
      const carried = Math.trunc(state[at + k]! / base) * base;
      state[at + k]! -= carried;
      state[at + k + 1]! += carried;
    }
  }

  emit(slot: number, output: number): void {
    const { state, divisor } = this;
    const { unit } = this.values;
    const at = At.SIZE * slot;
    const count = this.isMean ? state[at + At.COUNT]! : 1;
    if (state[at + At.HIGH] !== 0 || state[at + At.TOP] !== 0) {
      this.output[output] = this.wideQuotient(at, count);
    } else if (state[at + At.MIDDLE] === 0 && count * unit.high < LOW_LIMIT) {
      this.output[output] = state[at + At.LOW]! / (count * unit.high);
    } else {
      divisor.set(count, 0);
      if (unit.high !== 1) divisor.multiply(unit.high, unit.low);
      // The low and the middle limb lie side by side, and so read as a double-double.
      this.output[output] = this.sum.read(state, at + At.LOW).divide(divisor.high, divisor.low).high;
    }
  }

  private wideQuotient(at: number, count: number): number {
    let sum = 0n;
    for (let k = At.LOW; k <= At.TOP; k++) sum += BigInt(this.state[at + k]!);
    const divisor = BigInt(count) * 10n ** BigInt(this.values.scale);
    const size = sum < 0n ? -sum : sum;
    // The quotient gets about 64 bits. The last is a sticky bit, set by any remainder, so that it rounds correctly.
    const shift = Math.max(0, 64 + exponentOf(Number(divisor)) - exponentOf(Number(size)));
    const dividend = size << BigInt(shift);
    const bits = (dividend / divisor) | (dividend % divisor === 0n ? 0n : 1n);
    return scaled(Number(sum < 0n ? -bits : bits), -shift);
  }

  protected override members(): StoredMembers {
    return { count: doubleAt(At.COUNT), sum: integerAt(At.LOW, At.SIZE - At.LOW) };
  }
}
