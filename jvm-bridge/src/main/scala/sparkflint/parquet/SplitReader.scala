package sparkflint.parquet

import scala.jdk.CollectionConverters._

import org.apache.arrow.vector.{IntVector, VectorSchemaRoot}
import org.apache.hadoop.conf.Configuration
import org.apache.parquet.schema.MessageType
import org.apache.spark.sql.execution.datasources.PartitionedFile
import org.apache.spark.sql.types.{StructField, StructType}
import org.apache.spark.unsafe.Platform

import sparkflint.arrow.{ArrowFields, ArrowMemory, BatchEncoder, EncodedBatch}
import sparkflint.common.FlintError
import sparkflint.fs.LiteralPaths
import sparkflint.shim.Backports.when

/**
 * Reads pages of Parquet straight into Arrow, for one task. Spark's own reader copies each value twice more, and when
 * it skips pages it counts through every row of every column.
 *
 * @param sent the columns to give, with the time first
 * @param folders those of the table's columns whose values are in the names of its folders
 * @param filter the rows that fail it are dropped
 * @param trustsStatistics set where other tasks skip pages by their statistics, so that false ones must be an error
 */
private[parquet] final class SplitReader(
    sent: Seq[StructField],
    folders: StructType,
    conf: Configuration,
    filter: ScanFilter = ScanFilter.Empty,
    trustsStatistics: Boolean = false)
    extends AutoCloseable {
  private val fields = filter.withFields(sent).toIndexedSeq
  private val selector = when(filter.conditions.nonEmpty)(new RowSelector(filter.conditions, fields.map(_.name)))
  private val allocator = ArrowMemory.newAllocator("parquet")
  private val root = VectorSchemaRoot.create(ArrowFields.schemaOf(fields.map(_.dataType)), allocator)
  private val vectors = root.getFieldVectors.asScala.toIndexedSeq
  private val codes = fields.indices.map(index => new IntVector(index.toString, allocator))
  private var current = Option.empty[OpenSplit]

  override def close(): Unit = {
    current.foreach(_.close())
    codes.foreach(_.close())
    root.close()
    allocator.close()
  }

  /** The rows of these row groups that lie within the spans, and any others between them. */
  def read(split: PartitionedFile, groups: Seq[RowGroup], spans: Seq[(Long, Long)]): Iterator[EncodedBatch] = {
    current.foreach(_.close())
    val file = LiteralPaths.onExecutor(split.toPath)(new OpenSplit(split, conf))
    current = Some(file)
    val stored = fields.filterNot(field => folders.names.contains(field.name))
    val schema = file.reader.getFileMetaData.getSchema
    file.reader.setRequestedSchema(
      new MessageType(schema.getName, stored.map(field => schema.getType(schema.getFieldIndex(field.name))): _*))
    groups.iterator.flatMap { group =>
      val columns = file.reader.getRowGroups.asScala
        .lift(group.index)
        .filter(_.getRowCount == group.whole.rows)
        .toSeq
        .flatMap(block => stored.flatMap(field => StoredColumn.find(block, field).map(field.name -> _)))
        .toMap
      if (columns.size < stored.size) {
        throw FlintError(
          "INPUT_CHANGED",
          s"${split.toPath} changed while it was read. Run the query once nothing is writing to it.")
      }
      readGroup(file, split, group, columns, spans)
    }
  }

  private def readGroup(
      file: OpenSplit,
      split: PartitionedFile,
      group: RowGroup,
      columns: Map[String, StoredColumn],
      spans: Seq[(Long, Long)]): Iterator[EncodedBatch] = {
    val whole = group.whole
    val wanted = new WantedPages(file, group, columns(fields.head.name), columns.values.toSeq, spans)
    val batchRows =
      (BatchEncoder.batchBytes(fields.size) * whole.rows / group.bytes).max(1L).min(BatchEncoder.BatchRows.toLong)
    lazy val outlets = fields.zipWithIndex.map { case (field, index) =>
      val (values, ids) = (vectors(index), codes(index))
      columns.get(field.name) match {
        case None => Outlet.constant(field.dataType, split.partitionValues, folders.fieldIndex(field.name), values, ids)
        case Some(column) => Outlet.decoded(column, wanted.cursor(column), batchRows, values, ids)
      }
    }
    val check = when(trustsStatistics)(new TimeCheck(wanted.statistics, split.toPath))
    // A time beyond the statistics goes on to the worker, which reports it if no range takes it.
    def isWanted(at: Long) = at < whole.min || at > whole.max || spans.exists(span => span._1 <= at && at <= span._2)
    for {
      (start, end) <- wanted.runs.iterator
      row <- (start until end by batchRows).iterator
      (skipped, count) = readTimes(outlets.head, row, math.min(batchRows, end - row).toInt, check, isWanted)
      kept = if (count > 0) readOthers(outlets, row + skipped, count) else 0
      if kept > 0
    } yield new EncodedBatch(outlets.map(_.vector), kept, outlets.map(_.entries))
  }

  /** Reads all but the times, which are there already, and drops the rows that fail the filter. Gives how many stay. */
  private def readOthers(outlets: IndexedSeq[Outlet], row: Long, count: Int): Int = selector match {
    case None =>
      outlets.tail.foreach(_.read(row, count))
      count
    case Some(chooser) =>
      val (early, late) = outlets.indices.partition(index => index == 0 || chooser.tested(index))
      early.tail.foreach(outlets(_).read(row, count))
      val selection = chooser.select(outlets, count)
      if (selection.size > 0) {
        for (index <- early if index < sent.size) outlets(index).keep(selection, 0)
        // Where the rows that pass are neighbours, as those of one key in a lake are, little else is decoded.
        for (outlet <- late.map(outlets)) {
          outlet.read(row + selection.first, selection.last + 1 - selection.first)
          outlet.keep(selection, selection.first)
        }
      }
      selection.size
  }

  /** Reads times, and drops the unwanted ones at both ends. Gives how many it dropped first, and how many it kept. */
  private def readTimes(
      outlet: Outlet,
      row: Long,
      count: Int,
      check: Option[TimeCheck],
      isWanted: Long => Boolean): (Int, Int) = {
    outlet.read(row, count)
    val times = outlet.vector.getDataBuffer
    check.foreach(_(times.memoryAddress, row, count))
    var first = 0
    var end = count
    while (first < end && !isWanted(times.getLong(8L * first))) first += 1
    while (first < end && !isWanted(times.getLong(8L * (end - 1)))) end -= 1
    val address = times.memoryAddress
    if (first > 0) Platform.copyMemory(null, address + 8L * first, null, address, 8L * (end - first))
    (first, end - first)
  }
}
