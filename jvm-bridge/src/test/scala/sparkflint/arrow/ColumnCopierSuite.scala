package sparkflint.arrow

import scala.util.Using

import org.apache.arrow.memory.RootAllocator
import org.apache.arrow.vector.VectorSchemaRoot
import org.apache.parquet.column.{Dictionary, Encoding}
import org.apache.parquet.io.api.Binary
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.execution.datasources.parquet.ParquetDictionary
import org.apache.spark.sql.execution.vectorized._
import org.apache.spark.sql.types._
import org.apache.spark.sql.vectorized.ColumnVector
import org.apache.spark.unsafe.types.UTF8String

import sparkflint.testing.{ArrowStreams, BridgeSuite, Values}

class ColumnCopierSuite extends BridgeSuite {
  private val CopiedTypes =
    Seq(IntegerType, DateType, LongType, TimestampType, TimestampNTZType, FloatType, DoubleType, StringType)

  /** A column of Spark's, and the values that it holds. */
  private type Piece = (ColumnVector, Seq[Any])

  /** A Parquet dictionary that counts how often it is asked for an entry. */
  private final class Entries(val values: Seq[Any]) extends Dictionary(Encoding.PLAIN) {
    var lookUps = 0
    private def entry[T](id: Int): T = {
      lookUps += 1
      values(id).asInstanceOf[T]
    }
    override def getMaxId: Int = values.size - 1
    override def decodeToInt(id: Int): Int = entry[Int](id)
    override def decodeToLong(id: Int): Long = entry[Long](id)
    override def decodeToFloat(id: Int): Float = entry[Float](id)
    override def decodeToDouble(id: Int): Double = entry[Double](id)
    override def decodeToBinary(id: Int): Binary = Binary.fromConstantByteArray(entry[UTF8String](id).getBytes)
  }

  private def newEntries(dataType: DataType) = new Entries(Vector.fill(30)(Values.value(dataType, random)))

  private def plain(dataType: DataType, count: Int, nullShare: Double): Piece = {
    val values = Vector.fill(count)(Values.nullable(dataType, nullShare, random))
    val column =
      if (random.nextBoolean()) new OnHeapColumnVector(count, dataType) else new OffHeapColumnVector(count, dataType)
    (SparkColumns.fill(column, values), values)
  }

  private def coded(dataType: DataType, count: Int, nullShare: Double, entries: Entries): Piece = {
    val column = new OnHeapColumnVector(count, dataType)
    column.setDictionary(new ParquetDictionary(entries, false))
    val ids = column.reserveDictionaryIds(count)
    val values = Vector.tabulate(count) { row =>
      val isNull = random.nextDouble() < nullShare
      // Spark leaves anything in the id of a null.
      ids.putInt(row, if (isNull) Int.MaxValue else random.nextInt(entries.values.size))
      if (isNull) column.putNull(row)
      if (isNull) null else entries.values(ids.getInt(row))
    }
    (column, values)
  }

  private def constant(dataType: DataType, count: Int, nullShare: Double): Piece = {
    val (column, value) = (new ConstantColumnVector(count, dataType), Values.nullable(dataType, nullShare, random))
    ColumnVectorUtils.populate(column, InternalRow(value), 0)
    (column, Seq.fill(count)(value))
  }

  /** The vector starts small, so that it must grow. */
  private def checkAppends(dataType: DataType, pieces: Seq[Piece]): Unit = Using.Manager { use =>
    val vector = use(VectorSchemaRoot.create(ArrowFields.schemaOf(Seq(dataType)), use(new RootAllocator))).getVector(0)
    vector.setInitialCapacity(4)
    vector.allocateNew()
    val copier = ColumnCopier(dataType, vector).get
    val starts = pieces.scanLeft(0)(_ + _._2.size)
    for (((column, values), at) <- pieces.zip(starts)) copier.append(use(column), values.size, at)
    assertSameRows(ArrowStreams.showVector(vector, starts.last), pieces.flatMap(_._2).map(Values.show))
  }.get

  for (dataType <- CopiedTypes) test(s"appends plain, coded and constant columns of ${dataType.typeName}") {
    val dictionaries = Seq.fill(2)(newEntries(dataType))
    val pieces = Seq.fill(80) {
      val (count, nullShare) = (pick(Seq(0, 1, 3, 8, 15, 16, 17, 500)), pick(Seq(0, 0, 0.3, 1)))
      random.nextInt(3) match {
        case 0 => plain(dataType, count, nullShare)
        case 1 => coded(dataType, count, nullShare, pick(dictionaries))
        case _ => constant(dataType, count, nullShare)
      }
    }
    checkAppends(dataType, pieces)
  }

  test("decodes a dictionary of longs, doubles or text once, and not for each row") {
    for (dataType <- Seq(LongType, DoubleType, StringType)) {
      val entries = newEntries(dataType)
      checkAppends(dataType, Seq.fill(3)(coded(dataType, 500, 0, entries)))
      assert(entries.lookUps == entries.values.size, dataType)
    }
  }
}
