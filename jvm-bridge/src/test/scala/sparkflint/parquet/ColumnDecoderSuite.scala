package sparkflint.parquet

import java.io.IOException

import scala.jdk.CollectionConverters._
import scala.util.Using

import org.apache.arrow.memory.RootAllocator
import org.apache.arrow.vector.{FieldVector, VarBinaryVector, VectorSchemaRoot}
import org.apache.parquet.column.ParquetProperties.WriterVersion
import org.apache.parquet.hadoop.ParquetFileReader
import org.apache.parquet.hadoop.metadata.{ColumnChunkMetaData, CompressionCodecName}
import org.apache.parquet.io.LocalInputFile
import org.apache.spark.sql.types._

import sparkflint.arrow.ArrowFields
import sparkflint.parquet.ParquetFiles.Writer
import sparkflint.testing.{ArrowStreams, BridgeSuite, Values}

/** parquet-mr writes random values, and the decoders must give them back. */
class ColumnDecoderSuite extends BridgeSuite {
  private val Rows = 1000
  private val LongestRead = 300
  private val StoredTypes: Seq[(DataType, String)] =
    Seq(
      IntegerType -> "int32",
      LongType -> "int64",
      FloatType -> "float",
      DoubleType -> "double",
      BinaryType -> "binary")

  /** Which rows are null. `None` is a required column, whose pages have no levels. */
  private val NullPatterns: Seq[(String, Option[Int => Boolean])] = Seq(
    "required" -> None,
    "no nulls" -> Some(_ => false),
    "nulls in some pages" -> Some(_ => random.nextInt(150) == 0),
    "many nulls" -> Some(_ => random.nextBoolean()),
    "whole pages of nulls" -> Some(row => row / 250 % 2 == 1),
    "only nulls" -> Some(_ => true))

  private def anyValues(dataType: DataType): Seq[Any] = Vector.fill(Rows)(Values.value(dataType, random))

  private def fewValues(dataType: DataType, distinct: Int): Seq[Any] = {
    val entries = anyValues(dataType).take(distinct)
    Vector.fill(Rows)(pick(entries))
  }

  /** Writes the values with each pattern of nulls, and gives `check` the values as written and their pages. */
  private def withPages(dataType: DataType, values: Seq[Any], configure: Writer => Writer)(
      check: (Seq[Any], PageCursor) => Unit): Seq[ColumnChunkMetaData] =
    withStoredPages(StoredTypes.toMap.apply(dataType), values, configure)(check)

  private def withStoredPages(
      stored: String,
      values: Seq[Any],
      configure: Writer => Writer,
      store: Any => Any = identity)(check: (Seq[Any], PageCursor) => Unit): Seq[ColumnChunkMetaData] = withFolder {
    folder =>
      for ((pattern, isNull) <- NullPatterns) yield withClue(s"$stored, $pattern: ") {
        val written = values.zipWithIndex.map { case (value, row) => if (isNull.exists(_(row))) null else value }
        val field = s"${if (isNull.isEmpty) "required" else "optional"} $stored x;"
        val file = folder.resolve("x.parquet")
        ParquetFiles.write(file, field, written.map(value => Seq(Option(value).map(store).orNull)))(configure)
        Using.resource(ParquetFileReader.open(new LocalInputFile(file))) { reader =>
          val column = reader.getFileMetaData.getSchema.getColumns.get(0)
          check(written, new PageCursor(reader.readNextRowGroup().getPageReader(column), column))
          reader.getRowGroups.get(0).getColumns.get(0)
        }
      }
  }

  /** Reads stretches of rows into one vector, as `SplitReader` does, and skips rows or whole pages between some. */
  private def checkReads(decoder: ColumnDecoder, dataType: DataType, expected: Seq[Any])(
      show: (FieldVector, Int) => Seq[String]): Unit = Using.Manager { use =>
    val vector = use(VectorSchemaRoot.create(ArrowFields.schemaOf(Seq(dataType)), use(new RootAllocator))).getVector(0)
    vector.setInitialCapacity(LongestRead)
    vector.allocateNew()
    var row = pick(Seq(0, 0, 5, 150))
    while (row < expected.size) {
      val count = math.min(1 + random.nextInt(pick(Seq(9, LongestRead))), expected.size - row)
      decoder.read(row.toLong, count, vector)
      withClue(s"from row $row: ")(
        assertSameRows(show(vector, count), expected.slice(row, row + count).map(Values.show)))
      row += count + pick(Seq(0, 0, 0, 1, 13, 230))
    }
  }.get

  /** Gives what the footers say of the columns, so that a test can tell that it met the encoding that it meant to. */
  private def checkEveryType(values: DataType => Seq[Any])(configure: Writer => Writer): Seq[ColumnChunkMetaData] =
    StoredTypes.flatMap { case (dataType, _) =>
      withPages(dataType, values(dataType), configure) { (written, pages) =>
        val decoder =
          if (dataType == BinaryType) new BytesDecoder(pages) else new FixedDecoder(pages, dataType.defaultSize, 1)
        checkReads(decoder, dataType, written)(ArrowStreams.showVector)
      }
    }

  private def encodings(chunks: Seq[ColumnChunkMetaData]): Set[String] =
    chunks.flatMap(_.getEncodingStats.getDataEncodings.asScala).map(_.name).toSet

  test("plain values") {
    assert(encodings(checkEveryType(anyValues)(_.withDictionaryEncoding(false))) == Set("PLAIN"))
  }

  test("the delta encodings, in pages of version 2") {
    val chunks = checkEveryType(anyValues)(_.withDictionaryEncoding(false).withWriterVersion(WriterVersion.PARQUET_2_0))
    assert(encodings(chunks) == Set("PLAIN", "DELTA_BINARY_PACKED", "DELTA_BYTE_ARRAY"))
  }

  test("split byte streams") {
    val chunks = checkEveryType(anyValues)(_.withDictionaryEncoding(false).withByteStreamSplitEncoding(true))
    assert(encodings(chunks).contains("BYTE_STREAM_SPLIT"))
  }

  for (version <- WriterVersion.values) {
    test(s"dictionaries, in compressed pages of $version") {
      // The ids of a single entry have no bits.
      for (distinct <- Seq(1, 20)) {
        val chunks = checkEveryType(fewValues(_, distinct)) {
          _.withWriterVersion(version).withCompressionCodec(CompressionCodecName.SNAPPY)
        }
        assert(chunks.count(_.hasDictionaryPage) >= 5 * StoredTypes.size)
      }
    }

    test(s"a dictionary that the writer gives up, in pages of $version") {
      val chunks = checkEveryType(dataType => fewValues(dataType, 3).take(400) ++ anyValues(dataType).drop(400)) {
        _.withWriterVersion(version).withDictionaryPageSize(800)
      }
      val mixed = chunks.map(_.getEncodingStats).filter(_.hasDictionaryEncodedPages)
      assert(mixed.count(_.hasNonDictionaryEncodedPages) >= 3 * StoredTypes.size)
    }

    test(s"text stays coded, in pages of $version") {
      withPages(BinaryType, fewValues(BinaryType, 20), _.withWriterVersion(version)) { (written, pages) =>
        Using.Manager { use =>
          val (decoder, entries) = (new CodeDecoder(pages), use(new VarBinaryVector("entries", use(new RootAllocator))))
          decoder.fillEntries(entries)
          checkReads(decoder, IntegerType, written) { (codes, count) =>
            ArrowStreams.showVector(codes, count).map(_.toIntOption.map(entries.getObject).orNull).map(Values.show)
          }
        }.get
      }
    }
  }

  for (version <- WriterVersion.values; isCoded <- Seq(false, true)) {
    val configure = (writer: Writer) => writer.withWriterVersion(version).withDictionaryEncoding(isCoded)
    def values(dataType: DataType) = if (isCoded) fewValues(dataType, 20) else anyValues(dataType)
    val where = s"in ${if (isCoded) "dictionaries" else "pages"} of $version"

    test(s"booleans, bytes and shorts $where") {
      withStoredPages("boolean", values(BooleanType).take(700) ++ Seq.fill(300)(true), configure) { (written, pages) =>
        checkReads(new BooleanDecoder(pages), BooleanType, written)(ArrowStreams.showVector)
      }
      for (dataType <- Seq(ByteType, ShortType)) withStoredPages("int32", values(dataType), configure) {
        (written, pages) =>
          checkReads(new FixedDecoder(pages, dataType.defaultSize, 1), dataType, written)(ArrowStreams.showVector)
      }
    }

    test(s"decimals of every width $where") {
      val inBytes = (1 to 16) ++ Seq(17, 32)
      val forms = inBytes.map(width => (s"fixed_len_byte_array($width)", width, bigEndian(width) _)) ++
        Seq(("int32", 4, (value: BigInt) => value.toInt), ("int64", 8, (value: BigInt) => value.toLong))
      for ((stored, width, store) <- forms) {
        val dataType = DecimalType((BigInt(2).pow(8 * width - 1).toString.length - 1).min(38), 0)
        val most = BigInt(10).pow(dataType.precision) - 1
        val edges = Seq(most, BigInt(0), BigInt(1), BigInt(2).pow(63), BigInt(2).pow(64)).filter(_ <= most)
        val decimals = values(dataType).map { value =>
          if (random.nextInt(4) == 0) Decimal(pick(edges) * pick(Seq(1, -1))) else value
        }
        withStoredPages(stored, decimals, configure, value => store(value.asInstanceOf[Decimal].toScalaBigInt)) {
          (written, pages) =>
            checkReads(new DecimalDecoder(pages, dataType.precision), dataType, written)(showDecimals)
        }
      }
    }
  }

  /** Arrow's own check of a vector refuses a value that uses all its digits. */
  private def showDecimals(vector: FieldVector, count: Int): Seq[String] =
    Vector.tabulate(count)(row => Values.show(vector.getObject(row)))

  private def bigEndian(width: Int)(value: BigInt): Any =
    Array.tabulate(width)(index => (value >> 8 * (width - 1 - index)).toByte)

  test("a decimal with more digits than its type is refused") {
    val tooLong =
      Seq((2, 2, BigInt(100)), (16, 12, BigInt(2).pow(64)), (16, 38, BigInt(10).pow(38)), (17, 38, BigInt(2).pow(128)))
    for ((width, precision, size) <- tooLong; value <- Seq(size, -size)) {
      withStoredPages(s"fixed_len_byte_array($width)", Seq.fill(Rows)(bigEndian(width)(value)), identity) {
        (written, pages) =>
          if (written.exists(_ != null)) intercept[IOException] {
            checkReads(new DecimalDecoder(pages, precision), DecimalType(precision, 0), written)(
              ArrowStreams.showVector)
          }
      }
    }
  }

  test("milliseconds become microseconds, whether plain or in a dictionary") {
    val millis = Vector.fill(Rows)(1700000000000L * (random.nextInt(5) - 2) + random.nextInt(4))
    for (isCoded <- Seq(false, true)) withPages(LongType, millis, _.withDictionaryEncoding(isCoded)) {
      (written, pages) =>
        val micros = written.map { case time: Long => time * 1000; case other => other }
        checkReads(new FixedDecoder(pages, 8, 1000), LongType, micros)(ArrowStreams.showVector)
    }
  }

  test("text that is much longer than its vector has room for") {
    val values = Vector.tabulate(Rows)(row => random.nextBytes(if (row % 97 == 0) 50000 else 3))
    withPages(BinaryType, values, _.withDictionaryEncoding(false)) { (written, pages) =>
      checkReads(new BytesDecoder(pages), BinaryType, written)(ArrowStreams.showVector)
    }
  }

  test("plain text is refused where codes were promised") {
    withPages(BinaryType, anyValues(BinaryType), _.withDictionaryEncoding(false)) { (written, pages) =>
      if (written.exists(_ != null)) {
        intercept[IOException](checkReads(new CodeDecoder(pages), IntegerType, written)(ArrowStreams.showVector))
      }
    }
  }
}
