package sparkflint.arrow

import scala.jdk.CollectionConverters._

import org.apache.arrow.vector.types.{DateUnit, FloatingPointPrecision, IntervalUnit, TimeUnit}
import org.apache.arrow.vector.types.pojo.{ArrowType, Field, FieldType, Schema}
import org.apache.spark.sql.types._

import sparkflint.common.FlintError
import sparkflint.shim.{RunningSpark, Shim}

/**
 * The Arrow form of Spark's types. Spark's own mapping is private, and changes its signature between versions. Fields
 * are named by position, because Spark allows names that Arrow does not, such as one name twice in a struct.
 */
object ArrowFields {
  def schemaOf(types: Seq[DataType]): Schema = new Schema(positional(types).asJava)

  private def positional(types: Seq[DataType]): Seq[Field] =
    types.zipWithIndex.map { case (dataType, index) => toField(index.toString, dataType, nullable = true) }

  private def toField(name: String, dataType: DataType, nullable: Boolean): Field = {
    def field(arrowType: ArrowType, children: Field*) =
      new Field(name, new FieldType(nullable, arrowType, null), children.asJava)
    dataType match {
      case array: ArrayType => field(ArrowType.List.INSTANCE, toField("element", array.elementType, nullable = true))
      case struct: StructType => field(ArrowType.Struct.INSTANCE, positional(struct.map(_.dataType)): _*)
      case map: MapType =>
        val parts = Seq(toField("key", map.keyType, nullable = false), toField("value", map.valueType, nullable = true))
        field(
          new ArrowType.Map(false),
          new Field("entries", FieldType.notNullable(ArrowType.Struct.INSTANCE), parts.asJava))
      case _ if Shim.isVariant(dataType) =>
        val marked = new FieldType(false, ArrowType.Binary.INSTANCE, null, Map("variant" -> "true").asJava)
        field(
          ArrowType.Struct.INSTANCE,
          toField("value", BinaryType, nullable = false),
          new Field("metadata", marked, null))
      case wrapper: UserDefinedType[_] => toField(name, wrapper.sqlType, nullable)
      case atomic => field(atomicType(atomic))
    }
  }

  private def atomicType(dataType: DataType): ArrowType = dataType match {
    case BooleanType => ArrowType.Bool.INSTANCE
    case ByteType | ShortType | IntegerType | LongType => new ArrowType.Int(8 * dataType.defaultSize, true)
    case FloatType => new ArrowType.FloatingPoint(FloatingPointPrecision.SINGLE)
    case DoubleType => new ArrowType.FloatingPoint(FloatingPointPrecision.DOUBLE)
    case decimal: DecimalType => new ArrowType.Decimal(decimal.precision, decimal.scale, 128)
    case _: StringType => ArrowType.Utf8.INSTANCE
    case BinaryType => ArrowType.Binary.INSTANCE
    case DateType => new ArrowType.Date(DateUnit.DAY)
    case TimestampType => new ArrowType.Timestamp(TimeUnit.MICROSECOND, "UTC")
    case TimestampNTZType => new ArrowType.Timestamp(TimeUnit.MICROSECOND, null)
    case NullType => ArrowType.Null.INSTANCE
    case _: YearMonthIntervalType => new ArrowType.Interval(IntervalUnit.YEAR_MONTH)
    case _: DayTimeIntervalType => new ArrowType.Duration(TimeUnit.MICROSECOND)
    case CalendarIntervalType => new ArrowType.Interval(IntervalUnit.MONTH_DAY_NANO)
    case _ if RunningSpark.isTimeOfDay(dataType) => new ArrowType.Time(TimeUnit.NANOSECOND, 64)
    case _ =>
      throw FlintError(
        "TYPE_MISMATCH",
        s"The type ${dataType.simpleString} is not supported. Cast the column, or leave it out.")
  }
}
