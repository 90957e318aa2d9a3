package sparkflint.parquet

import scala.jdk.CollectionConverters._

import org.apache.parquet.hadoop.metadata.{BlockMetaData, ColumnChunkMetaData}
import org.apache.parquet.io.api.Binary
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation
import org.apache.parquet.schema.LogicalTypeAnnotation.{DateLogicalTypeAnnotation, IntLogicalTypeAnnotation}
import org.apache.parquet.schema.LogicalTypeAnnotation.{TimestampLogicalTypeAnnotation, TimeUnit}
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName
import org.apache.parquet.schema.Type.Repetition
import org.apache.spark.sql.types._

import sparkflint.shim.Backports.when

/** A column of a row group whose values we can read just as Spark would: the stored ones, times `scale`. */
private[parquet] final case class StoredColumn(chunk: ColumnChunkMetaData, dataType: DataType, scale: Long) {
  def isOptional: Boolean = chunk.getPrimitiveType.isRepetition(Repetition.OPTIONAL)

  def isWhollyCoded: Boolean = Option(chunk.getEncodingStats).exists(!_.hasNonDictionaryEncodedPages)

  def hasManyValues: Boolean =
    Option(chunk.getEncodingStats)
      .fold(!chunk.getEncodings.asScala.exists(_.usesDictionary))(_.hasNonDictionaryEncodedPages)

  /** The bytes of a value in Arrow, rounded up, unless it is text. */
  def width: Option[Int] = dataType match {
    case _: StringType | BinaryType => None
    case _: DecimalType => Some(16)
    case other => Some(other.defaultSize)
  }

  /**
   * Whether a literal of the table's type may be compared with the statistics. They leave NaN out, and Spark would cut
   * the literal to the file's milliseconds, or to its narrower decimal.
   */
  def hasComparableBounds: Boolean = (dataType, chunk.getPrimitiveType.getLogicalTypeAnnotation) match {
    case (FloatType | DoubleType, _) => false
    case (wanted: DecimalType, stored: DecimalLogicalTypeAnnotation) => wanted.precision == stored.getPrecision
    case _ => scale == 1
  }
}

private[parquet] object StoredColumn {
  private val Encodings = Set("PLAIN", "PLAIN_DICTIONARY", "RLE_DICTIONARY", "RLE", "BIT_PACKED")
  private val DecimalForms =
    Set(PrimitiveTypeName.INT32, PrimitiveTypeName.INT64, PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY)
  /** 1900-01-01. Spark may move earlier dates and timestamps between calendars. */
  private val FirstPlainDay = -25567L
  private val MicrosInDay = 86400000000L

  /** Whether `find` takes any column of this type. */
  def mayDecode(dataType: DataType): Boolean = dataType match {
    case DoubleType | FloatType | IntegerType | LongType | _: StringType | BinaryType => true
    case BooleanType | ByteType | ShortType | _: DecimalType | DateType | TimestampType | TimestampNTZType => true
    case _ => false
  }

  def find(block: BlockMetaData, field: StructField): Option[StoredColumn] = for {
    chunk <- block.getColumns.asScala.find(_.getPath.toArray.toSeq == Seq(field.name))
    stored = chunk.getPrimitiveType if !stored.isRepetition(Repetition.REPEATED)
    if chunk.getEncodings.asScala.forall(encoding => Encodings(encoding.name))
    scale <- findScale(chunk, field.dataType)
  } yield StoredColumn(chunk, field.dataType, scale)

  private def findScale(chunk: ColumnChunkMetaData, dataType: DataType): Option[Long] = {
    val annotation = chunk.getPrimitiveType.getLogicalTypeAnnotation
    val isSigned = Option(annotation).forall {
      case integer: IntLogicalTypeAnnotation => integer.isSigned
      case _ => false
    }
    val fitsType = annotation match {
      case integer: IntLogicalTypeAnnotation =>
        integer.getBitWidth + (if (isSigned) 0 else 1) <= 8 * dataType.defaultSize
      case _ => false
    }
    val unit = Option(annotation).collect { case stamp: TimestampLogicalTypeAnnotation => stamp.getUnit }
    def isWithin(least: Long, most: Long) = Option(chunk.getStatistics).exists { statistics =>
      def inside(bound: Any) =
        bound.asInstanceOf[Number].longValue >= least && bound.asInstanceOf[Number].longValue <= most
      if (statistics.hasNonNullValue) inside(statistics.genericGetMin) && inside(statistics.genericGetMax)
      else statistics.getNumNulls == chunk.getValueCount
    }
    (dataType, chunk.getPrimitiveType.getPrimitiveTypeName) match {
      case (DoubleType, PrimitiveTypeName.DOUBLE) | (FloatType, PrimitiveTypeName.FLOAT) => Some(1L)
      case (_: StringType | BinaryType, PrimitiveTypeName.BINARY) => Some(1L)
      case (BooleanType, PrimitiveTypeName.BOOLEAN) => when(!chunk.getEncodings.asScala.exists(_.usesDictionary))(1L)
      case (IntegerType, PrimitiveTypeName.INT32) if isSigned => Some(1L)
      case (ByteType | ShortType | IntegerType, PrimitiveTypeName.INT32) if fitsType => Some(1L)
      case (decimal: DecimalType, form) if DecimalForms(form) => when(holdsDigits(chunk, decimal))(1L)
      case (LongType, PrimitiveTypeName.INT64) if isSigned || unit.contains(TimeUnit.NANOS) => Some(1L)
      case (DateType, PrimitiveTypeName.INT32) =>
        when(annotation.isInstanceOf[DateLogicalTypeAnnotation] && isWithin(FirstPlainDay, Long.MaxValue))(1L)
      case (TimestampType | TimestampNTZType, PrimitiveTypeName.INT64) =>
        unit
          .collect { case TimeUnit.MICROS => 1L; case TimeUnit.MILLIS => 1000L }
          .filter(scale => isWithin(FirstPlainDay * MicrosInDay / scale, Long.MaxValue / scale))
      case _ => None
    }
  }

  /** Whether its integers are the unscaled values of that type, and its statistics show none with too many digits. */
  private def holdsDigits(chunk: ColumnChunkMetaData, wanted: DecimalType): Boolean = {
    def fits(bound: Any) = (bound match {
      case bytes: Binary => BigInt(bytes.getBytes)
      case number => BigInt(number.asInstanceOf[Number].longValue)
    }).abs < BigInt(10).pow(wanted.precision)
    chunk.getPrimitiveType.getLogicalTypeAnnotation match {
      case stored: DecimalLogicalTypeAnnotation =>
        stored.getScale == wanted.scale && stored.getPrecision <= wanted.precision &&
        Option(chunk.getStatistics).forall { recorded =>
          !recorded.hasNonNullValue || (fits(recorded.genericGetMin) && fits(recorded.genericGetMax))
        }
      case _ => false
    }
  }
}
