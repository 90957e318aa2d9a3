package sparkflint.parquet

import java.io.IOException
import java.nio.ByteBuffer

import scala.annotation.nowarn
import scala.util.Using

import org.apache.arrow.memory.RootAllocator
import org.apache.arrow.vector.VectorSchemaRoot
import org.apache.parquet.bytes.{BytesInput, HeapByteBufferAllocator}
import org.apache.parquet.column.Encoding
import org.apache.parquet.column.page.{DataPage, DataPageV1, DictionaryPage, PageReader}
import org.apache.parquet.column.values.bitpacking.{ByteBitPackingValuesWriter, Packer}
import org.apache.parquet.column.values.plain.PlainValuesWriter
import org.apache.parquet.schema.MessageTypeParser
import org.apache.spark.sql.types.{BinaryType, DataType, IntegerType, LongType}

import sparkflint.arrow.ArrowFields
import sparkflint.testing.{ArrowStreams, BridgeSuite}

/** Pages that today's parquet-mr does not write: those of the oldest writers, and broken ones. */
class PageCursorSuite extends BridgeSuite {
  private def longs(values: Long*): BytesInput = {
    val writer = new PlainValuesWriter(64, 1 << 20, HeapByteBufferAllocator.getInstance)
    values.foreach(writer.writeLong)
    writer.getBytes
  }

  private def bytes(values: Int*): BytesInput = BytesInput.from(values.map(_.toByte).toArray)

  private def page(
      body: BytesInput,
      rows: Int,
      firstRow: Long = -1,
      levels: Encoding = Encoding.RLE,
      values: Encoding = Encoding.PLAIN): DataPage =
    new DataPageV1(body, rows, body.size.toInt, firstRow, rows, null, Encoding.RLE, levels, values)

  private def cursor(field: String, pages: Seq[DataPage], dictionary: DictionaryPage = null): PageCursor = {
    val rest = pages.iterator
    val reader = new PageReader {
      override def readDictionaryPage(): DictionaryPage = dictionary
      override def getTotalValueCount: Long = pages.map(_.getValueCount.toLong).sum
      override def readPage(): DataPage = rest.nextOption().orNull
    }
    new PageCursor(reader, MessageTypeParser.parseMessageType(s"message rows { $field x; }").getColumns.get(0))
  }

  private def read(decoder: ColumnDecoder, dataType: DataType, row: Long, count: Int): Seq[String] = Using.Manager {
    use =>
      val root = use(VectorSchemaRoot.create(ArrowFields.schemaOf(Seq(dataType)), use(new RootAllocator)))
      root.allocateNew()
      decoder.read(row, count, root.getVector(0))
      ArrowStreams.showVector(root.getVector(0), count)
  }.get

  private def readLongs(pages: PageCursor, row: Long, count: Int): Seq[String] =
    read(new FixedDecoder(pages, 8, 1), LongType, row, count)

  test("levels that are bit-packed without runs") {
    val values = Vector.fill(77)(Option.when(random.nextBoolean())(random.nextLong()))
    val levels = new ByteBitPackingValuesWriter(1, Packer.BIG_ENDIAN)
    values.foreach(value => levels.writeInteger(value.size))
    val body = BytesInput.concat(levels.getBytes, longs(values.flatten: _*))
    val pages = cursor("optional int64", Seq(page(body, 77, levels = Encoding.BIT_PACKED: @nowarn("cat=deprecation"))))
    assertSameRows(readLongs(pages, 0, 77), values.map(_.fold("null")(_.toString)))
  }

  test("a page that lies off the heap") {
    val body = ByteBuffer.allocateDirect(16).put(ParquetFiles.toArray(longs(7, -8))).flip
    assert(readLongs(cursor("required int64", Seq(page(BytesInput.from(body), 2))), 0, 2) == Seq("7", "-8"))
  }

  test("a page without rows is passed over") {
    val pages = Seq(page(longs(1), 1), page(longs(), 0), page(longs(2), 1))
    assert(readLongs(cursor("required int64", pages), 0, 2) == Seq("1", "2"))
  }

  test("ids of no bits need no run") {
    val dictionary = new DictionaryPage(longs(42), 1, Encoding.PLAIN)
    val pages = cursor("required int64", Seq(page(bytes(0), 3, values = Encoding.RLE_DICTIONARY)), dictionary)
    assert(readLongs(pages, 0, 3) == Seq("42", "42", "42"))
  }

  test("where pages were left out, rows keep their numbers, and those between are refused") {
    def pages = cursor("required int64", Seq(page(longs(1, 2), 2, firstRow = 0), page(longs(3, 4), 2, firstRow = 100)))
    assert(readLongs(pages, 101, 1) == Seq("4"))
    intercept[IOException](readLongs(pages, 1, 2))
  }

  test("refuses to read beyond the last page") {
    intercept[IOException](readLongs(cursor("required int64", Seq(page(longs(1, 2), 2))), 0, 3))
  }

  test("refuses a page with fewer values than rows") {
    intercept[IOException](readLongs(cursor("required int64", Seq(page(longs(1, 2), 3))), 0, 3))
  }

  test("refuses an id that is not in the dictionary") {
    // Ids of two bits: a run of three times the id 2.
    def coded = Seq(page(bytes(2, 3 << 1, 2), 3, values = Encoding.RLE_DICTIONARY))
    val numbers = new DictionaryPage(longs(10, 11), 2, Encoding.PLAIN)
    val texts = new DictionaryPage(bytes(1, 0, 0, 0, 'a', 1, 0, 0, 0, 'b'), 2, Encoding.PLAIN)
    intercept[IOException](readLongs(cursor("required int64", coded, numbers), 0, 3))
    intercept[IOException](read(new BytesDecoder(cursor("required binary", coded, texts)), BinaryType, 0, 3))
    intercept[IOException](read(new CodeDecoder(cursor("required binary", coded, texts)), IntegerType, 0, 3))
  }

  test("refuses text whose length is negative, or runs past its page") {
    for (body <- Seq(bytes(3, 0, 0, 0, 'a', 'b'), bytes(-1, -1, -1, -1, 'a'))) {
      intercept[IOException](read(new BytesDecoder(cursor("required binary", Seq(page(body, 1)))), BinaryType, 0, 1))
    }
  }
}
