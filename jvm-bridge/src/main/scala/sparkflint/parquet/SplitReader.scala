package sparkflint.parquet

import scala.jdk.CollectionConverters._

import org.apache.arrow.vector.{BaseFixedWidthVector, BaseVariableWidthVector, FieldVector, VectorSchemaRoot}
import org.apache.hadoop.conf.Configuration
import org.apache.parquet.column.page.PageReadStore
import org.apache.parquet.hadoop.ParquetFileReader
import org.apache.parquet.internal.filter2.columnindex.RowRanges
import org.apache.parquet.schema.MessageType
import org.apache.spark.sql.execution.datasources.PartitionedFile
import org.apache.spark.sql.execution.vectorized.{ColumnVectorUtils, ConstantColumnVector}
import org.apache.spark.sql.types.{StructField, StructType}

import sparkflint.FlintError
import sparkflint.arrow.{ArrowFields, BatchEncoder, ColumnCopier, EncodedBatch}

/**
 * Reads pages of Parquet straight into Arrow, for one task. Spark's own reader copies each value twice more, and when
 * it skips pages it counts through every row of every column.
 *
 * @param fields the columns to give, with the time first
 * @param folders those of the table's columns whose values are in the names of its folders
 */
private[parquet] final class SplitReader(fields: Seq[StructField], folders: StructType, conf: Configuration) extends AutoCloseable {
  private val allocator = ArrowFields.newAllocator("parquet")
  private val root = VectorSchemaRoot.create(ArrowFields.schemaOf(fields.map(_.dataType)), allocator)
  private val vectors = root.getFieldVectors.asScala.toIndexedSeq
  private var reader = Option.empty[ParquetFileReader]

  override def close(): Unit = {
    reader.foreach(_.close())
    root.close()
    allocator.close()
  }

  /** The pages of these row groups that may hold a time within the spans. */
  def read(split: PartitionedFile, groups: Seq[RowGroup], spans: Seq[(Long, Long)]): Iterator[EncodedBatch] = {
    reader.foreach(_.close())
    val file = RowGroups.open(split, conf)
    reader = Some(file)
    val stored = fields.filterNot(field => folders.names.contains(field.name))
    val schema = file.getFileMetaData.getSchema
    file.setRequestedSchema(new MessageType(schema.getName, stored.map(field => schema.getType(schema.getFieldIndex(field.name))): _*))
    groups.iterator.flatMap { group =>
      val columns = file.getRowGroups.asScala.lift(group.index).filter(_.getRowCount == group.whole.rows).toSeq
        .flatMap(block => stored.flatMap(field => StoredColumn.find(block, field).map(field.name -> _))).toMap
      if (columns.size < stored.size) {
        throw FlintError("INPUT_CHANGED", s"${split.toPath} changed while it was read. Run the query once nothing is writing to it.")
      }
      readGroup(file, split, group, columns, spans)
    }
  }

  private def readGroup(
      file: ParquetFileReader,
      split: PartitionedFile,
      group: RowGroup,
      columns: Map[String, StoredColumn],
      spans: Seq[(Long, Long)]): Iterator[EncodedBatch] = {
    val (time, rows) = (columns(fields.head.name), group.whole.rows)
    val isWhollyWanted = spans.exists { case (min, max) => min <= group.whole.min && group.whole.max <= max }
    val canSkip = !isWhollyWanted && columns.values.forall(_.chunk.getOffsetIndexReference != null)
    val ranges = Option.when(canSkip)(RowGroups.pageZones(file, time)).flatten.map { pages =>
      val wanted = pages.indices.filter(page => spans.exists(pages(page).meets)).toArray
      RowRanges.create(rows, java.util.Arrays.stream(wanted).iterator, file.readOffsetIndex(time.chunk))
    }
    val runs = ranges.fold(Seq((0L, rows)))(_.getRanges.asScala.toSeq.map(range => (range.from, range.to + 1)))
    // Not in a lambda, whose type would name a class that parquet-mr keeps to itself.
    lazy val store: PageReadStore =
      if (ranges.isEmpty) file.readRowGroup(group.index) else file.readFilteredRowGroup(group.index, ranges.get)

    lazy val fillers = fields.map { field =>
      columns.get(field.name).fold(constant(field, split)) { column =>
        val descriptor = file.getFileMetaData.getSchema.getColumnDescription(column.chunk.getPath.toArray)
        val cursor = new PageCursor(store.getPageReader(descriptor), column.isOptional)
        column.width.fold[ColumnDecoder](new BytesDecoder(cursor))(new FixedDecoder(cursor, _, column.scale)).read
      }
    }
    val batchRows = (BatchEncoder.BatchBytes * rows / group.bytes).max(1L).min(BatchEncoder.BatchRows.toLong)
    for {
      (start, end) <- runs.iterator
      row <- (start until end by batchRows).iterator
    } yield {
      val count = math.min(batchRows, end - row).toInt
      for ((fill, vector) <- fillers.zip(vectors)) {
        makeRoom(vector, count)
        fill(row, count, vector)
      }
      new EncodedBatch(vectors, count)
    }
  }

  private def constant(field: StructField, split: PartitionedFile): (Long, Int, FieldVector) => Unit = (_, count, vector) => {
    val column = new ConstantColumnVector(count, field.dataType)
    ColumnVectorUtils.populate(column, split.partitionValues, folders.fieldIndex(field.name))
    vector.reset()
    ColumnCopier(field.dataType, vector).get.append(column, count, 0)
  }

  private def makeRoom(vector: FieldVector, count: Int): Unit = if (vector.getValueCapacity < count) vector match {
    case fixed: BaseFixedWidthVector => fixed.allocateNew(count)
    case other => other.asInstanceOf[BaseVariableWidthVector].allocateNew(count)
  }
}
