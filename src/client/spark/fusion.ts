// Which steps of SQL text the engine evaluates on Spark. It takes one only where Spark would otherwise run it between
// two of our plans, and where the result, or the error, stays the same.
import { SparkflintError } from "../../engine/errors.js";
import { missingPart } from "../../engine/expressions/bind.js";
import type { Expression } from "../../engine/expressions/syntax/expression.js";
import { nodesOf, parse } from "../../engine/expressions/syntax/parser.js";
import { isEvaluation } from "../../engine/operators/expressions.js";
import type { BoundQuery } from "../../engine/plan/bind.js";
import type { Plan, Query } from "../../engine/plan/plan.js";
import {
  bindSilently,
  earlyFilters,
  type EarlyFilters,
  filterStep,
  stepsOfEvaluations,
} from "../backend/early-filters.js";
import { endsPlan, type SeriesNode, type SqlStep } from "../backend/nodes.js";

/** The settings that change what an expression means, with the values that the evaluator follows. These are Spark's defaults. */
export const EVALUATOR_SETTINGS: Readonly<Record<string, RegExp>> = {
  "spark.flint.shortcuts": /^(?!false$)/i,
  "spark.sql.ansi.enabled": /^true$/i,
  "spark.sql.session.timeZone": /^((Etc\/)?(UTC|GMT)|Z)$/,
  "spark.sql.timestampType": /^(TIMESTAMP_LTZ)?$/i,
  "spark.sql.session.collation.default": /^(UTF8_BINARY)?$/i,
  ...each(/^(true)?$/i, [
    "decimalOperations.allowPrecisionLoss",
    "icu.caseMappings.enabled",
    "legacy.literal.pickMinimumPrecision",
  ]),
  ...each(/^(false)?$/i, [
    "ansi.doubleQuotedIdentifiers",
    "ansi.enforceReservedKeywords",
    "caseSensitive",
    "legacy.allowNegativeScaleOfDecimal",
    "legacy.decimal.retainFractionDigitsOnTruncate",
    "legacy.exponentLiteralAsDecimal.enabled",
    "legacy.interval.enabled",
    "parser.escapedStringLiterals",
    "parser.quotedRegexColumnNames",
    "preserveCharVarcharTypeInfo",
  ]),
};

function each(value: RegExp, names: readonly string[]): Record<string, RegExp> {
  return Object.fromEntries(names.map((name) => [`spark.sql.${name}`, value]));
}

/** The filters that Spark may push into a plan. One of them may be what keeps a bad row from an expression. */
export interface FiltersAbove {
  /** Those right on its result. */
  readonly conditions: readonly Expression[];
  /** Whether there may be others, further up or in a later query. */
  readonly hasOthers: boolean;
}

export const NO_FILTERS: FiltersAbove = { conditions: [], hasOthers: false };
export const ANY_FILTERS: FiltersAbove = { conditions: [], hasOthers: true };

/** The choices of one action. */
export class Fusion {
  private readonly leftToSpark = new Set<SeriesNode>();
  private settingsFit: Promise<boolean> | undefined;

  constructor(
    private readonly isCached: (node: SeriesNode) => boolean,
    /** In lower case. They take the place of Spark's own functions of those names. */
    private readonly userFunctions: ReadonlySet<string>,
    /** A setting that is not there is empty. */
    private readonly askSettings: (keys: readonly string[]) => Promise<readonly string[]>,
    readonly mayBeLive: (node: SeriesNode) => boolean,
  ) {}

  /** Whether to try a step in the plan of the operators above it. */
  readonly isFused = (node: SeriesNode): boolean => {
    if (node.kind !== "sql" || this.leftToSpark.has(node) || !this.canRead(node.step)) return false;
    // The rows that a filter drops must still move a stream's watermark.
    if ("append" in node.step || this.mayBeLive(node)) return true;
    // A filter that would start its plan goes to the scan, or into the plan below.
    const { input } = node;
    return !this.isCached(input) && (input.kind === "call" ? !endsPlan(input) : this.isFused(input));
  };

  leaveToSpark(nodes: Iterable<SeriesNode>): void {
    for (const node of nodes) this.leftToSpark.add(node);
  }

  followsSettings(): Promise<boolean> {
    const settings = Object.entries(EVALUATOR_SETTINGS);
    return (this.settingsFit ??= this.askSettings(settings.map(([key]) => key)).then((values) =>
      settings.every(([, fitting], at) => fitting.test(values[at]!)),
    ));
  }

  private canRead(step: SqlStep): boolean {
    return ("filter" in step ? [step.filter] : Object.values(step.append)).every(({ text }) => {
      const syntax = parse(text);
      const callsUser = [...nodesOf(syntax)].some((node) => node.kind === "call" && this.userFunctions.has(node.name));
      return !callsUser && missingPart(text, syntax) === undefined;
    });
  }
}

/** The query with its filters applied early; or else those of the `textSteps` that must be Spark's. */
export function checkFused(
  query: Query,
  textSteps: readonly number[],
  above: FiltersAbove,
): EarlyFilters | { readonly refused: readonly number[] } {
  const { plan } = query;
  const bound = tryBind(query, plan);
  if (!bound) return { refused: unbound(query, textSteps) };

  const guarded = [...plan, ...above.conditions.map((condition, at) => filterStep(condition, plan.length + at - 1))];
  const areKnown = above.conditions.length === 0 || isExact(tryBind(query, guarded));
  const early = earlyFilters({ ...query, plan: areKnown ? guarded : plan }, plan.length);
  const mayLoseGuard = above.hasOthers || !areKnown || early.hindered.some((step) => step >= plan.length);
  // The limit on made-up rows goes by the extent of the tables, which a row that the filter drops may widen.
  const lastMaker = bound.series.findLastIndex(({ operator }) => operator && "generated" in operator);

  const refused = [...stepsOfEvaluations(plan, bound.series)].flatMap(([series, step]) => {
    if (!isEvaluation(series.operator)) return [];
    const { expression } = series.operator;
    const widensExtent = "select" in expression && bound.series.indexOf(series) < lastMaker;
    const isRefused = expression.mayDiffer || (expression.canFail && mayLoseGuard) || widensExtent;
    return isRefused || early.hindered.includes(step) ? [step] : [];
  });
  return refused.length > 0 ? { refused } : early;
}

/** Those of the `textSteps` that must be Spark's on a stream. No filter moves there, so each step sees the rows as written. */
export function refusedOnStream(query: Query, textSteps: readonly number[]): readonly number[] {
  const bound = tryBind(query, query.plan);
  if (!bound) return unbound(query, textSteps);
  const evaluations = [...stepsOfEvaluations(query.plan, bound.series)];
  return evaluations.flatMap(([{ operator }, step]) =>
    isEvaluation(operator) && operator.expression.mayDiffer ? [step] : [],
  );
}

/** Where the fault is not an expression's, all go to Spark, which reports it. */
function unbound(query: Query, textSteps: readonly number[]): readonly number[] {
  const { plan } = query;
  const first = textSteps.find((step) => !tryBind(query, plan.slice(0, step + 1)));
  return first !== undefined && tryBind(query, plan.slice(0, first)) ? [first] : textSteps;
}

function tryBind(query: Query, plan: Plan): BoundQuery | undefined {
  try {
    return bindSilently({ ...query, plan });
  } catch (error) {
    if (error instanceof SparkflintError) return undefined;
    throw error;
  }
}

function isExact(bound: BoundQuery | undefined): boolean {
  return bound?.series.every(({ operator }) => !isEvaluation(operator) || !operator.expression.mayDiffer) ?? false;
}
