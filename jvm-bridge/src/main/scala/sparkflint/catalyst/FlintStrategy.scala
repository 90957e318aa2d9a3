package sparkflint.catalyst

import org.apache.spark.sql.catalyst.expressions.{Alias, Attribute}
import org.apache.spark.sql.catalyst.plans.logical.{Filter, LocalRelation, LogicalPlan, Project, Range, Sort}
import org.apache.spark.sql.execution.SparkPlan
import org.apache.spark.sql.execution.columnar.InMemoryRelation
import org.apache.spark.sql.execution.datasources.{HadoopFsRelation, LogicalRelation}
import org.apache.spark.sql.execution.datasources.orc.OrcFileFormat
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat
import org.apache.spark.sql.internal.SQLConf

import sparkflint.asof.{LeftToSpark, LeftToSparkExec}
import sparkflint.common.{JobLabel, Settings}
import sparkflint.connectors.{ConnectorExec, ConnectorNode}
import sparkflint.functions.{CallExec, CallNode}
import sparkflint.inputs.{DirectParquet, Expressions, InputPlan, Randomness, SurveyMethod, TableRead}
import sparkflint.orc.ZonelessOrcFormat
import sparkflint.plan.{FlintExec, FlintNode, OwnedNodeStrategy, TimeBounds}
import sparkflint.shim.Backports.when
import sparkflint.shim.SparkSession
import sparkflint.streams.Streams
import sparkflint.writes.{CountedRows, CountedRowsExec}

/** Plans our nodes, and chooses how each input of an operator is read. */
object FlintStrategy extends OwnedNodeStrategy {
  override def apply(plan: LogicalPlan): Seq[SparkPlan] = {
    // Every query passes here, on the thread that will start its jobs.
    SparkSession.getActiveSession.foreach(session => JobLabel.apply(session.sparkContext))
    planned(plan)
  }

  private def planned(plan: LogicalPlan): Seq[SparkPlan] = plan match {
    case node: FlintNode =>
      val inputs = node.children.zip(node.query.reads).map { case (child, read) =>
        // A join that was Spark's must see the times that Spark reads from ORC.
        if (node.query.isTakenOver) planInput(withoutRenames(child), read, identity)
        else planInput(child, read, ZonelessOrcFormat.within)
      }
      Seq(FlintExec(node.query, nullableUnless(node.query.wanted, node.output), inputs))
    case node: ConnectorNode =>
      Seq(ConnectorExec(node.connection, node.wanted, node.output, node.children.map(planLater)))
    case node: CallNode => Seq(CallExec(node.calls, node.results, planLater(node.child)))
    case note: LeftToSpark => Seq(LeftToSparkExec(note.reason, planLater(note.child)))
    case CountedRows(counter, child) => Seq(CountedRowsExec(counter, planLater(child)))
    // Not in the optimizer, since a limit above a sort must still see it. Spark plans those two as one.
    case sort: Sort if TimeOrder.isRedundant(sort) && Settings.takesShortcuts(SQLConf.get) => Seq(planLater(sort.child))
    case other => Streams.planned(other)
  }

  /** A column that is not wanted comes out as nulls. Spark still copies it where it generates no code for a whole stage. */
  private def nullableUnless(wanted: Seq[Int], output: Seq[Attribute]): Seq[Attribute] = {
    val isWanted = wanted.toSet
    output.zipWithIndex.map { case (column, index) => if (isWanted(index)) column else column.withNullability(true) }
  }

  /** `merge_asof` renames every right column, which would keep the bridge from reading Parquet. Inputs go by position. */
  private def withoutRenames(child: LogicalPlan): LogicalPlan = child match {
    case Project(columns, below) =>
      val plain = columns.map {
        case Alias(column: Attribute, _) => column
        case other => other
      }
      if (plain.map(_.exprId).distinct.size == plain.size) Project(plain, below) else child
    case _ => child
  }

  private def planInput(child: LogicalPlan, read: TableRead, withFormats: LogicalPlan => LogicalPlan): InputPlan = {
    val time = child.output(read.order.head)
    val rows = withFormats(TimeBounds.filter(child, time, read.times))
    val survey = leafUnder(rows) match {
      case Some(scan: LogicalRelation) if isColumnarFile(scan) =>
        SurveyMethod.TimeScan(planLater(Project(Seq(time), rows)))
      case Some(_: LocalRelation | _: Range | _: InMemoryRelation) => SurveyMethod.Reread
      case _ => SurveyMethod.Store(Randomness.of(rows))
    }
    InputPlan(planLater(rows), survey, DirectParquet.obstacle(child, read.order.map(child.schema), SQLConf.get))
  }

  /** The leaf of a plan that only filters and projects it, cheaply. */
  private def leafUnder(plan: LogicalPlan): Option[LogicalPlan] = plan match {
    case _: Project | _: Filter =>
      if (plan.expressions.forall(Expressions.isCheap)) leafUnder(plan.children.head) else None
    case other => when(other.children.isEmpty)(other)
  }

  private def isColumnarFile(scan: LogicalRelation): Boolean = scan.relation match {
    case files: HadoopFsRelation =>
      files.fileFormat.isInstanceOf[ParquetFileFormat] || files.fileFormat.isInstanceOf[OrcFileFormat]
    case _ => false
  }
}
