import { scaled } from "../arithmetic/exponents.js";
import * as p from "../parameters/parameters.js";
import { oneColumnAggregate } from "../aggregation/numeric-input.js";
import { MergedStates } from "../aggregation/numeric-states.js";
import { defineAggregate, type AggregateDefinition } from "../aggregation/aggregate.js";

/** A mean also has the least and the greatest size of a value, since rounding could take it past them. */
const [LEAST, GREATEST] = [3, 4];

/** The count, and the product as a mantissa and a power of two, which cannot overflow on the way. Zero beats Infinity. */
class ProductStates extends MergedStates {
  constructor(
    private readonly values: Float64Array,
    outputs: number,
    private readonly root: boolean,
  ) {
    super(root ? GREATEST + 1 : LEAST, outputs);
  }

  protected single(at: number, row: number): boolean {
    if (Number.isNaN(this.values[row])) return false;
    this.store(at, 1, this.values[row]!, 0);
    if (this.root) this.state[at + LEAST] = this.state[at + GREATEST] = Math.abs(this.values[row]!);
    return true;
  }

  protected combine(to: number, a: number, b: number): void {
    const { state } = this;
    this.store(to, state[a]! + state[b]!, state[a + 1]! * state[b + 1]! || 0, state[a + 2]! + state[b + 2]!);
    if (!this.root) return;
    state[to + LEAST] = Math.min(state[a + LEAST]!, state[b + LEAST]!);
    state[to + GREATEST] = Math.max(state[a + GREATEST]!, state[b + GREATEST]!);
  }

  private store(at: number, count: number, mantissa: number, exponent: number): void {
    const size = Math.abs(mantissa);
    const isTame = (size > 1e-100 && size < 1e100) || size === 0 || size === Infinity;
    const excess = isTame ? 0 : Math.round(Math.log2(size));
    this.state[at] = count;
    this.state[at + 1] = isTame ? mantissa : scaled(mantissa, -excess);
    this.state[at + 2] = exponent + excess;
  }

  emit(slot: number, output: number): void {
    const { state } = this;
    const at = slot * this.size;
    const [count, mantissa, exponent] = [state[at]!, state[at + 1]!, state[at + 2]!];
    if (count === 0) return;
    if (mantissa === 0 || !Number.isFinite(mantissa)) {
      this.output[output] = mantissa + 0;
    } else if (this.root) {
      const whole = Math.round(exponent / count);
      const size = Math.abs(mantissa) ** (1 / count) * 2 ** ((exponent - whole * count) / count);
      this.output[output] =
        Math.sign(mantissa) * Math.min(Math.max(scaled(size, whole), state[at + LEAST]!), state[at + GREATEST]!);
    } else {
      this.output[output] = scaled(mantissa, exponent);
    }
  }
}

function multiplied(name: string, root: boolean): AggregateDefinition {
  return defineAggregate({ name, description: "", parameters: { column: p.columnName } }, ({ column }, input) =>
    oneColumnAggregate(input, column, name, (values, outputs) => new ProductStates(values.doubles(), outputs, root)),
  );
}

export const product = multiplied("product", false);
export const geometricMean = multiplied("geometricMean", true);
