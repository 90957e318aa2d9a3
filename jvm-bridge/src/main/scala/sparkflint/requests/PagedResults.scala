package sparkflint.requests

import scala.util.control.NonFatal

import org.apache.spark.rdd.{PartitionPruningRDD, RDD}
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.connect.flint.SparkInternals
import org.apache.spark.sql.execution.LogicalRDD
import org.apache.spark.sql.types.StructType

import sparkflint.exchange.PassThroughRDD
import sparkflint.inputs.QueryStorage
import sparkflint.shim.SparkSession

/**
 * Lets a client read a result a few partitions at a time. Spark's Connect server would compute all of them at once,
 * and keep in the driver what the client has not yet read.
 */
object PagedResults {
  /**
   * Turns a view into its RDD, so that its ranges are fixed and its shuffles run once. Gives the number of partitions.
   */
  def hold(session: SparkSession, view: String): Int = {
    val table = session.table(view)
    // What it stores must outlast the query that has brought us here.
    val storage = new QueryStorage
    try {
      val rows = QueryStorage.owning(session.sparkContext, storage)(table.queryExecution.toRdd)
      replace(session, view, new HeldResult(rows, storage), table.schema)
      rows.getNumPartitions
    } catch {
      case NonFatal(error) =>
        storage.close()
        throw error
    }
  }

  /** Makes a view of these partitions, and gives its name. */
  def select(session: SparkSession, view: String, from: Int, until: Int): String = {
    val chosen = PartitionPruningRDD.create(heldIn(session, view).get, index => index >= from && index < until)
    replace(session, pageView(view), chosen, session.table(view).schema)
    pageView(view)
  }

  def release(session: SparkSession, view: String): Unit = {
    val catalog = session.sessionState.catalog
    if (catalog.getTempView(view).isDefined) heldIn(session, view).foreach(_.close())
    Seq(view, pageView(view)).foreach(catalog.dropTempView)
  }

  /** The session's view keeps this, and with it the storage. If the session ends first, Spark's cleaner frees both. */
  private final class HeldResult(rows: RDD[InternalRow], @transient private val storage: QueryStorage)
      extends PassThroughRDD(rows)
      with AutoCloseable {
    override def close(): Unit = storage.close()
  }

  private def pageView(view: String): String = s"${view}_page"

  /** An upload since `hold` has given the session other copies of our classes, so this goes by the JDK's. */
  private def heldIn(session: SparkSession, view: String): Option[RDD[InternalRow] with AutoCloseable] =
    session.table(view).queryExecution.analyzed.collectFirst { case scan: LogicalRDD => scan.rdd }.collect {
      case held: AutoCloseable => held
    }

  /** Replacing a view in Spark's way would uncache what equals the old one. */
  private def replace(session: SparkSession, view: String, rows: RDD[InternalRow], schema: StructType): Unit = {
    session.sessionState.catalog.dropTempView(view)
    SparkInternals.toDataFrame(session, rows, schema).createTempView(view)
  }
}
