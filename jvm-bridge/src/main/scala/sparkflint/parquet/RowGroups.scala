package sparkflint.parquet

import java.nio.{ByteBuffer, ByteOrder}

import scala.jdk.CollectionConverters._
import scala.util.Using
import scala.util.control.NonFatal

import org.apache.hadoop.conf.Configuration
import org.apache.parquet.column.page.DictionaryPageReadStore
import org.apache.parquet.hadoop.ParquetFileReader
import org.apache.parquet.hadoop.metadata.BlockMetaData
import org.apache.spark.sql.execution.datasources.PartitionedFile
import org.apache.spark.sql.types.StructField

import sparkflint.protocol.PageStats
import sparkflint.shim.Backports.when
import sparkflint.shim.Shim

/** `index` is its place in its split, and `bytes` its size in Arrow. */
final case class RowGroup(index: Int, bytes: Long, pages: Seq[PageStats]) {
  def whole: PageStats = pages.reduce(_ + _)

  /** The driver reads a task's result without a session's jars, so none of our classes may be in it. */
  def toNumbers: Array[Long] = Array(index.toLong, bytes) ++ pages.flatMap(page => Seq(page.min, page.max, page.rows))
}

object RowGroup {
  def fromNumbers(numbers: Array[Long]): RowGroup =
    RowGroup(
      numbers(0).toInt,
      numbers(1),
      numbers.drop(2).grouped(3).map(three => PageStats(three(0), three(1), three(2))).toVector)
}

/**
 * The row groups of a split, and the fingerprint of its file's footer.
 *
 * @param manyValued the columns that its first row group holds with no dictionary, or with one that overflowed
 */
private[parquet] final case class SplitSurvey(fingerprint: Long, groups: Seq[RowGroup], manyValued: Seq[String])

/** What Parquet's footers, page indexes and page headers say of a split. */
private[parquet] object RowGroups {
  /** Page headers are read only of a row group that holds more runs of joined pages than this. */
  private val RunsWorthHeaders = 8

  /**
   * The split's row groups, if we can read every field, and the statistics of the first, the time, account for every
   * row; else the reason. Those that the filter's statistics rule out are left out. What is wrong with a file is for
   * Spark's own scan to report. Neighbouring pages are joined up to about `joinedBytes`, which bounds what the driver
   * holds.
   */
  def survey(
      split: PartitionedFile,
      conf: Configuration,
      fields: Seq[StructField],
      joinedBytes: Long,
      filter: ScanFilter = ScanFilter.Empty): Either[String, SplitSurvey] =
    try {
      Using.resource(new OpenSplit(split, conf)) { file =>
        val reader = file.reader
        val blocks = reader.getRowGroups.asScala.toVector.zipWithIndex.filter { case (block, _) =>
          block.getRowCount > 0 && !filter.rulesOut(block)
        }
        val groups = blocks.map { case (block, index) => rowGroup(file, block, index, fields, joinedBytes) }
        val manyValued = for {
          (block, _) <- blocks.take(1)
          field <- fields if StoredColumn.find(block, field).exists(_.hasManyValues)
        } yield field.name
        allOrFirstReason(groups)
          .map(SplitSurvey(ParquetFooter.of(reader.getFooter).fingerprint, _, manyValued))
          .left
          .map(reason => s"in ${split.toPath}, $reason")
      }
    } catch {
      case NonFatal(error) => Left(s"the footer of ${split.toPath} cannot be used (${error.getClass.getName})")
    }

  def allOrFirstReason[Item](results: Seq[Either[String, Item]]): Either[String, Seq[Item]] =
    results.collectFirst { case Left(reason) => reason }.toLeft(results.collect { case Right(item) => item })

  private def rowGroup(
      file: OpenSplit,
      block: BlockMetaData,
      index: Int,
      fields: Seq[StructField],
      joinedBytes: Long): Either[String, RowGroup] = for {
    columns <- allOrFirstReason(
      fields.map(field => StoredColumn.find(block, field).toRight(whyUnreadable(block, field))))
    whole <- wholeStats(columns.head).toRight("the time has nulls, or no statistics")
  } yield {
    val bytes = columns.map(arrowBytes(file.reader, block, _)).sum
    val readsHeaders = file.seeksCheaply && bytes > RunsWorthHeaders * joinedBytes
    val pages = indexedStats(file.reader, columns.head)
      .orElse(when(readsHeaders)(headerStats(file, columns.head)).flatten)
      .getOrElse(Seq(whole))
    val pagesInOne = (pages.size * joinedBytes / bytes).min(pages.size.toLong).max(1L).toInt
    RowGroup(index, bytes, pages.grouped(pagesInOne).map(_.reduce(_ + _)).toVector)
  }

  private def whyUnreadable(block: BlockMetaData, field: StructField): String =
    block.getColumns.asScala.find(_.getPath.toArray.toSeq == Seq(field.name)) match {
      case None => s"""no plain column has the name "${field.name}""""
      case Some(chunk) =>
        s"""the column "${field.name}" has a type, an encoding or dates that only Spark reads """ +
          s"(${chunk.getPrimitiveType.getPrimitiveTypeName}; ${chunk.getEncodings.asScala.mkString(", ")})"
    }

  /** Of each page, where the file has indexes. */
  def indexedStats(reader: ParquetFileReader, time: StoredColumn): Option[Seq[PageStats]] = for {
    whole <- wholeStats(time)
    bounds <- Option(reader.readColumnIndex(time.chunk))
    offsets <- Option(reader.readOffsetIndex(time.chunk))
  } yield {
    val (least, greatest) = (bounds.getMinValues, bounds.getMaxValues)
    (0 until offsets.getPageCount.min(least.size)).map { page =>
      val rows = offsets.getLastRowIndex(page, whole.rows) + 1 - offsets.getFirstRowIndex(page)
      stats(time, least.get(page), greatest.get(page), rows)
    }
  }

  /** Of each page, where the headers have them and they agree with the footer. pyarrow writes these, and no index. */
  def headerStats(file: OpenSplit, time: StoredColumn): Option[Seq[PageStats]] =
    file.pagesOf(time.chunk).flatMap { chunk =>
      val found = chunk.statistics.map { case (rows, recorded) =>
        for {
          bounds <- recorded
          least <- Option(bounds.getMin_value) if least.length == 8
          greatest <- Option(bounds.getMax_value) if greatest.length == 8
        } yield stats(time, ByteBuffer.wrap(least), ByteBuffer.wrap(greatest), rows.toLong)
      }
      val pages = found.takeWhile(_.isDefined).flatten.toVector
      when(pages.reduceOption(_ + _) == wholeStats(time))(pages)
    }

  /** A null time is an error, which no range would see. */
  private def wholeStats(time: StoredColumn): Option[PageStats] =
    Option(time.chunk.getStatistics)
      .filter(recorded => recorded.hasNonNullValue && (recorded.getNumNulls == 0 || !time.isOptional))
      .map { recorded =>
        val (least, greatest) = (ByteBuffer.wrap(recorded.getMinBytes), ByteBuffer.wrap(recorded.getMaxBytes))
        stats(time, least, greatest, time.chunk.getValueCount)
      }

  private def stats(time: StoredColumn, min: ByteBuffer, max: ByteBuffer, rows: Long): PageStats = {
    def value(bytes: ByteBuffer) = bytes.duplicate.order(ByteOrder.LITTLE_ENDIAN).getLong * time.scale
    require(value(min) <= value(max))
    PageStats(value(min), value(max), rows)
  }

  private def arrowBytes(reader: ParquetFileReader, block: BlockMetaData, column: StoredColumn): Long = {
    val chunk = column.chunk
    def fromDictionary = {
      val dictionaries: DictionaryPageReadStore = reader.getDictionaryReader(block)
      val descriptor = reader.getFileMetaData.getSchema.getColumnDescription(chunk.getPath.toArray)
      Option(dictionaries.readDictionaryPage(descriptor)).filter(_.getDictionarySize > 0).fold(0L) { page =>
        page.getUncompressedSize.toLong * chunk.getValueCount / page.getDictionarySize
      }
    }
    column.width.map(_ * chunk.getValueCount).getOrElse {
      val offsets = 4 * chunk.getValueCount
      Shim.unencodedBytes(chunk).fold(chunk.getTotalUncompressedSize.max(fromDictionary).max(offsets))(_ + offsets)
    }
  }
}
