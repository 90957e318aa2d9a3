package sparkflint.arrow

import org.apache.spark.sql.types._

import sparkflint.testing.{ArrowStreams, BridgeSuite, Values}

/** Arrow's own writer makes the bytes, and `HeapColumnVector` must give the values back. */
class BatchDecoderSuite extends BridgeSuite {
  private val AllTypes = Values.AtomicTypes ++ Values.NestedTypes

  private def checkRoundTrip(types: Seq[DataType], count: Int, nullShare: Double): Unit = {
    val rows = Values.rows(types, count, nullShare, random)
    val batch = BatchDecoder.decode(types, ArrowStreams.write(types, rows))
    assertSameRows(ArrowStreams.showBatch(batch, types), rows.map(Values.showRow(_, types)))
    for (index <- types.indices) {
      val nulls = rows.count(_.isNullAt(index))
      assert((batch.column(index).numNulls, batch.column(index).hasNull) == ((nulls, nulls > 0)))
    }
  }

  for (dataType <- AllTypes) test(s"a column of ${dataType.catalogString}") {
    for (count <- Seq(0, 1, 8, 9, 200); nullShare <- Seq(0, 0.3, 1)) {
      withClue(s"$count rows, $nullShare null: ")(checkRoundTrip(Seq(dataType), count, nullShare))
    }
  }

  test("columns of all types side by side, in any order") {
    for (_ <- 1 to 5) checkRoundTrip(random.shuffle(AllTypes), 50, 0.2)
  }

  test("a batch can still be read after it is closed and later ones have come") {
    val types = Seq(LongType, StringType)
    val written = Seq.fill(5)(Values.rows(types, 100, 0.2, random))
    val batches = written.map { rows =>
      val batch = BatchDecoder.decode(types, ArrowStreams.write(types, rows))
      batch.close()
      batch
    }
    assertSameRows(batches.flatMap(ArrowStreams.showBatch(_, types)), written.flatten.map(Values.showRow(_, types)))
  }

  test("refuses bytes that are cut short") {
    for (dataType <- Seq(LongType, BooleanType, StringType, DecimalType(38, 10), ArrayType(DoubleType))) {
      val bytes = ArrowStreams.write(Seq(dataType), Values.rows(Seq(dataType), 100, 0.2, random))
      // The last seven bytes may be padding.
      for (length <- 0 until bytes.length - 7) withClue(s"$dataType, $length of ${bytes.length} bytes: ") {
        intercept[Exception](BatchDecoder.decode(Seq(dataType), bytes.take(length)))
      }
    }
  }

  test("refuses a column whose values are narrower than their type") {
    val bytes = ArrowStreams.write(Seq(IntegerType, LongType), Values.rows(Seq(IntegerType, LongType), 100, 0, random))
    intercept[IllegalArgumentException](BatchDecoder.decode(Seq(LongType, LongType), bytes))
  }
}
