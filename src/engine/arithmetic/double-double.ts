// Arithmetic on the unevaluated sum of two doubles, which has 106 bits. From Dekker, "A floating-point technique for
// extending the available precision" (1971).

/** A double-double within a flat state. */
export const enum Half {
  HIGH = 0,
  LOW = 1,
}

/** The rounding error of `sum`, which is a + b: Knuth's two-sum. */
export function sumError(a: number, b: number, sum: number): number {
  const ofB = sum - a;
  return a - (sum - ofB) + (b - ofB);
}

/** The rounding error of `product`, which is a × b: Dekker's two-product. NaN where a factor is past 2^996. */
export function productError(a: number, b: number, product: number): number {
  // Veltkamp's split: multiplying by 2^27 + 1 cuts a double into two halves whose products are exact.
  const aWide = 134_217_729 * a;
  const bWide = 134_217_729 * b;
  const aHigh = aWide - (aWide - a);
  const bHigh = bWide - (bWide - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/**
 * Adds high + low to the compensated sum at `at`, whose low half collects the rounding errors. This is Neumaier's
 * summation (1974), in the branch-free form of Ogita, Rump and Oishi, "Accurate sum and dot product" (2005).
 */
export function accumulate(sums: Float64Array, at: number, high: number, low: number): void {
  const sum = sums[at + Half.HIGH]! + high;
  sums[at + Half.LOW]! += sumError(sums[at + Half.HIGH]!, high, sum) + low;
  sums[at + Half.HIGH] = sum;
}

/** A mutable double-double. Each operation changes it in place, so that a loop over rows allocates nothing. */
export class DoubleDouble {
  /** The double nearest to the value. */
  high = NaN;
  low = NaN;

  static powerOfTen(exponent: number): DoubleDouble {
    const power = 10n ** BigInt(exponent);
    return new DoubleDouble().set(Number(power), Number(power - BigInt(Number(power))));
  }

  /** Becomes a + b. */
  set(a: number, b: number): this {
    this.high = a + b;
    this.low = sumError(a, b, this.high);
    return this;
  }

  /** Becomes the double-double at `at`. */
  read(sums: Float64Array, at: number): this {
    return this.set(sums[at + Half.HIGH]!, sums[at + Half.LOW]!);
  }

  add(high: number, low: number): this {
    const sum = this.high + high;
    return this.set(sum, sumError(this.high, high, sum) + (this.low + low));
  }

  multiply(high: number, low: number): this {
    const product = this.high * high;
    return this.set(product, productError(this.high, high, product) + (this.high * low + this.low * high));
  }

  divide(high: number, low: number): this {
    const quotient = this.high / high;
    const product = quotient * high;
    const remainder = this.high - product - productError(quotient, high, product) + (this.low - quotient * low);
    // Beside an infinite quotient, the remainder is NaN.
    return this.set(quotient, remainder / high || 0);
  }

  /** The double nearest to √(this ÷ divisor): one step of Newton's method corrects the plain root. */
  rootOver(divisor: DoubleDouble): number {
    const { high, low } = divisor;
    const root = Math.sqrt(this.high / high);
    const square = root * root;
    const product = square * high;
    const lost = productError(square, high, product) + productError(root, root, square) * high + square * low;
    return root + ((this.high - product - lost + this.low) / (2 * root * high) || 0);
  }
}
