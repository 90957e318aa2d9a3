import { DoubleDouble } from "../arithmetic/double-double.js";
import type { Limbs } from "../arithmetic/limbs.js";
import { addProduct, mergeSums, PRODUCT_SUM_SIZE, divideSum, divideSums } from "../arithmetic/product-sum.js";
import { NumericStates } from "../aggregation/numeric-states.js";
import { productSumAt, type StoredMembers } from "../aggregation/stored-members.js";

/** A state is Σ value × weight and, for a mean, Σ weight. */
const PRODUCTS = 0;
const WEIGHTS = PRODUCT_SUM_SIZE;

/** The sum of value × weight over the rows that have both; for a mean, over the sum of the weights. */
export class ProductSumStates extends NumericStates {
  private readonly value = new DoubleDouble();
  private readonly weight = new DoubleDouble();
  private readonly isMean: boolean;
  /** In a mean, the weights' scale cancels. */
  private readonly unit: DoubleDouble;

  constructor(
    private readonly values: Limbs,
    private readonly weights: Limbs,
    outputs: number,
    result: "sum" | "mean",
  ) {
    super((result === "mean" ? 2 : 1) * PRODUCT_SUM_SIZE, outputs);
    this.isMean = result === "mean";
    this.unit = DoubleDouble.powerOfTen(values.scale + (this.isMean ? 0 : weights.scale));
  }

  add(slot: number, row: number): void {
    const value = this.values.unscaled(row, this.value);
    const weight = this.weights.unscaled(row, this.weight);
    if (Number.isNaN(value.high) || Number.isNaN(weight.high)) return;
    const at = slot * this.size;
    addProduct(this.state, at + PRODUCTS, value.high, value.low, weight.high, weight.low);
    if (this.isMean) addProduct(this.state, at + WEIGHTS, weight.high, weight.low, 1, 0);
  }

  merge(target: number, earlier: number, later: number): void {
    const { state, size } = this;
    for (let k = 0; k < size; k += PRODUCT_SUM_SIZE)
      mergeSums(state, target * size + k, earlier * size + k, later * size + k);
  }

  emit(slot: number, output: number): void {
    const { state, unit } = this;
    const at = slot * this.size;
    this.output[output] = this.isMean
      ? divideSums(state, at + PRODUCTS, at + WEIGHTS, unit)
      : divideSum(state, at + PRODUCTS, unit);
  }

  protected override members(): StoredMembers {
    return { products: productSumAt(PRODUCTS), weights: this.isMean ? productSumAt(WEIGHTS) : undefined };
  }
}
