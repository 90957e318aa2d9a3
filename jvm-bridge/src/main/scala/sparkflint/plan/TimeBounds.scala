package sparkflint.plan

import org.apache.spark.sql.catalyst.expressions.{And, Attribute, Expression, GreaterThanOrEqual, IsNull}
import org.apache.spark.sql.catalyst.expressions.{LessThanOrEqual, Literal, Or}
import org.apache.spark.sql.catalyst.plans.logical.{Filter, LogicalPlan, Project, SubqueryAlias, View}
import org.apache.spark.sql.execution.datasources.{HadoopFsRelation, LogicalRelation}
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat
import org.apache.spark.sql.types.{DateType, IntegerType}

import sparkflint.shim.Backports.when

/** Lets a source skip what lies outside `begin` and `end`. */
object TimeBounds {

  /** `times` are the least and the greatest of the column's own numbers. A null stays, for the worker to report. */
  def filter(table: LogicalPlan, time: Attribute, times: Option[(Long, Long)]): LogicalPlan =
    times.fold(table) { case (min, max) =>
      val isInt = time.dataType == IntegerType || time.dataType == DateType
      val (least, most) = if (isInt) (Int.MinValue.toLong, Int.MaxValue.toLong) else (Long.MinValue, Long.MaxValue)
      def literal(bound: Long) = {
        val within = bound.max(least).min(most)
        if (isInt) Literal(within.toInt, time.dataType) else Literal(within, time.dataType)
      }
      val bounds = when(min > least)(GreaterThanOrEqual(time, literal(min))) ++
        when(max < most)(LessThanOrEqual(time, literal(max)))
      bounds.reduceOption[Expression](And).fold(table)(within => Filter(Or(IsNull(time), within), table))
    }

  /**
   * Whether the filter can wait for the planner. The bridge may read plain Parquet itself, if the scan is bare.
   * Delta, Iceberg, JDBC and their like choose what to read earlier, in the optimizer.
   */
  def canWait(table: LogicalPlan): Boolean = table match {
    case scan: LogicalRelation =>
      scan.relation match {
        case files: HadoopFsRelation => files.fileFormat.getClass == classOf[ParquetFileFormat]
        case _ => false
      }
    case _: Project | _: Filter | _: SubqueryAlias | _: View => canWait(table.children.head)
    case _ => false
  }
}
