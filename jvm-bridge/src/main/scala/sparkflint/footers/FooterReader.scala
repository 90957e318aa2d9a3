package sparkflint.footers

import org.apache.hadoop.conf.Configuration
import org.apache.spark.sql.execution.datasources.FileFormat
import org.apache.spark.sql.execution.datasources.orc.OrcFileFormat
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat

import sparkflint.orc.OrcFooters
import sparkflint.parquet.ParquetFooters

/** Reads the footers of one format. */
trait FooterReader extends Serializable {
  /** Whether Spark converts a value of another type to the table's. If not, it takes the value's bits. */
  def convertsValues: Boolean

  def footer(file: DataFile, conf: Configuration): Footer

  def values(file: DataFile, column: StoredType, conf: Configuration): StoredValues

  /** Whether a sample of a `Legacy` column has digits past the microsecond. */
  def hasFinerDigits(file: DataFile, column: StoredType, conf: Configuration): Boolean

  def canDecompress(file: DataFile, column: StoredType, conf: Configuration): Boolean
}

object FooterReader {
  def of(format: FileFormat): Option[FooterReader] = format match {
    case _: ParquetFileFormat => Some(ParquetFooters)
    case _: OrcFileFormat => Some(OrcFooters)
    case _ => None
  }
}
