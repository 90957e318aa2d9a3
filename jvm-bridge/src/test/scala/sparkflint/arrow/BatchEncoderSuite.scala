package sparkflint.arrow

import scala.util.Using

import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.types._

import sparkflint.testing.{ArrowStreams, BridgeSuite, Values}

/** Arrow's own reader must find the values in what the encoder writes. */
class BatchEncoderSuite extends BridgeSuite {
  /** Some are copied in bulk and some a value at a time, in turn. */
  private val MixedTypes = Seq(TimestampType, BooleanType, StringType, DecimalType(20, 2), DoubleType, BinaryType)
  private val Megabyte = 1 << 20

  private def encode(types: Seq[DataType])(batches: BatchEncoder => Iterator[EncodedBatch]): Seq[Array[Byte]] =
    Using.resource(new BatchEncoder(types))(batches(_).map(_.bytes(types.indices)).toVector)

  private def assertHold(batches: Seq[Array[Byte]], types: Seq[DataType], rows: Seq[InternalRow]): Unit =
    assertSameRows(batches.flatMap(ArrowStreams.read(types, _)), rows.map(Values.showRow(_, types)))

  test("rows of every type") {
    val types = Values.AtomicTypes ++ Values.NestedTypes
    for (nullShare <- Seq(0, 0.3, 1)) {
      val rows = Values.rows(types, 100, nullShare, random)
      assertHold(encode(types)(_.fromRows(rows.iterator)), types, rows)
    }
  }

  test("columnar batches of any size, with and without nulls, are joined") {
    val pieces = Seq.fill(30)(Values.rows(MixedTypes, pick(Seq(0, 1, 7, 64, 333)), pick(Seq(0, 0.3, 1)), random))
    val batches = encode(MixedTypes)(_.fromColumns(pieces.iterator.map(SparkColumns.batch(MixedTypes, _))))
    assert(batches.size == 1)
    assertHold(batches, MixedTypes, pieces.flatten)
  }

  test("a long input is cut into batches of about 2 MB, and nothing of one shows in the next") {
    val rows = Values.rows(MixedTypes, 60000, 0.2, random)
    val columnar = rows.grouped(4096).map(SparkColumns.batch(MixedTypes, _))
    for (batches <- Seq(encode(MixedTypes)(_.fromRows(rows.iterator)), encode(MixedTypes)(_.fromColumns(columnar)))) {
      assert(batches.size > 1)
      assert(batches.init.map(_.length / Megabyte).toSet == Set(2))
      assertHold(batches, MixedTypes, rows)
    }
  }

  test("very large rows do not make one huge batch") {
    val rows = Seq.fill(12)(InternalRow(new Array[Byte](Megabyte)))
    assert(encode(Seq(BinaryType))(_.fromRows(rows.iterator)).map(_.length).max < 5 * Megabyte)
  }

  test("no rows give no batch") {
    assert(encode(MixedTypes)(_.fromRows(Iterator.empty)).isEmpty)
    assert(encode(MixedTypes)(_.fromColumns(Iterator(SparkColumns.batch(MixedTypes, Nil)))).isEmpty)
  }

  test("a batch gives any of its columns, in any order, or only its number of rows") {
    val rows = Values.rows(MixedTypes, 20, 0.2, random)
    Using.resource(new BatchEncoder(MixedTypes)) { encoder =>
      val batch = encoder.fromRows(rows.iterator).next()
      for (columns <- Seq(Seq(4, 2), Seq(0), Nil)) {
        val chosen = rows.map(row => InternalRow.fromSeq(columns.map(row.toSeq(MixedTypes))))
        assertHold(Seq(batch.bytes(columns)), columns.map(MixedTypes), chosen)
      }
    }
  }

  test("frees its memory after its input has failed, and may be closed twice") {
    val encoder = new BatchEncoder(MixedTypes)
    val failing = Values.rows(MixedTypes, 10, 0, random).iterator ++ Iterator.fill(1)(throw new ArithmeticException)
    intercept[ArithmeticException](encoder.fromRows(failing).next())
    assert(ArrowMemory.allocatedBytes > 0)
    encoder.close()
    encoder.close()
  }
}
