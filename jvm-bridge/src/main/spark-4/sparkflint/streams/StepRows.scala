package sparkflint.streams

import org.apache.spark.rdd.RDD
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.catalyst.analysis.MultiInstanceRelation
import org.apache.spark.sql.catalyst.expressions.{Attribute, AttributeSet}
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, UnaryNode}
import org.apache.spark.sql.execution.{ColumnarToRowExec, RowToColumnarTransition, SparkPlan, UnaryExecNode}
import org.apache.spark.sql.vectorized.ColumnarBatch

import sparkflint.arrow.BatchDecoder
import sparkflint.exchange.OneWorkerPerTask

/** The result of a step, from a child that has the `StepColumns`. */
final case class StepRows(step: Step, output: Seq[Attribute], child: LogicalPlan)
    extends UnaryNode
    with MultiInstanceRelation {

  override def nodeName: String = "Sparkflint"
  override def argString(maxFields: Int): String = s"$step, ${output.mkString("[", ", ", "]")}"
  override def producedAttributes: AttributeSet = outputSet

  // Columns are used by position, so the optimizer may prune none of them.
  @transient override lazy val references: AttributeSet = inputSet

  override def newInstance(): StepRows = copy(output = output.map(_.newInstance()))

  override protected def withNewChildInternal(newChild: LogicalPlan): StepRows = copy(child = newChild)
}

/** Runs a `StepRows`. */
final case class StepRowsExec(step: Step, output: Seq[Attribute], child: SparkPlan) extends UnaryExecNode {
  override def nodeName: String = "Sparkflint"
  override def argString(maxFields: Int): String = s"$step, ${output.mkString("[", ", ", "]")}"
  override def producedAttributes: AttributeSet = outputSet
  override def supportsColumnar: Boolean = true

  override protected def doExecuteColumnar(): RDD[ColumnarBatch] = {
    val (name, types) = (step.name, output.map(_.dataType))
    val rows = child match {
      // Spark put this there because the node is columnar.
      case transition: RowToColumnarTransition => transition.child
      case other => other
    }
    OneWorkerPerTask.holdingWorker("step")(rows.execute().flatMap { row =>
      val read = StepColumns.read(row)
      read.left.foreach(StepPositions.tell(name, _))
      read.toOption.map(BatchDecoder.decode(types, _))
    })
  }

  override protected def doExecute(): RDD[InternalRow] = ColumnarToRowExec(this).execute()

  override protected def withNewChildInternal(newChild: SparkPlan): StepRowsExec = copy(child = newChild)
}
