package sparkflint.requests

import org.apache.spark.rdd.{PartitionPruningRDD, RDD}
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.classic.SparkSession
import org.apache.spark.sql.connect.flint.SparkInternals
import org.apache.spark.sql.execution.{LogicalRDD, SQLExecution}
import org.apache.spark.sql.types.StructType

import sparkflint.inputs.StoredInput

/**
 * Lets a client read a result a few partitions at a time. Spark's Connect server would compute all of them at once,
 * and keep in the driver what the client has not yet read.
 */
object PagedResults {
  /**
   * Turns a view into its RDD, so that its ranges are fixed and its shuffles run once. Gives the number of partitions.
   */
  def hold(session: SparkSession, view: String): Int = {
    val (context, table) = (session.sparkContext, session.table(view))
    // What it stores must outlast the query that has brought us here.
    val execution = context.getLocalProperty(SQLExecution.EXECUTION_ID_KEY)
    context.setLocalProperty(SQLExecution.EXECUTION_ID_KEY, null)
    val rows =
      try table.queryExecution.toRdd
      finally context.setLocalProperty(SQLExecution.EXECUTION_ID_KEY, execution)
    replace(session, view, rows, table.schema)
    rows.getNumPartitions
  }

  /** Makes the view `<view>_page` of these partitions. */
  def select(session: SparkSession, view: String, from: Int, until: Int): Unit = {
    val chosen = PartitionPruningRDD.create(heldIn(session, view).get, index => index >= from && index < until)
    replace(session, s"${view}_page", chosen, session.table(view).schema)
  }

  def release(session: SparkSession, view: String): Unit = {
    if (session.sessionState.catalog.getTempView(view).isDefined) heldIn(session, view).foreach(StoredInput.dropAllOf)
    Seq(view, s"${view}_page").foreach(session.sessionState.catalog.dropTempView)
  }

  private def heldIn(session: SparkSession, view: String): Option[RDD[InternalRow]] =
    session.table(view).queryExecution.analyzed.collectFirst { case held: LogicalRDD => held.rdd }

  /** Replacing a view in Spark's way would uncache what equals the old one. */
  private def replace(session: SparkSession, view: String, rows: RDD[InternalRow], schema: StructType): Unit = {
    session.sessionState.catalog.dropTempView(view)
    SparkInternals.tableOf(session, rows, schema).createTempView(view)
  }
}
