package sparkflint.inputs

import org.apache.spark.sql.catalyst.expressions.{Attribute, AttributeMap, Expression, GreaterThanOrEqual, IsNotNull}
import org.apache.spark.sql.catalyst.expressions.{IsNull, LessThanOrEqual, Literal, Or}
import org.apache.spark.sql.execution._
import org.apache.spark.sql.types.StructField

import sparkflint.parquet.ScanFilter

/** Spark's scan of files, which has pruned their folders, and the conditions that Spark would then test on each row. */
private[inputs] final case class FilteredScan(scan: FileSourceScanExec, conditions: Seq[Expression]) {
  /** A query may spell a name in another case. */
  private val asScanned = AttributeMap(scan.output.map(column => column -> column))

  def field(column: Attribute): StructField = StructField(asScanned(column).name, column.dataType)

  /** `kept` are the times that the worker keeps. A condition that says no more than that is left to it. */
  def filter(time: Attribute, kept: (Long, Long)): ScanFilter = {
    def holdsWithinKept(bound: Expression) = bound match {
      case GreaterThanOrEqual(column, Literal(least: Long, _)) => column.semanticEquals(time) && least <= kept._1
      case LessThanOrEqual(column, Literal(most: Long, _)) => column.semanticEquals(time) && most >= kept._2
      case _ => false
    }
    val needed = conditions.filter {
      case Or(IsNull(column), within) if column.semanticEquals(time) =>
        !Expressions.conjuncts(within).forall(holdsWithinKept)
      case _ => true
    }
    // As in Spark, no other condition sees a row that a null rules out.
    val (nullChecks, others) = needed.map(_.transformUp { case column: Attribute => asScanned(column) }).partition {
      case IsNotNull(_: Attribute) => true
      case _ => false
    }
    val conf = scan.conf
    val trustsStatistics = conf.parquetFilterPushDown && conf.parquetFilterPushDownDate &&
      conf.parquetFilterPushDownTimestamp && conf.parquetFilterPushDownDecimal && conf.parquetFilterPushDownStringPredicate
    ScanFilter((nullChecks ++ others).toVector, trustsStatistics)
  }
}

private[inputs] object FilteredScan {

  /** None if the plan has any node that might do more than pick columns and rows. */
  def under(plan: SparkPlan): Option[FilteredScan] = plan match {
    case scan: FileSourceScanExec => Some(FilteredScan(scan, Nil))
    case filter: FilterExec =>
      under(filter.child).map(found =>
        found.copy(conditions = found.conditions ++ Expressions.conjuncts(filter.condition)))
    case project: ProjectExec if project.projectList.forall(_.isInstanceOf[Attribute]) => under(project.child)
    case _: WholeStageCodegenExec | _: InputAdapter | _: ColumnarToRowTransition | _: RowToColumnarTransition =>
      under(plan.children.head)
    case _ => None
  }
}
