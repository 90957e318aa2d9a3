package sparkflint.footers

import org.apache.hadoop.conf.Configuration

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
