/** What a `repartition` or `coalesce` has set, as seen from a series that is built on it. */
export interface Inherited<Value> {
  readonly value: Value;
  /** How many operators lie between. */
  readonly distance: number;
}

/** A setting holds for all that is built on it. Of those of an operator's inputs the nearest wins, then the left one. */
export function inherit<Value>(ofInputs: readonly (Inherited<Value> | undefined)[]): Inherited<Value> | undefined {
  let nearest: Inherited<Value> | undefined;
  for (const setting of ofInputs) if (setting && (!nearest || setting.distance < nearest.distance)) nearest = setting;
  return nearest && { value: nearest.value, distance: nearest.distance + 1 };
}
