// Slow and obvious versions of the operators, over plain rows. They share no code with the engine.

export function inTimeOrder(rows) {
  return rows.toSorted((a, b) => (a.time < b.time ? -1 : a.time > b.time ? 1 : 0));
}

export function isMissing(value) {
  return value === null || Number.isNaN(value);
}

export function sameKey(a, b, key) {
  return key.every((name) => a[name] === b[name]);
}

function matchOf(row, candidates, { direction, strict, tolerance }) {
  const distance = (other) => (other.time > row.time ? other.time - row.time : row.time - other.time);
  const near = candidates.filter(
    (other) => (tolerance === undefined || distance(other) <= tolerance) && !(strict && other.time === row.time),
  );
  const before = near.findLast((other) => other.time <= row.time);
  const after = near.find((other) => other.time >= row.time);
  if (direction !== "nearest") return direction === "backward" ? before : after;
  return before && (!after || distance(before) <= distance(after)) ? before : after;
}

/** Adds the right side's `columns` as `r_<name>`. */
export function slowAsof(left, right, columns, options) {
  const sorted = inTimeOrder(right);
  return inTimeOrder(left).map((row) => {
    const candidates = sorted.filter((other) => sameKey(row, other, options.key));
    const values = columns.map((name) => {
      const match = matchOf(
        row,
        options.skipNulls ? candidates.filter((other) => !isMissing(other[name])) : candidates,
        options,
      );
      return [`r_${name}`, match ? match[name] : null];
    });
    return { ...row, ...Object.fromEntries(values) };
  });
}

export function slowStatistics(rows, name) {
  const values = rows.map((row) => row[name]).filter((value) => !isMissing(value));
  const sum = values.reduce((total, value) => total + value, 0);
  const mean = sum / values.length;
  const variance =
    values.length > 1 ? values.reduce((total, value) => total + (value - mean) ** 2, 0) / (values.length - 1) : null;
  const ifAny = (value) => (values.length > 0 ? value : null);
  return {
    count: BigInt(rows.length),
    [`${name}_count`]: BigInt(values.length),
    [`${name}_sum`]: sum,
    [`${name}_mean`]: ifAny(mean),
    [`${name}_min`]: ifAny(Math.min(...values)),
    [`${name}_max`]: ifAny(Math.max(...values)),
    [`${name}_variance`]: variance,
    [`${name}_stddev`]: variance === null ? null : Math.sqrt(variance),
  };
}

export function slowWindows(rows, { before, after, key }, summarize) {
  const sorted = inTimeOrder(rows);
  const windowOf = (row) =>
    sorted.filter(
      (other) => sameKey(row, other, key) && other.time >= row.time - before && other.time <= row.time + after,
    );
  return sorted.map((row) => ({ ...row, ...summarize(windowOf(row)) }));
}
