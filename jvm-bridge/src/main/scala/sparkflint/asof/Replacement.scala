package sparkflint.asof

import org.apache.spark.sql.catalyst.expressions._
import org.apache.spark.sql.catalyst.plans.LeftOuter
import org.apache.spark.sql.catalyst.plans.logical.{AsOfJoin, Filter, LogicalPlan, Project}

import sparkflint.files.TimeOptions
import sparkflint.plan.{FlintNode, PlanFunction}
import sparkflint.protocol.{AsofPlan, Query}

/** Our join, under a projection that gives the rows and the columns of Spark's. */
private[asof] final class Replacement(join: AsOfJoin, rule: TimeMatch, keys: Seq[Operands]) {
  private val keyNames = JoinSide.keyNames(keys.size)
  private val left = new JoinSide(join.left, "left", rule.times.left, keys.map(_.left))
  private val right = new JoinSide(join.right, "right", rule.times.right, keys.map(_.right))

  private val planned: FlintNode = {
    val plan = AsofPlan(rule.direction, rule.isStrict, rule.tolerance, keyNames)
    PlanFunction.node(Query(plan, Seq(left.schema, right.schema)), Seq(left.table, right.table))
  }

  private val leftNames = inResult(left, AsofPlan.LeftTime)
  private val rightNames = inResult(right, AsofPlan.RightTime)

  /** The node's columns by the engine's names, with Spark's own names and types. A key is the left side's. */
  private val columns: Map[String, Attribute] = {
    val origins = (rightNames ++ leftNames).map(_.swap).toMap
    planned.output.map { column =>
      column.name -> origins.get(column.name).fold(column) { origin =>
        AttributeReference(origin.name, origin.dataType, column.nullable, origin.metadata)()
      }
    }.toMap
  }

  def plan: LogicalPlan = {
    // These are about the user's options for a time, and here the user has none.
    val reads = planned.query.reads.map(_.copy(options = TimeOptions()))
    val query = planned.query.copy(reads = reads, isTakenOver = true)
    val node = planned.copy(query = query, output = planned.output.map(column => columns(column.name)))(planned.owner)
    val rows = if (join.joinType == LeftOuter) node else Filter(IsNotNull(rightValue(AsofPlan.RightTime)), node)
    val values = leftNames.map { case (column, name) => column.exprId -> columns(name) } ++
      rightNames.map { case (column, name) => column.exprId -> rightValue(name) }
    val byId = values.toMap
    Project(join.output.map(column => standingFor(column, byId(column.exprId))), rows)
  }

  private def inResult(side: JoinSide, timeName: String): Seq[(Attribute, String)] =
    side.named.map { case (column, name) => column -> (if (name == AsofPlan.Time) timeName else name) }

  /** In Spark a null time or key matches nothing. The engine finds a match for such a row, which is hidden here. */
  private def rightValue(name: String): Expression = {
    val ofLeft = AsofPlan.LeftTime +: keyNames
    val needed = if (keyNames.contains(name)) ofLeft :+ AsofPlan.RightTime else ofLeft
    val isMatched = needed.map(other => IsNotNull(columns(other))).reduce[Expression](And)
    If(isMatched, columns(name), Literal(null, columns(name).dataType))
  }

  private def standingFor(column: Attribute, value: Expression): NamedExpression =
    Alias(value, column.name)(column.exprId, column.qualifier, Some(column.metadata))
}
