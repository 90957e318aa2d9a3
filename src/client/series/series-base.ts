import * as p from "../../engine/parameters/parameters.js";
import type { Backend } from "../backend/backend.js";
import { Dataset } from "./dataset.js";
import { asTable, callNode, type SeriesNode } from "../backend/nodes.js";
import { withSessionZone } from "../backend/session-zone.js";
import { noting } from "./ignored-calls.js";
import { overriddenOptions } from "./ignored.js";
import { optionsObject } from "./options.js";
import type { AnyRow } from "./row-types.js";
import { computedOnce } from "./functions.js";
import type { Arguments } from "../../engine/parameters/parameters.js";
import { planArguments, type SameNames } from "./arguments.js";
import type { OperatorArguments } from "./parameter-types.js";
import { operatorNamed } from "../../engine/operators/index.js";
import type { Series } from "./series.js";

/** What the methods of `Series` share. They are declared by family, in classes that extend this one in turn. */
export abstract class SeriesBase<Row> extends Dataset<Row> {
  /** @internal */
  constructor(
    backend: Backend,
    /** @internal */ readonly node: SeriesNode,
  ) {
    super(backend, asTable(node));
  }

  /** @internal Another series of the same session. */
  protected abstract derive<Result = AnyRow>(node: SeriesNode): Series<Result>;

  /** @internal The compiler holds each method to its operator's declaration: both have the same arguments, of the same types. */
  protected call<
    Result,
    Name extends keyof OperatorArguments,
    Positional extends keyof OperatorArguments[Name],
    Options extends Omit<OperatorArguments[Name], Positional>,
  >(
    operator: Name,
    positional: Record<Positional, unknown>,
    options: (Options & SameNames<Options, Omit<OperatorArguments[Name], Positional>>) | undefined,
    ...others: unknown[]
  ): Series<Result> {
    const siblings = others.map((other) => this.sibling(other, operator));
    const named = optionsObject(options, operator);
    const result = this.apply<Result>(operator, { ...named, ...positional }, siblings);
    return noting(result, overriddenOptions(operator, named, positional));
  }

  /** @internal */
  protected apply<Result>(operator: string, args: Arguments, others: readonly SeriesNode[] = []): Series<Result> {
    const declaration = operatorNamed(operator);
    const given = withSessionZone(this.backend, declaration, args);
    const node = callNode(operator, planArguments(declaration, given), [this.node, ...others]);
    return this.derive(computedOnce(node));
  }

  /** @internal For an operator whose times are in no order: its rows become a source. */
  protected resorted<Result>(options: Arguments = {}): Series<Result> {
    // An operator whose function is computed once has become a source already.
    const table = this.node.kind === "source" ? this.node.table : this.table;
    return this.derive({ kind: "source", table, options });
  }

  /** @internal */
  protected sibling(other: unknown, operator: string): SeriesNode {
    if (!(other instanceof SeriesBase)) {
      throw p.invalid(
        `${operator} needs another series. Make one from a DataFrame with fromDF(), or from objects with fromRows().`,
      );
    }
    if (other.backend !== this.backend)
      throw p.invalid(`${operator} got a series of another session. Make both from one session.`);
    return other.node;
  }
}
