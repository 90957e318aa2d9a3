package sparkflint.testing

import java.math.{BigDecimal => JavaDecimal}
import java.util.HexFormat

import scala.util.Random

import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters
import org.apache.spark.sql.catalyst.util.{ArrayBasedMapData, ArrayData, GenericArrayData, MapData}
import org.apache.spark.sql.types._
import org.apache.spark.unsafe.types.{CalendarInterval, UTF8String, VariantVal}

/** Random values in Catalyst's form, and a text for each by which they are compared. */
object Values {
  val AtomicTypes: Seq[DataType] =
    Seq(BooleanType, ByteType, ShortType, IntegerType, LongType, FloatType, DoubleType, StringType, BinaryType) ++
      Seq(DecimalType(9, 2), DecimalType(18, 0), DecimalType(19, 4), DecimalType(38, 10), NullType, VariantType) ++
      Seq(DateType, TimestampType, TimestampNTZType) ++
      Seq(YearMonthIntervalType(), DayTimeIntervalType(), CalendarIntervalType)

  val NestedTypes: Seq[DataType] = Seq(
    "array<double>",
    "array<array<string>>",
    "map<string, bigint>",
    "struct<a: boolean, b: string, c: decimal(30, 3)>",
    "array<struct<a: int, b: map<int, array<binary>>>>").map(DataType.fromDDL)

  private val Letters = "abcdefghé€"
  private val OddDoubles = Seq(Double.NaN, -0.0, Double.NegativeInfinity, Double.MinPositiveValue, Double.MaxValue)

  def rows(types: Seq[DataType], count: Int, nullShare: Double, random: Random): Seq[InternalRow] =
    Vector.fill(count)(InternalRow.fromSeq(types.map(nullable(_, nullShare, random))))

  def nullable(dataType: DataType, nullShare: Double, random: Random): Any =
    if (random.nextDouble() < nullShare) null else value(dataType, random)

  def value(dataType: DataType, random: Random): Any = {
    def inner(innerType: DataType) = nullable(innerType, 0.2, random)
    def double = if (random.nextInt(10) == 0) OddDoubles(random.nextInt(OddDoubles.size)) else random.nextGaussian()
    // Values of up to eight bytes are copied in another way than longer ones.
    def length = random.nextInt(if (random.nextInt(10) == 0) 200 else 12)
    dataType match {
      case NullType => null
      case BooleanType => random.nextBoolean()
      case ByteType => random.nextInt().toByte
      case ShortType => random.nextInt().toShort
      case IntegerType | DateType | _: YearMonthIntervalType => random.nextInt()
      case LongType | TimestampType | TimestampNTZType | _: DayTimeIntervalType => random.nextLong()
      case FloatType => double.toFloat
      case DoubleType => double
      case StringType => UTF8String.fromString(Seq.fill(length)(Letters(random.nextInt(Letters.length))).mkString)
      case BinaryType => random.nextBytes(length)
      case VariantType => new VariantVal(random.nextBytes(length), random.nextBytes(length))
      case CalendarIntervalType => new CalendarInterval(random.nextInt(), random.nextInt(), random.nextInt().toLong)
      case decimal: DecimalType =>
        val digits = BigInt(128, random) % BigInt(10).pow(decimal.precision) * (if (random.nextBoolean()) 1 else -1)
        Decimal(new JavaDecimal(digits.bigInteger, decimal.scale), decimal.precision, decimal.scale)
      case array: ArrayType => new GenericArrayData(Seq.fill(random.nextInt(4))(inner(array.elementType)))
      case struct: StructType => InternalRow.fromSeq(struct.map(field => inner(field.dataType)))
      case map: MapType =>
        val keys = Array.fill(random.nextInt(4))(value(map.keyType, random))
        ArrayBasedMapData(keys, keys.map(_ => inner(map.valueType)))
      case other => throw new IllegalArgumentException(s"There are no random values of $other")
    }
  }

  /** For an atomic value. Unlike `==`, its text tells -0 from 0 and finds NaN equal to itself. */
  def show(value: Any): String = value match {
    case bytes: Array[Byte] => s"x${HexFormat.of.formatHex(bytes)}"
    case text: UTF8String => show(text.getBytes)
    case variant: VariantVal => s"${show(variant.getValue)}/${show(variant.getMetadata)}"
    case other => String.valueOf(other)
  }

  def showRow(row: SpecializedGetters, types: Seq[DataType]): String =
    types.zipWithIndex.map { case (dataType, ordinal) => showField(row, ordinal, dataType) }.mkString("(", ", ", ")")

  def showField(row: SpecializedGetters, ordinal: Int, dataType: DataType): String = {
    def showArray(array: ArrayData, elementType: DataType) = showRow(array, Seq.fill(array.numElements())(elementType))
    (InternalRow.getAccessor(dataType)(row, ordinal), dataType) match {
      case (array: ArrayData, arrayType: ArrayType) => showArray(array, arrayType.elementType)
      case (struct: InternalRow, structType: StructType) => showRow(struct, structType.map(_.dataType))
      case (map: MapData, mapType: MapType) =>
        s"${showArray(map.keyArray(), mapType.keyType)} -> ${showArray(map.valueArray(), mapType.valueType)}"
      case (atom, _) => show(atom)
    }
  }
}
