package sparkflint.parquet

import scala.jdk.CollectionConverters._
import scala.util.Try

import org.apache.parquet.hadoop.metadata.ParquetMetadata
import org.apache.parquet.schema.{GroupType, MessageType, PrimitiveType, Type}
import org.apache.parquet.schema.LogicalTypeAnnotation._
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName._
import org.apache.spark.sql.execution.datasources.parquet.ParquetToSparkSchemaConverter
import org.apache.spark.sql.internal.SQLConf
import org.apache.spark.sql.types._

import sparkflint.footers.{Footer, Obstacle, Stamp, StoredType}
import sparkflint.shim.RunningSpark
import sparkflint.shim.Backports.when

/**
 * @param sparkSchema the schema that Spark left in the footer. Other tools copy it, even as they change the columns
 * @param obstacles by the number of the leaf
 */
private[parquet] final class ParquetFooter private (
    stored: MessageType,
    sparkSchema: Option[String],
    isBySpark: Boolean,
    arrow: ArrowNotes,
    obstacles: Map[Int, Obstacle])
    extends Footer {
  import ParquetFooter._

  private lazy val declared: Map[String, StructField] =
    sparkSchema
      .flatMap(text => Try(DataType.fromJson(text).asInstanceOf[StructType]).toOption)
      .fold(Map.empty[String, StructField])(_.map(field => field.name -> field).toMap)

  override protected def description: String = (stored, sparkSchema, isBySpark, arrow, obstacles).toString

  override lazy val columns: Seq[(Seq[String], StoredType)] =
    fieldsOf(stored).flatMap(field => leavesOf(Seq(field.getName), field)).zipWithIndex.map {
      case ((names, leaf), id) =>
        val stamp = stampOf(names, leaf)
        val durationUnit = arrow.durationUnits.get(names.head).filter(_ => names.size == 1)
        val text = durationUnit.fold(describeType(leaf, stamp))(unit => s"a duration of $unit")
        names -> StoredType(id, text, naturalType(leaf), stamp, durationUnit, obstacles.get(id))
    }

  override def schema(conf: SQLConf): StructType = {
    val converter = new ParquetToSparkSchemaConverter(conf)
    StructType(fieldsOf(stored).map { field =>
      val converted =
        Try(converter.convert(new MessageType(stored.getName, field)).head).filter(isEnabled(_, conf)).toOption
      declared
        .get(field.getName)
        .filterNot(said => converted.exists(contradicts(said, _)))
        .orElse(converted)
        .getOrElse {
          val odd = columns.filter(_._1.head == field.getName).map(_._2).sortBy(_.natural.isDefined).headOption
          Footer.unreadable(field.getName, odd.fold("of an empty group")(_.text))
        }
    })
  }

  private def stampOf(names: Seq[String], leaf: PrimitiveType): Option[Stamp] = leaf.getLogicalTypeAnnotation match {
    case stamp: TimestampLogicalTypeAnnotation =>
      Some(Stamp(Units(stamp.getUnit), Some(!stamp.isAdjustedToUTC), Stamp.Annotated))
    case _ if leaf.getPrimitiveTypeName == INT96 =>
      val unsaid = Stamp("us", when(isBySpark)(false), Stamp.Legacy(mayBeFiner = !isBySpark))
      Some(arrow.asInt96.get(names.head).filter(_ => names.size == 1).getOrElse(unsaid))
    case _ =>
      val isLong = names.size == 1 && leaf.getPrimitiveTypeName == INT64 && naturalType(leaf).contains(LongType)
      declared.get(names.head).map(_.metadata).filter(isLong && _.contains(Stamp.UnitKey)).map { marks =>
        Stamp(marks.getString(Stamp.UnitKey), Some(marks.contains(Stamp.WallClockKey)), Stamp.Marked)
      }
  }
}

private[parquet] object ParquetFooter {
  private val Units = Map(TimeUnit.MILLIS -> "ms", TimeUnit.MICROS -> "us", TimeUnit.NANOS -> "ns")
  private val IntegerTypes = Map(8 -> ByteType, 16 -> ShortType, 32 -> IntegerType, 64 -> LongType)
  private val PlainTypes = Map(
    INT32 -> IntegerType,
    INT64 -> LongType,
    INT96 -> TimestampType,
    FLOAT -> FloatType,
    DOUBLE -> DoubleType,
    BOOLEAN -> BooleanType)

  def of(footer: ParquetMetadata): ParquetFooter = {
    val file = footer.getFileMetaData
    val said = file.getKeyValueMetaData.asScala
    val isByParquetMr = Option(file.getCreatedBy).exists(_.startsWith("parquet-mr"))
    new ParquetFooter(
      file.getSchema,
      said.get("org.apache.spark.sql.parquet.row.metadata"),
      isByParquetMr && said.keys.exists(_.startsWith("org.apache.spark.")),
      ArrowNotes.of(said.get("ARROW:schema")),
      Obstacles.in(footer, isByParquetMr))
  }

  private def fieldsOf(group: GroupType): Seq[Type] = group.getFields.asScala.toSeq

  /** Named as `Footer.leavesOf` names them, without the groups that only make a list or a map. */
  private def leavesOf(names: Seq[String], field: Type): Seq[(Seq[String], PrimitiveType)] =
    if (field.isPrimitive) Seq(names -> field.asPrimitiveType)
    else
      (field.getLogicalTypeAnnotation, fieldsOf(field.asGroupType)) match {
        case (_: ListLogicalTypeAnnotation, Seq(repeated: GroupType)) if repeated.getFieldCount == 1 =>
          leavesOf(names, repeated.getType(0))
        case (_: ListLogicalTypeAnnotation, Seq(element)) => leavesOf(names, element)
        case (_: MapLogicalTypeAnnotation | _: MapKeyValueTypeAnnotation, Seq(pair: GroupType))
            if pair.getFieldCount == 2 =>
          leavesOf(names :+ "key", pair.getType(0)) ++ leavesOf(names :+ "value", pair.getType(1))
        case (_, fields) => fields.flatMap(inner => leavesOf(names :+ inner.getName, inner))
      }

  private def naturalType(leaf: PrimitiveType): Option[DataType] = leaf.getLogicalTypeAnnotation match {
    case null => Some(PlainTypes.getOrElse(leaf.getPrimitiveTypeName, BinaryType))
    case integer: IntLogicalTypeAnnotation =>
      val bits = if (integer.isSigned) integer.getBitWidth else 2 * integer.getBitWidth
      Some(IntegerTypes.getOrElse(bits, DecimalType(20, 0)))
    case decimal: DecimalLogicalTypeAnnotation => Try(DecimalType(decimal.getPrecision, decimal.getScale)).toOption
    case stamp: TimestampLogicalTypeAnnotation => Some(if (stamp.getUnit == TimeUnit.NANOS) LongType else TimestampType)
    case _: DateLogicalTypeAnnotation => Some(DateType)
    case _: StringLogicalTypeAnnotation => Some(StringType)
    case _ => None
  }

  private def describeType(leaf: PrimitiveType, stamp: Option[Stamp]): String = {
    val zone = stamp.flatMap(_.isWallClock).fold("")(if (_) " without a zone" else " in UTC")
    (stamp, leaf.getLogicalTypeAnnotation) match {
      case (Some(Stamp(unit, _, Stamp.Annotated)), _) => s"a timestamp of $unit$zone"
      case (Some(Stamp(unit, _, Stamp.Marked)), _) => s"a long of $unit$zone"
      case (_, integer: IntLogicalTypeAnnotation) => s"${if (integer.isSigned) "" else "U"}INT${integer.getBitWidth}"
      case (_, null) => s"${leaf.getPrimitiveTypeName}$zone"
      case (_, annotation) => annotation.toString
    }
  }

  /** Spark 4.3 maps Parquet's TIME to a type that a setting must allow. Spark 4.0 has neither. */
  private def isEnabled(field: StructField, conf: SQLConf): Boolean =
    !Footer.leavesOf(Nil, field.dataType).map(_._2).exists(RunningSpark.isTimeOfDay) ||
      conf.getConfString("spark.sql.timeType.enabled").toBoolean

  /** Spark's schema rightly says more than Parquet's where it has an interval, a collation or text in bare bytes. */
  private def contradicts(said: StructField, converted: StructField): Boolean = {
    val convertedLeaves = Footer.leavesOf(Nil, converted.dataType).toMap
    Footer.leavesOf(Nil, said.dataType).exists { case (names, dataType) =>
      dataType match {
        case _: StringType => convertedLeaves.get(names).exists(!Seq(StringType, BinaryType).contains(_))
        case _: NumericType | BooleanType | DateType | TimestampType | TimestampNTZType =>
          convertedLeaves.get(names).exists(_ != dataType)
        case _ => false
      }
    }
  }
}
