package sparkflint.parquet

import java.nio.ByteOrder

import scala.jdk.CollectionConverters._
import scala.util.Using
import scala.util.control.NonFatal

import org.apache.hadoop.conf.Configuration
import org.apache.parquet.HadoopReadOptions
import org.apache.parquet.column.ColumnReader
import org.apache.parquet.column.impl.ColumnReaderImpl
import org.apache.parquet.column.statistics.Statistics
import org.apache.parquet.hadoop.ParquetFileReader
import org.apache.parquet.hadoop.util.HadoopInputFile
import org.apache.parquet.io.api.PrimitiveConverter
import org.apache.parquet.schema.{MessageType, PrimitiveType}
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation

import sparkflint.footers.{DataFile, Footer, FooterReader, StoredType, StoredValues}
import sparkflint.shim.Backports.when

object ParquetFooters extends FooterReader {
  private val SampledRows = 100000L

  override def convertsValues: Boolean = false

  override def footer(file: DataFile, conf: Configuration): Footer =
    Using.resource(open(file, conf))(reader => ParquetFooter.of(reader.getFooter))

  override def values(file: DataFile, column: StoredType, conf: Configuration): StoredValues =
    Using.resource(open(file, conf)) { reader =>
      val filled = reader.getRowGroups.asScala.toSeq
        .map(_.getColumns.get(column.id))
        .filterNot(chunk => chunk.getValueCount == 0 || chunk.getStatistics.getNumNulls == chunk.getValueCount)
      val bounds = filled.flatMap { chunk =>
        val statistics: Statistics[_] = chunk.getStatistics
        val both = if (statistics.hasNonNullValue) Seq[Any](statistics.genericGetMin, statistics.genericGetMax) else Nil
        both.flatMap(toInteger(chunk.getPrimitiveType, _))
      }
      val isBounded = filled.nonEmpty && bounds.size == 2 * filled.size
      StoredValues(filled.isEmpty, when(isBounded)((bounds.min, bounds.max)))
    }

  override def hasFinerDigits(file: DataFile, column: StoredType, conf: Configuration): Boolean =
    withFirstValues(file, column, conf) { (values, count) =>
      (0L until count.min(SampledRows)).exists { _ =>
        val isPresent = values.getCurrentDefinitionLevel == values.getDescriptor.getMaxDefinitionLevel
        // An INT96 begins with the nanoseconds of its day.
        try isPresent && values.getBinary.toByteBuffer.order(ByteOrder.LITTLE_ENDIAN).getLong % 1000 != 0
        finally values.consume()
      }
    }.contains(true)

  override def canDecompress(file: DataFile, column: StoredType, conf: Configuration): Boolean =
    try withFirstValues(file, column, conf)((_, _) => true).getOrElse(true)
    // Hadoop's LZ4 takes the first bytes of another framing for the size of a buffer.
    catch { case NonFatal(_) | _: LinkageError | _: OutOfMemoryError => false }

  /** Gives `use` the column in the first row group, whose first page is then open, and the number of its values. */
  private def withFirstValues[Result](file: DataFile, column: StoredType, conf: Configuration)(
      use: (ColumnReader, Long) => Result): Option[Result] =
    Using.resource(open(file, conf)) { reader =>
      val schema = reader.getFileMetaData.getSchema
      val descriptor = schema.getColumns.get(column.id)
      val field = schema.getType(schema.getFieldIndex(descriptor.getPath.head))
      reader.setRequestedSchema(new MessageType(schema.getName, field))
      Option(reader.readNextRowGroup()).map(_.getPageReader(descriptor)).map { pages =>
        use(new ColumnReaderImpl(descriptor, pages, new PrimitiveConverter {}, null), pages.getTotalValueCount)
      }
    }

  private def toInteger(stored: PrimitiveType, bound: Any): Option[BigInt] = {
    val isUnsigned = Option(stored.getLogicalTypeAnnotation).exists {
      case integer: IntLogicalTypeAnnotation => !integer.isSigned
      case _ => false
    }
    Option(bound).collect {
      case value: Int => BigInt(if (isUnsigned) Integer.toUnsignedLong(value) else value.toLong)
      case value: Long => if (isUnsigned) BigInt(java.lang.Long.toUnsignedString(value)) else BigInt(value)
    }
  }

  private def open(file: DataFile, conf: Configuration): ParquetFileReader =
    ParquetFileReader.open(
      HadoopInputFile.fromPath(file.path, conf),
      HadoopReadOptions.builder(conf, file.path).build())
}
