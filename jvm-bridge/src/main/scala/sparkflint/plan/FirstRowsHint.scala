package sparkflint.plan

import org.apache.spark.sql.catalyst.expressions.Attribute
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, UnaryNode}

import sparkflint.common.FlintError
import sparkflint.shim.Registries

/** Says that no more than the first `count` rows will be read. Spark's own limit may take any rows of any partitions. */
final case class FirstRowsHint(count: Int, child: LogicalPlan) extends UnaryNode {
  override def output: Seq[Attribute] = child.output

  override protected def withNewChildInternal(newChild: LogicalPlan): FirstRowsHint = copy(child = newChild)
}

object FirstRowsHint {
  private val Name = "flint_first"

  def registration: Registries.Entry[LogicalPlan] =
    Registries.entry(Name, classOf[FirstRowsHint], "_FUNC_(count, TABLE(a)) - For the sparkflint client.") {
      PlanFunction.split(Name, _) match {
        case (count, Seq(table)) if count.isIntegralNumber =>
          if (count.canConvertToInt) FirstRowsHint(count.intValue, table) else table
        case _ =>
          throw FlintError("INVALID_ARGUMENT", s"$Name is for the sparkflint client. It takes a count and a table.")
      }
    }
}
