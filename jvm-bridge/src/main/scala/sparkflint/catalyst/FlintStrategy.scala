package sparkflint.catalyst

import org.apache.spark.sql.catalyst.expressions.{Attribute, Expression, SubqueryExpression, UserDefinedExpression}
import org.apache.spark.sql.catalyst.plans.logical.{Filter, LocalRelation, LogicalPlan, Project, Range}
import org.apache.spark.sql.classic.SparkSession
import org.apache.spark.sql.execution.{SparkPlan, SparkStrategy}
import org.apache.spark.sql.execution.columnar.InMemoryRelation
import org.apache.spark.sql.execution.datasources.{HadoopFsRelation, LogicalRelation}
import org.apache.spark.sql.execution.datasources.orc.OrcFileFormat
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat

import sparkflint.connectors.{ConnectorExec, ConnectorNode}
import sparkflint.functions.{Call, CallExec, CallNode}
import sparkflint.inputs.{Randomness, SurveyMethod}
import sparkflint.orc.ZonelessOrcFormat
import sparkflint.plan.{FlintExec, FlintNode, TableRead, TimeBounds}

object FlintStrategy extends SparkStrategy {
  override def apply(plan: LogicalPlan): Seq[SparkPlan] = plan match {
    case node: FlintNode =>
      val timeScans = Seq.newBuilder[LogicalPlan]
      var childCount = node.children.size
      val inputs = node.children.lazyZip(node.query.reads).map(withinTimes).map(ZonelessOrcFormat.within)
      val methods = inputs.lazyZip(node.children).lazyZip(node.query.reads).map { (child, unfiltered, read) =>
        leafUnder(child) match {
          case Some(scan: LogicalRelation) if isColumnarFile(scan) =>
            timeScans += Project(Seq(child.output(read.order.head)), child)
            childCount += 1
            SurveyMethod.TimeScan(childCount - 1, isBare(unfiltered))
          case Some(_: LocalRelation | _: Range | _: InMemoryRelation) => SurveyMethod.Reread
          case _ => SurveyMethod.Store(Randomness.of(child))
        }
      }
      Seq(FlintExec(node.query, methods, node.output, (inputs ++ timeScans.result()).map(planLater)))
    case node: ConnectorNode =>
      Seq(ConnectorExec(node.connection, node.wanted, node.output, node.children.map(planLater)))
    case node: CallNode => Seq(CallExec(node.calls, node.results, planLater(node.child)))
    case _ => Nil
  }

  def isIn(session: SparkSession): Boolean = session.sessionState.planner.strategies.contains(this)

  private def withinTimes(child: LogicalPlan, read: TableRead): LogicalPlan =
    TimeBounds.filter(child, child.output(read.order.head), read.times)

  private def isBare(plan: LogicalPlan): Boolean = plan match {
    case project: Project => project.projectList.forall(_.isInstanceOf[Attribute]) && isBare(project.child)
    case other => other.isInstanceOf[LogicalRelation]
  }

  /** The leaf of a plan that only filters and projects it, cheaply. */
  private def leafUnder(plan: LogicalPlan): Option[LogicalPlan] = plan match {
    case _: Project | _: Filter => if (plan.expressions.forall(isCheap)) leafUnder(plan.children.head) else None
    case other => Option.when(other.children.isEmpty)(other)
  }

  private def isCheap(expression: Expression): Boolean =
    expression.deterministic && !expression.exists {
      case _: SubqueryExpression | _: UserDefinedExpression | _: Call => true
      case _ => false
    }

  private def isColumnarFile(scan: LogicalRelation): Boolean = scan.relation match {
    case files: HadoopFsRelation =>
      files.fileFormat.isInstanceOf[ParquetFileFormat] || files.fileFormat.isInstanceOf[OrcFileFormat]
    case _ => false
  }
}
