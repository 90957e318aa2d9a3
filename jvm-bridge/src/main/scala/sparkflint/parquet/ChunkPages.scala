package sparkflint.parquet

import java.io.IOException

import com.github.luben.zstd.Zstd
import org.apache.parquet.bytes.BytesInput
import org.apache.parquet.column.Encoding
import org.apache.parquet.column.page.{DataPage, DataPageV1, DataPageV2, DictionaryPage, PageReader}
import org.apache.parquet.format.{PageHeader, PageType, Statistics, Util, Encoding => StoredEncoding}
import org.apache.parquet.hadoop.metadata.{ColumnChunkMetaData, CompressionCodecName}
import org.xerial.snappy.Snappy

import sparkflint.shim.Backports.when

/**
 * The pages of one flat column chunk, found by their headers. A page that is passed over is not read, which
 * parquet-mr can do only where the file has a page index. A page is valid until the next is read.
 */
private[parquet] final class ChunkPages(window: FileWindow, chunk: ColumnChunkMetaData) extends PageReader {
  import ChunkPages._

  private val start = chunk.getStartingPos
  private val ahead = dataPages().buffered
  private var spare = Array.emptyByteArray

  override def getTotalValueCount: Long = chunk.getValueCount

  override def readDictionaryPage(): DictionaryPage = {
    val page = pageAt(start, 0)
    when(page.header.getType == PageType.DICTIONARY_PAGE) {
      val header = page.header.getDictionary_page_header
      val bytes = unpack(page, 0, chunk.getCodec, Array.emptyByteArray)
      new DictionaryPage(BytesInput.from(bytes), header.getNum_values, encoding(header.getEncoding))
    }.orNull
  }

  /** Passes over the pages that end before this row. */
  def skipTo(row: Long): Unit = while (ahead.hasNext && ahead.head.firstRow + ahead.head.rows <= row) ahead.next()

  override def readPage(): DataPage = when(ahead.hasNext)(ahead.next()).map { page =>
    if (page.header.getType == PageType.DATA_PAGE) openV1(page) else openV2(page)
  }.orNull

  /** The rows of each data page, with the statistics in its header. */
  def statistics: Iterator[(Int, Option[Statistics])] = dataPages().map { page =>
    val header = page.header
    val ofOld = Option(header.getData_page_header).map(_.getStatistics)
    (page.rows, Option(ofOld.getOrElse(header.getData_page_header_v2.getStatistics)))
  }

  private def dataPages(): Iterator[Page] = new Iterator[Page] {
    private var position = start
    private var row = 0L

    override def hasNext: Boolean = row < chunk.getValueCount

    override def next(): Page = {
      val page = pageAt(position, row)
      position = page.body + page.header.getCompressed_page_size
      row += page.rows
      page
    }
  }.filter(_.rows > 0)

  private def pageAt(position: Long, firstRow: Long): Page = {
    val stream = new window.Stream(position)
    val header = Util.readPageHeader(stream)
    val page = Page(header, stream.position, firstRow)
    if (header.getCompressed_page_size < 0 || page.rows < 0) throw new IOException("A page has a negative size")
    page
  }

  private def openV1(page: Page): DataPage = {
    val header = page.header.getData_page_header
    val size = page.header.getUncompressed_page_size
    spare = unpack(page, 0, chunk.getCodec, spare)
    new DataPageV1(
      BytesInput.from(spare, 0, size),
      page.rows,
      size,
      page.firstRow,
      page.rows,
      null,
      encoding(header.getRepetition_level_encoding),
      encoding(header.getDefinition_level_encoding),
      encoding(header.getEncoding))
  }

  /** Its levels come first, and are never compressed. */
  private def openV2(page: Page): DataPage = {
    val header = page.header.getData_page_header_v2
    val repetitions = header.getRepetition_levels_byte_length
    val levels = repetitions + header.getDefinition_levels_byte_length
    val isCompressed = !header.isSetIs_compressed || header.isIs_compressed
    spare = unpack(page, levels, if (isCompressed) chunk.getCodec else CompressionCodecName.UNCOMPRESSED, spare)
    DataPageV2.uncompressed(
      page.rows,
      header.getNum_nulls,
      page.rows,
      page.firstRow,
      BytesInput.empty,
      BytesInput.from(spare, repetitions, levels - repetitions),
      encoding(header.getEncoding),
      BytesInput.from(spare, levels, page.header.getUncompressed_page_size - levels),
      null)
  }

  /** The page's bytes, in `reused` if it has room. The first `plain` of them are not compressed. */
  private def unpack(page: Page, plain: Int, codec: CompressionCodecName, reused: Array[Byte]): Array[Byte] = {
    val (stored, size) = (page.header.getCompressed_page_size - plain, page.header.getUncompressed_page_size - plain)
    if (plain < 0 || stored < 0 || size < 0) throw new IOException("A page has a negative size")
    val at = window.load(page.body, plain + stored) + plain
    val (in, out) = (window.bytes, if (reused.length >= plain + size) reused else new Array[Byte](plain + size))
    System.arraycopy(in, at - plain, out, 0, plain)
    val isWhole = size == 0 || (codec match {
      // Snappy does not check that the target has room.
      case CompressionCodecName.SNAPPY =>
        Snappy.uncompressedLength(in, at, stored) == size && Snappy.uncompress(in, at, stored, out, plain) == size
      case CompressionCodecName.ZSTD => Zstd.decompressByteArray(out, plain, size, in, at, stored) == size
      case _ =>
        System.arraycopy(in, at, out, plain, stored.min(size))
        stored == size
    })
    if (!isWhole) throw new IOException("A page has another size than its header says")
    out
  }
}

private[parquet] object ChunkPages {
  private val Codecs = Set(CompressionCodecName.UNCOMPRESSED, CompressionCodecName.SNAPPY, CompressionCodecName.ZSTD)

  def canRead(chunk: ColumnChunkMetaData): Boolean = !chunk.isEncrypted && Codecs(chunk.getCodec)

  /** `body` is the position in the file that follows the header. */
  private final case class Page(header: PageHeader, body: Long, firstRow: Long) {
    def rows: Int = header.getType match {
      case PageType.DATA_PAGE => header.getData_page_header.getNum_values
      case PageType.DATA_PAGE_V2 => header.getData_page_header_v2.getNum_values
      case _ => 0
    }
  }

  private def encoding(stored: StoredEncoding): Encoding = Encoding.valueOf(stored.name)
}
