// Random SQL expressions over a table of awkward values. They are typed loosely, so that Spark's coercions take part.
import fc from "fast-check";

const LONGEST = 2n ** 63n - 1n;
const SECOND = 1_000_000_000n;

const VALUES: Record<string, [type: string, values: unknown[]]> = {
  y: ["byte", [0, 1, -1, 7, 127, -128, 100]],
  h: ["short", [0, 2, -3, 32767, -32768, 250]],
  i: ["int", [0, 1, -1, 5, -17, 1000, 2 ** 31 - 1, -(2 ** 31), 16_777_217]],
  n: ["int", [0, 1, 2, 3, -2, 10, 45]],
  l: ["long", [0n, 3n, -1n, 2n ** 52n, 2n ** 53n + 1n, LONGEST, -LONGEST - 1n, 3_037_000_500n, -95n]],
  m: ["long", [0n, 1n, -7n, 150n, 99_999n, 4_294_967_296n]],
  f: ["float", [0, -0, 0.1, -2.5, 16_777_216, 3e38, NaN, Infinity, 1.005]],
  d: ["double", [0, -0, 1, 0.1, -2.5, 2.675, 1e300, 5e-324, NaN, Infinity, -Infinity, 2 ** 63, 2147483647.5]],
  e: ["double", [0.5, 1.5, 101.255, -0.045, 1234.5678, 3, 1e-7, 99.995, 123456789.125]],
  p: ["decimal(10,2)", ["0", "0.05", "-1.25", "101.50", "99999999.99", "2.00", "-0.50"]],
  w: ["decimal(38,18)", ["0", "1", "-0.000000000000000001", "3.141592653589793238", `${"9".repeat(20)}.5`, "-2.5"]],
  b: ["boolean", [true, false]],
  s: ["string", ["", "a", "A", "ab", " a b ", "é日本😀", "straße", "ΟΔΟΣ", "a%c", "\uffff", "abcabc"]],
  k: ["string", ["12", " 7 ", "-3", "1.5", "x", "true", "2024-03-10", "1e3"]],
  day: ["date", ["1970-01-01", "1969-12-31", "2024-02-29", "2023-12-31", "1500-03-01", "2024-03-10"]],
  ts: ["timestamp", [0n, -1000n, 1_709_164_800n * SECOND, 1_710_054_000n * SECOND + 123_456_000n, 9e9 * 1e9]],
  ntz: ["timestamp_ntz", [0n, -86_400n * SECOND, 1_709_164_800n * SECOND, 1_704_187_800n * SECOND + 1000n]],
};

export const SCHEMA = `time timestamp, id int, ${Object.entries(VALUES).map(([name, [type]]) => `${name} ${type}`)}`;

/** Each column runs through its values and null at a pace of its own, so that most pairs meet. */
export const ROWS = Array.from({ length: 60 }, (_, id) => ({
  time: (1_709_164_800n + BigInt(id - 5) * 4000n) * SECOND,
  id,
  ...Object.fromEntries(
    Object.entries(VALUES).map(([name, [type, values]], column) => {
      const value = values[(id + column * Math.floor(id / (values.length + 1))) % (values.length + 1)] ?? null;
      return [name, type === "timestamp" && value !== null ? BigInt(value as bigint) : value];
    }),
  ),
}));

type Kind = "number" | "condition" | "text" | "time";

const LEAVES: Record<Kind, string[]> = {
  number: [
    ..."y h i n l m f d e p w n m e p N `e`".split(" "),
    ..."0 1 2 -1 7 100 2147483647 -2147483648 3000000000 5L 2Y 3S 0.5 1.10 .25 -0.001 2. 1e2 0.5D 1.5F 3BD".split(" "),
    "12345678901234567890",
    "NULL",
    "'3'",
  ],
  condition: ["b", "b", "n > 1", "e < 2", "s = 'a'", "TRUE", "false", "NULL"],
  text: ["s", "s", "s", "k", "'a'", "''", '"é"', "'a\\'b\\n'", "'b'", "NULL"],
  time: [
    ..."time time ts ts ntz day".split(" "),
    "TIMESTAMP '2024-02-29 12:00:00'",
    "timestamp '2024-03-01T01:00:00.1234567+02:00'",
    "DATE '2024-02-29'",
    "TIMESTAMP_NTZ '2024-01-02 09:30'",
    "'2024-03-01'",
    "'2024-02-29 23:00:00Z'",
  ],
};

const each = (names: string, form: string): string[] => names.split(" ").map((name) => form.replace("@", name));

/** What gives a value of its own kind, which `X` stands for. */
const CHOOSING = [
  "CASE WHEN $condition THEN $X ELSE $X END",
  "CASE WHEN $condition THEN $X WHEN $condition THEN $X END",
  "CASE $number WHEN $number THEN $X ELSE $X END",
  "if($condition, $X, $X)",
  "coalesce($X, $X, $X)",
  ...each("nvl nullif greatest least", "@($X, $X)"),
];

const comparing = (kind: Kind): string[] =>
  [
    ...each("= <> != < <= > >= <=>", "$X @ $X"),
    "$X BETWEEN $X AND $X",
    "$X NOT IN ($X, $X)",
    "$X IS NOT NULL",
    "$X IS DISTINCT FROM $X",
  ].map((form) => form.replaceAll("$X", () => `$${kind}`));

/** Without parentheses, so that precedence is tested too. */
const FORMS: Record<Kind, string[]> = {
  number: [
    ...each("+ - * / + - * / % DIV", "$number @ $number"),
    ...each("+ - * / + - * / %", "($number @ $number)"),
    "- $number",
    ...each("abs floor ceil round sqrt exp ln log log2 log10 sign", "@($number)"),
    ...each("0 1 2 2 5 -1 -2", "round($number, @)"),
    ...each("mod try_divide nanvl log pow", "@($number, $number)"),
    "pow($number, 2)",
    ...each("tinyint int bigint float double decimal(12,3) decimal(38,10)", "CAST($number AS @)"),
    ...each("int long double decimal(6,1)", "try_cast(k AS @)"),
    "try_cast($number AS smallint)",
    "($condition)::int",
    "length($text)",
    ...each("year quarter month day dayofyear dayofweek weekday hour minute second unix_millis", "@($time)"),
    ...each("long double", "CAST($time AS @)"),
    "extract(HOUR FROM $time)",
  ],
  condition: [
    ...[...comparing("number"), ...comparing("number"), ...comparing("text"), ...comparing("time")],
    ...each("AND OR AND OR AND OR AND OR", "$condition @ $condition"),
    ...each("AND OR = <", "(($condition) @ ($condition))"),
    "NOT $condition",
    "NOT ($condition)",
    "($condition) IS NOT TRUE",
    "isnan($number)",
    "CAST($number AS boolean)",
    "$number IN (0, 1, 2, 3, 5, 7, 10, 45, 100, 150, 1000, $number)",
    "$number IN (0, 0.5, 1.5, 2, 3, 5, 7, 10, 45, 100, 9007199254740993)",
    "$text IN ('a', 'b', 'c', 'd', 'e', 'f', 'straße', NULL)",
    "array_contains(array($number, $number), $number)",
    ...each("a% %c _ %b%c a\\\\%c __本% %", "$text LIKE '@'"),
    "$text NOT ILIKE 'A%'",
    ...each("startswith endswith contains", "@($text, $text)"),
    "$time - $time > INTERVAL 1 HOUR",
  ],
  text: [
    ...each("upper lower trim ltrim rtrim", "@($text)"),
    "$text || $text",
    "concat($text, n, $text)",
    "substring($text, n, y)",
    "substr($text, -2)",
    "substr($text, n)",
    ...each("i l p w b day ts ntz", "CAST(@ AS string)"),
  ],
  time: [
    "$time + INTERVAL 90 MINUTES",
    "$time - INTERVAL '1' DAY",
    "$time - INTERVAL '1 hour 30 seconds'",
    "$time + (ts - time)",
    ...each("date timestamp timestamp_ntz", "CAST($time AS @)"),
    "to_date($time)",
    ...each("second hour DAY week month quarter year", "date_trunc('@', $time)"),
    ...each("timestamp_seconds timestamp_micros", "@(m)"),
    "from_utc_timestamp($time, 'America/New_York')",
  ],
};

function ofKind(kind: Kind, depth: number): fc.Arbitrary<string> {
  const leaf = fc.constantFrom(...LEAVES[kind]);
  if (depth === 0) return leaf;
  const forms = [...FORMS[kind], ...CHOOSING.map((form) => form.replaceAll("$X", () => `$${kind}`))];
  const compound = fc.constantFrom(...forms).chain((form) => {
    const holes = [...form.matchAll(/\$(\w+)/g)].map(([, inner]) => ofKind(inner as Kind, depth - 1));
    return fc.tuple(...holes).map((parts) => form.replace(/\$\w+/g, () => parts.shift()!));
  });
  return depth > 1 ? compound : fc.oneof(leaf, compound);
}

/** Some are wrong, or beyond the evaluator. */
export const anyExpression = fc.noBias(
  fc
    .tuple(fc.constantFrom<Kind>("number", "number", "number", "condition", "condition", "text", "time"), fc.nat(3))
    .chain(([kind, size]) => ofKind(kind, size === 0 ? 3 : 2)),
);
