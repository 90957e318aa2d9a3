package sparkflint.inputs

import org.apache.spark.rdd.RDD
import org.apache.spark.sql.catalyst.expressions.UnsafeRow
import org.apache.spark.sql.execution.SparkPlan

import sparkflint.exchange.RegroupedRDD

/** The bytes that a row of an input takes in Arrow, for a survey that sees only its times. */
private[inputs] object RowSize {
  private val ProbedPartitions = 2

  /** From the types where they tell, else from the first batch of a few partitions. A batch comes with its row count. */
  def estimate(plan: SparkPlan, batches: RDD[(Array[Byte], Int)]): Double = {
    val declared = plan.schema.defaultSize.toDouble
    if (plan.output.forall(column => UnsafeRow.isFixedLength(column.dataType))) declared
    else {
      // A split of a file may hold no row group, so each probe goes on until it finds rows.
      val groups = batches.partitions.indices.grouped(batches.getNumPartitions / ProbedPartitions + 1).toIndexedSeq
      val probed = new RegroupedRDD(batches, groups)
        .mapPartitions(_.take(1).map { case (bytes, rows) => bytes.length.toDouble / rows })
        .collect()
      if (probed.isEmpty) declared else probed.max
    }
  }
}
