package sparkflint.arrow

import scala.jdk.CollectionConverters._

import org.apache.arrow.vector.{DurationVector, FieldVector, VectorSchemaRoot}
import org.apache.spark.TaskContext
import org.apache.spark.rdd.RDD
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.execution.{RowToColumnarTransition, SparkPlan}
import org.apache.spark.sql.execution.arrow.ArrowWriter
import org.apache.spark.sql.types.DataType
import org.apache.spark.sql.vectorized.ColumnarBatch

import sparkflint.shim.Backports.when

/** Turns rows or columnar batches into Arrow batches. */
final class BatchEncoder(types: Seq[DataType]) extends AutoCloseable {
  import BatchEncoder._

  private val allocator = ArrowMemory.newAllocator("encoder")
  private val root = VectorSchemaRoot.create(ArrowFields.schemaOf(types), allocator)
  private val vectors = root.getFieldVectors.asScala.toIndexedSeq
  private val durations = vectors.collect { case vector: DurationVector => vector }
  root.allocateNew()

  override def close(): Unit = {
    root.close()
    allocator.close()
  }

  def fromRows(rows: Iterator[InternalRow]): Iterator[EncodedBatch] = {
    val writer = ArrowWriter.create(root)
    fillBatches(rows, writer, RowsBetweenChecks) { (row, at) =>
      reserve(at + 1)
      writer.write(row)
      1
    }
  }

  def fromColumns(batches: Iterator[ColumnarBatch]): Iterator[EncodedBatch] = {
    val copiers = types.zip(vectors).map { case (dataType, vector) => ColumnCopier(dataType, vector) }.toIndexedSeq
    val others = copiers.indices.filter(copiers(_).isEmpty)
    val writer = ArrowWriter.create(asRoot(others.map(vectors)))
    fillBatches(batches, writer, 1) { (batch, at) =>
      for (index <- copiers.indices; copier <- copiers(index)) copier.append(batch.column(index), batch.numRows, at)
      if (others.nonEmpty) {
        reserve(at + batch.numRows)
        new ColumnarBatch(others.map(batch.column).toArray, batch.numRows).rowIterator.forEachRemaining(writer.write(_))
      }
      batch.numRows
    }
  }

  /** Spark 3.5's writer of day-time intervals never grows its vector. */
  private def reserve(rows: Int): Unit =
    if (durations.nonEmpty) for (vector <- durations) while (vector.getValueCapacity < rows) vector.reAlloc()

  /** `append` takes an item and the number of rows so far, and gives the number that it added. */
  private def fillBatches[T](items: Iterator[T], writer: ArrowWriter, checkEvery: Int)(append: (T, Int) => Int) =
    Iterator
      .continually {
        writer.reset()
        vectors.foreach(_.reset())
        var rows = 0
        var nextCheck = 1
        var full = false
        while (!full && items.hasNext) {
          rows += append(items.next(), rows)
          if (rows >= nextCheck) {
            full = rows >= BatchRows || vectors.map(bufferBytes(_, rows)).sum >= batchBytes(vectors.size)
            nextCheck = rows + math.min(rows, checkEvery)
          }
        }
        writer.finish()
        when(rows > 0)(new EncodedBatch(vectors, rows, vectors.map(_ => None)))
      }
      .takeWhile(_.isDefined)
      .flatten

  private def bufferBytes(vector: FieldVector, rows: Int): Long = {
    // Trailing nulls have no offsets until the count is set.
    vector.setValueCount(rows)
    vector.getBufferSize.toLong
  }
}

object BatchEncoder {
  val BatchRows: Int = 1 << 18
  private val RowsBetweenChecks = 1024

  /** Each column of a batch has a fixed cost, so a wide table's batches are larger. */
  def batchBytes(columns: Int): Long = math.max(2L << 20, columns * (32L << 10))

  /** The batches of a columnar node's child. */
  def encode(child: SparkPlan): RDD[EncodedBatch] = {
    val types = child.output.map(_.dataType)
    child match {
      // Spark put this there because the node is columnar. Rows go straight to Arrow, with one copy less.
      case transition: RowToColumnarTransition => transition.child.execute().mapPartitions(forTask(types).fromRows(_))
      case _ if child.supportsColumnar => child.executeColumnar().mapPartitions(forTask(types).fromColumns(_))
      case _ => child.execute().mapPartitions(forTask(types).fromRows(_))
    }
  }

  def forTask(types: Seq[DataType]): BatchEncoder = {
    val encoder = new BatchEncoder(types)
    TaskContext.get().addTaskCompletionListener[Unit](_ => encoder.close())
    encoder
  }

  private[arrow] def asRoot(vectors: Seq[FieldVector]) =
    new VectorSchemaRoot(vectors.map(_.getField).asJava, vectors.asJava, 0)
}
