import { scaled } from "../arithmetic/exponents.js";
import { NUMBERS, oneColumnAggregate } from "../aggregation/numeric-input.js";
import { MergedStates } from "../aggregation/numeric-states.js";
import { defineAggregate, type AggregateDefinition } from "../aggregation/aggregate.js";
import { doubleAt, type StoredMembers } from "../aggregation/stored-members.js";

const enum At {
  COUNT = 0,
  /** The product is MANTISSA × 2^EXPONENT, so that it cannot overflow on the way. */
  MANTISSA = 1,
  EXPONENT = 2,
  /** Only in a mean: the least and the greatest |x|. It is clamped to them, since rounding could take it past them. */
  LEAST = 3,
  GREATEST = 4,
}

/** Mantissas stay between these, so that the product of two is an ordinary double. */
const LEAST_MANTISSA = 1e-100;
const MOST_MANTISSA = 1e100;

/** The product, or the geometric mean. */
class ProductStates extends MergedStates {
  constructor(
    private readonly values: Float64Array,
    outputs: number,
    private readonly isMean: boolean,
  ) {
    super(1 + (isMean ? At.GREATEST : At.EXPONENT), outputs);
  }

  protected single(at: number, row: number): boolean {
    if (Number.isNaN(this.values[row])) return false;
    this.store(at, 1, this.values[row]!, 0);
    if (this.isMean) this.state[at + At.LEAST] = this.state[at + At.GREATEST] = Math.abs(this.values[row]!);
    return true;
  }

  protected combine(to: number, a: number, b: number): void {
    const { state } = this;
    // Zero times Infinity is NaN, and counts as zero here.
    const mantissa = state[a + At.MANTISSA]! * state[b + At.MANTISSA]! || 0;
    this.store(
      to,
      state[a + At.COUNT]! + state[b + At.COUNT]!,
      mantissa,
      state[a + At.EXPONENT]! + state[b + At.EXPONENT]!,
    );
    if (!this.isMean) return;
    state[to + At.LEAST] = Math.min(state[a + At.LEAST]!, state[b + At.LEAST]!);
    state[to + At.GREATEST] = Math.max(state[a + At.GREATEST]!, state[b + At.GREATEST]!);
  }

  private store(at: number, count: number, mantissa: number, exponent: number): void {
    const size = Math.abs(mantissa);
    const fits = (size > LEAST_MANTISSA && size < MOST_MANTISSA) || size === 0 || size === Infinity;
    const excess = fits ? 0 : Math.round(Math.log2(size));
    this.state[at + At.COUNT] = count;
    this.state[at + At.MANTISSA] = fits ? mantissa : scaled(mantissa, -excess);
    this.state[at + At.EXPONENT] = exponent + excess;
  }

  emit(slot: number, output: number): void {
    const { state } = this;
    const at = slot * this.size;
    const count = state[at + At.COUNT]!;
    const mantissa = state[at + At.MANTISSA]!;
    const exponent = state[at + At.EXPONENT]!;
    if (count === 0) return;
    if (mantissa === 0 || !Number.isFinite(mantissa)) {
      // Adding 0 turns -0 into 0.
      this.output[output] = mantissa + 0;
    } else if (this.isMean) {
      // The whole part of exponent ÷ count is applied last, as it alone may overflow.
      const whole = Math.round(exponent / count);
      const size = Math.abs(mantissa) ** (1 / count) * 2 ** ((exponent - whole * count) / count);
      this.output[output] =
        Math.sign(mantissa) * Math.min(Math.max(scaled(size, whole), state[at + At.LEAST]!), state[at + At.GREATEST]!);
    } else {
      this.output[output] = scaled(mantissa, exponent);
    }
  }

  protected override members(): StoredMembers {
    return {
      count: doubleAt(At.COUNT),
      mantissa: doubleAt(At.MANTISSA),
      exponent: doubleAt(At.EXPONENT),
      ...(this.isMean && { least: doubleAt(At.LEAST), greatest: doubleAt(At.GREATEST) }),
    };
  }
}

function defineProduct(name: "product" | "geometricMean", description: string): AggregateDefinition {
  const isMean = name === "geometricMean";
  return defineAggregate({ name, description, parameters: { column: NUMBERS } }, ({ column }, input) =>
    oneColumnAggregate(input, column, name, (values, outputs) => new ProductStates(values.doubles(), outputs, isMean)),
  );
}

export const product = defineProduct(
  "product",
  "The product, as `<column>_product`. It overflows only if the true product does.",
);
export const geometricMean = defineProduct(
  "geometricMean",
  "The geometric mean, as `<column>_geometricMean`. It is negative for an odd number of negative values.",
);
