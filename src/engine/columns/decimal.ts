const DECIMAL_TEXT = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,4}))?$/i;

/** `text` × `factor`, rounded half away from zero; undefined where the text is no decimal number. */
export function scaledInteger(text: string, factor: bigint): bigint | undefined {
  const [, sign, whole = "", fraction = "", exponent = "0"] = DECIMAL_TEXT.exec(text) ?? [];
  if (whole === "" && fraction === "") return undefined;
  const power = Number(exponent) - fraction.length;
  const digits = BigInt(whole + fraction) * factor;
  const scale = 10n ** BigInt(Math.abs(power));
  const size = power >= 0 ? digits * scale : (2n * digits + scale) / (2n * scale);
  return sign === "-" ? -size : size;
}

/** `unscaled` ÷ 10^scale, with every digit. */
export function decimalText(unscaled: bigint, scale: number): string {
  const digits = (unscaled < 0n ? -unscaled : unscaled).toString().padStart(scale + 1, "0");
  const point = digits.length - scale;
  return (unscaled < 0n ? "-" : "") + digits.slice(0, point) + (scale > 0 ? `.${digits.slice(point)}` : "");
}

/** The 128-bit integer of a row, from its two halves. */
export function readDecimal(halves: BigInt64Array, row: number): bigint {
  return (halves[2 * row + 1]! << 64n) | BigInt.asUintN(64, halves[2 * row]!);
}

export function writeDecimal(halves: BigInt64Array, row: number, unscaled: bigint): void {
  halves[2 * row] = unscaled;
  halves[2 * row + 1] = unscaled >> 64n;
}
