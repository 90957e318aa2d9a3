package sparkflint.streams

import org.apache.spark.sql.catalyst.expressions.{Alias, Attribute, Cast, ExprId, Expression}
import org.apache.spark.sql.catalyst.plans.logical._

import sparkflint.protocol.{EarlierStep, StreamTable}

/** Whether a table is the result of an earlier step, whose rows come in the batch in which that gives them. */
sealed trait StepLineage {
  def stepName: Option[String] = None

  def describe(table: LogicalPlan): StreamTable = StreamTable(table.isStreaming, None)
}

object StepLineage {
  case object Outside extends StepLineage

  /** It is a stream behind a WITH clause. */
  case object Hidden extends StepLineage

  /** `origins` has the position in the step's result of each column that is still one of those. */
  final case class After(step: Step, origins: Map[ExprId, Int]) extends StepLineage {
    override def stepName: Option[String] = Some(step.name)

    override def describe(table: LogicalPlan): StreamTable = {
      val columns = table.output.map(column => origins.get(column.exprId))
      StreamTable(isLive = true, Some(EarlierStep(columns, step.description.handover)))
    }
  }

  /** It follows only nodes that hold no row back. */
  def of(table: LogicalPlan): StepLineage = table match {
    case _ if !table.isStreaming => Outside
    case rows: StepRows => After(rows.step, rows.output.map(_.exprId).zipWithIndex.toMap)
    case _: CTERelationRef => Hidden
    case Project(columns, child) =>
      of(child) match {
        case After(step, origins) =>
          After(step, columns.flatMap(made => copied(made).flatMap(origins.get).map(made.exprId -> _)).toMap)
        case other => other
      }
    case _: Filter | _: SubqueryAlias | _: View | _: Generate | _: ResolvedHint | _: CollectMetrics |
        _: EventTimeWatermark | _: RepartitionOperation =>
      of(table.children.head)
    case clause: WithCTE => of(clause.plan)
    case join: Join if join.left.isStreaming != join.right.isStreaming => of(join.children.filter(_.isStreaming).head)
    case _ => Outside
  }

  /** A view casts each column to the type that it has. */
  private def copied(column: Expression): Option[ExprId] = column match {
    case attribute: Attribute => Some(attribute.exprId)
    case alias: Alias => copied(alias.child)
    case cast: Cast if cast.dataType == cast.child.dataType => copied(cast.child)
    case _ => None
  }
}
