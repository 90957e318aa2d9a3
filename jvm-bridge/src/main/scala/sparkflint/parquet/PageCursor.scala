package sparkflint.parquet

import java.io.IOException
import java.nio.{ByteBuffer, ByteOrder}

import org.apache.parquet.bytes.BytesInput
import org.apache.parquet.column.{ColumnDescriptor, Encoding}
import org.apache.parquet.column.page.{DataPage, DataPageV1, DataPageV2, PageReader}
import org.apache.parquet.schema.PrimitiveType
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName

/**
 * Walks the decompressed pages of one flat column, and tells where each row's value is.
 */
private[parquet] final class PageCursor(pages: PageReader, column: ColumnDescriptor) {
  private val isOptional = column.getMaxDefinitionLevel > 0

  val stored: PrimitiveType = column.getPrimitiveType

  /** The dictionary's plain values and their number. */
  lazy val dictionary: Option[(ByteBuffer, Int)] =
    Option(pages.readDictionaryPage()).map(page => (PageCursor.toHeapBuffer(page.getBytes), page.getDictionarySize))

  /** The page's rows are [first, first + rows) of the row group. */
  var first = 0L
  var rows = 0
  /** For each row 1, or 0 for a null; meaningful only with `hasNull`. */
  var levels = new Array[Int](0)
  var hasNull = false
  /** How many rows are not null. */
  var present = 0
  /** For each of those its entry in the dictionary, or a boolean's 0 or 1; meaningful only with `isCoded`. */
  var ids = new Array[Int](0)
  var isCoded = false
  /** Otherwise the plain values of those rows. */
  var plain: ByteBuffer = _

  /** Moves on to the page that holds a row. False if it is there already. */
  def advanceTo(row: Long): Boolean = {
    val mustMove = row >= first + rows
    if (mustMove) {
      Some(pages).collect { case skipping: ChunkPages => skipping }.foreach(_.skipTo(row))
      var page = nextPage()
      while (row >= first + rows) page = nextPage()
      open(page)
    }
    mustMove
  }

  private def nextPage(): DataPage = {
    val page = Option(pages.readPage()).getOrElse(throw new IOException("A column ends before its row group"))
    first = page.getFirstRowIndex.orElse(first + rows)
    rows = page.getValueCount
    page
  }

  private def open(page: DataPage): Unit = {
    val (levelBytes, values, encoding) = page match {
      case old: DataPageV1 if isOptional && old.getDlEncoding != Encoding.RLE =>
        val bytes = PageCursor.toHeapBuffer(old.getBytes)
        (OtherEncodings.takeLevels(bytes, old.getDlEncoding, column, rows), bytes, old.getValueEncoding)
      case old: DataPageV1 =>
        val bytes = PageCursor.toHeapBuffer(old.getBytes)
        val length = if (isOptional) bytes.getInt else 0
        val levelRuns = bytes.slice().limit(length)
        (levelRuns, bytes.position(bytes.position() + length), old.getValueEncoding)
      case other =>
        val recent = other.asInstanceOf[DataPageV2]
        (
          PageCursor.toHeapBuffer(recent.getDefinitionLevels),
          PageCursor.toHeapBuffer(recent.getData),
          recent.getDataEncoding)
    }
    if (levels.length < rows) {
      levels = new Array[Int](rows)
      ids = new Array[Int](rows)
    }
    hasNull = isOptional && rows > 0 && !RunLengths.areAllOnes(levelBytes, rows)
    present = rows
    if (hasNull) {
      RunLengths.decode(levelBytes, 1, levels, rows)
      present = java.util.Arrays.stream(levels, 0, rows).sum
    }
    if (stored.getPrimitiveTypeName == PrimitiveTypeName.BOOLEAN) openBooleans(values, encoding)
    else openValues(values, encoding)
  }

  private def openBooleans(values: ByteBuffer, encoding: Encoding): Unit = {
    isCoded = true
    if (present > 0) encoding match {
      case Encoding.PLAIN => RunLengths.unpack(values, 1, ids, 0, present)
      case Encoding.RLE =>
        val length = values.getInt
        RunLengths.decode(values.slice().limit(length), 1, ids, present)
      case other => throw new IOException(s"A page of booleans has the encoding $other")
    }
  }

  private def openValues(values: ByteBuffer, encoding: Encoding): Unit = {
    isCoded = encoding.usesDictionary
    plain =
      if (isCoded || encoding == Encoding.PLAIN) values else OtherEncodings.asPlain(values, encoding, column, present)
    if (isCoded && present > 0) {
      val width = values.get.toInt
      // Ids of no bits need no run to tell them.
      if (width == 0) java.util.Arrays.fill(ids, 0, present, 0) else RunLengths.decode(values, width, ids, present)
      checkIds(width, present)
    }
  }

  /** A damaged page may have an id that its dictionary lacks, which a decoder would turn into some other value. */
  private def checkIds(width: Int, count: Int): Unit = {
    val last = dictionary.fold(0)(_._2) - 1
    if ((1L << width) - 1 > last) {
      val checked = ids
      // With no branch, the JIT does many at once. The sign ends up set if any id is below 0 or above the last.
      var signs = 0
      var index = 0
      while (index < count) {
        signs |= checked(index) | (last - checked(index))
        index += 1
      }
      if (signs < 0) throw new IOException("A page has an id that its dictionary lacks")
    }
  }
}

private object PageCursor {
  /** On the heap, so that the decoders can address it. */
  def toHeapBuffer(input: BytesInput): ByteBuffer = {
    val stream = input.toInputStream
    val whole = if (stream.available == 0) ByteBuffer.allocate(0) else stream.slice(stream.available)
    (if (whole.hasArray) whole.slice else ByteBuffer.allocate(whole.remaining).put(whole).flip)
      .order(ByteOrder.LITTLE_ENDIAN)
  }
}
