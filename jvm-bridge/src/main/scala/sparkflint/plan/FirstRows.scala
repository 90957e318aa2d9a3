package sparkflint.plan

import scala.annotation.tailrec

import org.apache.spark.TaskContext
import org.apache.spark.rdd.RDD
import org.apache.spark.sql.catalyst.expressions.{Expression, Predicate, UnsafeProjection, UnsafeRow}
import org.apache.spark.sql.types.DataType

import sparkflint.arrow.{BatchDecoder, BatchEncoder}
import sparkflint.exchange.StagePlanner

/**
 * The first `count` rows of a result that pass all the `conditions`, which are bound to its columns. To find them takes
 * only as many ranges as hold them.
 */
final case class FirstRows(count: Int, conditions: Seq[Expression]) {
  import FirstRows._

  /** Runs jobs until it has the rows, and gives them as Arrow batches. None if they are too large for the driver. */
  def find(planner: StagePlanner, types: Seq[DataType]): Option[RDD[Array[Byte]]] = {
    def encode(rows: Iterator[UnsafeRow]) = BatchEncoder.forTask(types).fromRows(rows).map(_.bytes(types.indices))

    @tailrec def search(found: Vector[UnsafeRow], first: Int, ranges: Int): Option[RDD[Array[Byte]]] = {
      val (batches, hasMore) = planner.slice(first, ranges)
      val missing = count - found.size
      val rows = found ++ batches.mapPartitions(leading(_, types, missing)).take(missing)
      if (rows.map(_.getSizeInBytes.toLong).sum > MostBytes) None
      else if (rows.size == count || !hasMore) Some(batches.context.parallelize(rows, 1).mapPartitions(encode))
      else search(rows, first + ranges, ranges * Growth)
    }
    search(Vector.empty, 0, 1)
  }

  /** It stops only after a row that exceeds `MostBytes`, so the driver can tell that rows are left out. */
  private def leading(batches: Iterator[Array[Byte]], types: Seq[DataType], most: Int): Iterator[UnsafeRow] = {
    val rows = passing(batches, types).take(most)
    val kept = Vector.newBuilder[UnsafeRow]
    var bytes = 0L
    while (bytes <= MostBytes && rows.hasNext) {
      val row = rows.next().copy()
      kept += row
      bytes += row.getSizeInBytes
    }
    // The range is computed by now. A worker that is heard to its end tells its warnings, and can be used again.
    while (batches.hasNext) batches.next()
    kept.result().iterator
  }

  private def passing(batches: Iterator[Array[Byte]], types: Seq[DataType]): Iterator[UnsafeRow] = {
    val predicates = conditions.map(condition => Predicate.create(condition))
    predicates.foreach(_.initialize(TaskContext.getPartitionId()))
    val toUnsafe = UnsafeProjection.create(types.toArray)
    batches.flatMap { bytes =>
      val batch = BatchDecoder.decode(types, bytes)
      Iterator.tabulate(batch.numRows)(batch.getRow).filter(row => predicates.forall(_.eval(row))).map(toUnsafe.apply)
    }
  }
}

object FirstRows {

  /** The rows pass through the driver, so a larger limit runs the whole job. */
  val MostRows = 10000
  private val MostBytes = 16L << 20

  /** Each slice reads a shuffled input again, so there should be few. */
  private val Growth = 16
}
