// Random chains of operators, as plain data that shrinks, and the program and rows that each stands for.
import fc from "fast-check";
import { pick, type TimeScale, timeScale } from "./choices.js";
import { SLOW_OPERATORS } from "./operators/index.js";
import type { SlowOperator } from "./operators/operator.js";
import { inTimeOrder, type SlowSeries } from "./slow-series.js";
import { slowSource, type SourceChoice, sourceChoice } from "./sources.js";

export interface Step {
  readonly operator: string;
  readonly choices: unknown;
  readonly branch?: Branch;
}

/** The second input of a step: an earlier series, after a few steps of its own. */
interface Branch {
  /** Its place among the two sources and the results so far. -1 is the step's first input. */
  readonly from: number;
  readonly steps: readonly Step[];
  /** Whether the two inputs change sides. */
  readonly swapped: boolean;
}

export interface Chain {
  readonly steps: readonly Step[];
  readonly ranges: number;
  readonly scale: TimeScale;
  readonly sources: readonly SourceChoice[];
}

export function operatorsThat(test: (operator: SlowOperator) => boolean): string[] {
  return Object.keys(SLOW_OPERATORS).filter((name) => test(SLOW_OPERATORS[name]!));
}

/** A call of one of these operators. One that is named twice comes twice as often. */
export function stepAmong(operators: readonly string[]): fc.Arbitrary<Step> {
  const steps = operators.map((name) => {
    const { choices, inputs } = SLOW_OPERATORS[name]!;
    const step = { operator: fc.constant(name), choices };
    return inputs === 2 ? fc.record({ ...step, branch }) : fc.record(step);
  });
  return fc.oneof(...steps);
}

const branch: fc.Arbitrary<Branch> = fc.record({
  from: fc.constantFrom(0, 0, 0, -1, -1, -1, -2, -3, 1),
  steps: fc.array(
    fc.oneof(
      stepAmong(["shift"]),
      stepAmong(["summarizeWindows", "addSummaryColumns", "lag", "fill"]),
      stepAmong(operatorsThat(({ inputs }) => inputs !== 2)),
    ),
    { maxLength: 2 },
  ),
  swapped: fc.constantFrom(false, false, false, true),
});

export function chainWith(steps: fc.Arbitrary<readonly Step[]>): fc.Arbitrary<Chain> {
  // Without a bias, since fast-check's is to small cases, and those fit in one range.
  return fc.noBias(
    fc.record({
      steps,
      ranges: fc.constantFrom(2, 3, 5, 8, 13, 30),
      scale: timeScale,
      sources: fc.tuple(sourceChoice, sourceChoice),
    }),
  );
}

export interface Program {
  /** The body of an async function of `session`, `load`, `ranges`, `s` and `w`. It returns the series. */
  readonly text: string;
  readonly expected: SlowSeries;
  /** The operators that were called and gave rows. */
  readonly exercised: ReadonlySet<string>;
}

export function programFor({ steps, scale, sources }: Chain): Program {
  const variables: { name: string; code: string; series: SlowSeries }[] = [];
  const exercised = new Set<string>();

  function declare({ code, ...rest }: SlowSeries): SlowSeries {
    const name = `t${variables.length}`;
    const series = { ...rest, code: name };
    variables.push({ name, code, series });
    return series;
  }

  function elapsed(): bigint {
    const ends = inTimeOrder(variables.flatMap(({ series: { rows } }) => [...rows.slice(0, 1), ...rows.slice(-1)]));
    return ends.length === 0 ? 0n : ends.at(-1)!.time - ends[0]!.time;
  }

  function apply(latest: SlowSeries, { operator, choices, branch }: Step): SlowSeries {
    const second = branch ? branch.steps.reduce(apply, pick(trunk, branch.from)!) : latest;
    const [input, other] = branch?.swapped ? [second, latest] : [latest, second];
    const context = { input, other, scale, label: `c${variables.length}`, elapsed: elapsed() };
    const result = SLOW_OPERATORS[operator]!.apply(choices, context);
    if (result?.rows.length) exercised.add(operator);
    return result ? declare(result) : latest;
  }

  const trunk = sources.map((source) => declare(slowSource(source, scale)));
  for (const step of steps) trunk.push(apply(trunk.at(-1)!, step));
  const expected = trunk.at(-1)!;

  // Backwards, to leave out the variables that the result does not use.
  let text = `return ${expected.code};`;
  for (const { name, code } of variables.toReversed())
    if (new RegExp(`\\b${name}\\b`).test(text)) text = `const ${name} = ${code};\n${text}`;
  return { text, expected, exercised };
}
