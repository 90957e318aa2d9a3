package sparkflint.parquet

import java.nio.{ByteBuffer, ByteOrder}

import scala.jdk.CollectionConverters._
import scala.util.{Try, Using}

import org.apache.hadoop.conf.Configuration
import org.apache.parquet.HadoopReadOptions
import org.apache.parquet.column.page.DictionaryPageReadStore
import org.apache.parquet.hadoop.ParquetFileReader
import org.apache.parquet.hadoop.metadata.BlockMetaData
import org.apache.parquet.hadoop.util.HadoopInputFile
import org.apache.spark.sql.execution.datasources.PartitionedFile
import org.apache.spark.sql.types.StructField

/** Rows that can be read apart from the others, with the least and the greatest of their times as Spark reads them. */
final case class PageStats(min: Long, max: Long, rows: Long) {
  def +(other: PageStats): PageStats = PageStats(math.min(min, other.min), math.max(max, other.max), rows + other.rows)
  def meets(span: (Long, Long)): Boolean = min <= span._2 && max >= span._1
}

/** `index` is its place in its split, and `bytes` its size in Arrow. */
final case class RowGroup(index: Int, bytes: Long, zones: Seq[PageStats]) {
  def whole: PageStats = zones.reduce(_ + _)

  /** The driver reads a task's result without a session's jars, so none of our classes may be in it. */
  def toNumbers: Array[Long] = Array(index.toLong, bytes) ++ zones.flatMap(zone => Seq(zone.min, zone.max, zone.rows))
}

object RowGroup {
  def fromNumbers(numbers: Array[Long]): RowGroup =
    RowGroup(
      numbers(0).toInt,
      numbers(1),
      numbers.drop(2).grouped(3).map(own => PageStats(own(0), own(1), own(2))).toVector)
}

/** The row groups of a split, and the fingerprint of its file's footer. */
private[parquet] final case class SplitSurvey(fingerprint: Long, groups: Seq[RowGroup])

/** What Parquet's footers and page indexes say of a split. */
private[parquet] object RowGroups {
  def open(split: PartitionedFile, conf: Configuration): ParquetFileReader = {
    val options = HadoopReadOptions.builder(conf, split.toPath).withRange(split.start, split.start + split.length)
    ParquetFileReader.open(HadoopInputFile.fromPath(split.toPath, conf), options.build())
  }

  /**
   * None unless we can read every field, and the statistics of the first, the time, account for every row. What is
   * wrong with a file is for Spark's own scan to report. Pages are joined into zones of about `zoneBytes`, which bounds
   * what the driver holds.
   */
  def of(split: PartitionedFile, conf: Configuration, fields: Seq[StructField], zoneBytes: Long): Option[SplitSurvey] =
    Try(Using.resource(open(split, conf)) { reader =>
      val blocks = reader.getRowGroups.asScala.toSeq.zipWithIndex
      val groups = for ((block, index) <- blocks if block.getRowCount > 0) yield {
        val columns = fields.map(StoredColumn.find(block, _).get)
        val bytes = columns.map(arrowBytes(reader, block, _)).sum
        val pages = pageZones(reader, columns.head).getOrElse(Seq(wholeZone(columns.head).get))
        val joined = pages.grouped((pages.size * zoneBytes / bytes).min(pages.size.toLong).max(1L).toInt)
        RowGroup(index, bytes, joined.map(_.reduce(_ + _)).toSeq)
      }
      SplitSurvey(ParquetFooter.of(reader.getFooter).fingerprint, groups)
    }).toOption

  /** A zone for each page, where the file has indexes. */
  def pageZones(reader: ParquetFileReader, time: StoredColumn): Option[Seq[PageStats]] = for {
    whole <- wholeZone(time)
    bounds <- Option(reader.readColumnIndex(time.chunk))
    offsets <- Option(reader.readOffsetIndex(time.chunk))
  } yield bounds.getMinValues.asScala
    .lazyZip(bounds.getMaxValues.asScala)
    .lazyZip(0 until offsets.getPageCount)
    .map { (min, max, page) =>
      zone(time, min, max, offsets.getLastRowIndex(page, whole.rows) + 1 - offsets.getFirstRowIndex(page))
    }
    .toIndexedSeq

  /** A null time is an error, which no range would see. */
  private def wholeZone(time: StoredColumn): Option[PageStats] =
    Option(time.chunk.getStatistics)
      .filter(own => own.hasNonNullValue && (own.getNumNulls == 0 || !time.isOptional))
      .map(own =>
        zone(time, ByteBuffer.wrap(own.getMinBytes), ByteBuffer.wrap(own.getMaxBytes), time.chunk.getValueCount))

  private def zone(time: StoredColumn, min: ByteBuffer, max: ByteBuffer, rows: Long): PageStats = {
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
      val recorded = Option(chunk.getSizeStatistics).map(_.getUnencodedByteArrayDataBytes).filter(_.isPresent)
      val offsets = 4 * chunk.getValueCount
      recorded.fold(chunk.getTotalUncompressedSize.max(fromDictionary).max(offsets))(_.get + offsets)
    }
  }
}
