package sparkflint.orc

import scala.util.{Try, Using}

import org.apache.hadoop.conf.Configuration
import org.apache.hadoop.fs.Path
import org.apache.orc.{IntegerColumnStatistics, OrcFile, Reader, TimestampColumnStatistics, TypeDescription}
import org.apache.orc.TypeDescription.Category
import org.apache.spark.sql.internal.SQLConf
import org.apache.spark.sql.types.{StructField, StructType}

import sparkflint.footers.{DataFile, Footer, FooterReader, Stamp, StoredType, StoredValues}
import sparkflint.shim.Backports.when

object OrcFooters extends FooterReader {
  override def convertsValues: Boolean = true

  override def footer(file: DataFile, conf: Configuration): Footer = Using.resource(open(file.path, conf)) { reader =>
    val leaves = OrcTypes.leavesOf(Nil, reader.getSchema)
    val finer = leaves.map(_._2.getId).filter(id => reader.getStatistics.lift(id).exists(isFiner))
    new OrcFooter(reader.getSchema, isBySpark(reader), finer)
  }

  override def values(file: DataFile, column: StoredType, conf: Configuration): StoredValues =
    Using.resource(open(file.path, conf)) { reader =>
      val statistics = reader.getStatistics.lift(column.id)
      StoredValues(
        reader.getNumberOfRows == 0 || statistics.exists(counts => counts.getNumberOfValues == 0 && counts.hasNull),
        statistics.collect { case ints: IntegerColumnStatistics => (BigInt(ints.getMinimum), BigInt(ints.getMaximum)) })
    }

  /** A column is marked `mayBeFiner` only where its statistics show such digits. */
  override def hasFinerDigits(file: DataFile, column: StoredType, conf: Configuration): Boolean = true

  /** Spark has every codec of ORC's. */
  override def canDecompress(file: DataFile, column: StoredType, conf: Configuration): Boolean = true

  private[orc] def open(path: Path, conf: Configuration): Reader =
    OrcFile.createReader(path, OrcFile.readerOptions(conf).filesystem(path.getFileSystem(conf)))

  /** Spark stores an instant in ORC's `timestamp`, which for every other writer is a wall clock. */
  private[orc] def isBySpark(reader: Reader): Boolean = reader.hasMetadataValue("org.apache.spark.version")

  /** A writer that records no nanoseconds leaves the greatest time ending in nines. */
  private def isFiner(statistics: Any): Boolean = statistics match {
    case times: TimestampColumnStatistics if times.getMinimumUTC != null =>
      times.getMinimumUTC.getNanos % 1000 != 0 ||
      (times.getMaximumUTC.getNanos % 1000 != 0 && times.getMaximumUTC.getNanos % 1000000 != 999999)
    case _ => false
  }

  private final class OrcFooter(stored: TypeDescription, isBySpark: Boolean, finer: Seq[Int]) extends Footer {
    override protected def description: String = (stored.toJson, columns).toString

    override lazy val columns: Seq[(Seq[String], StoredType)] =
      OrcTypes.leavesOf(Nil, stored).map { case (names, leaf) => names -> storedType(leaf) }

    private def storedType(leaf: TypeDescription): StoredType = {
      val isWallClock = leaf.getCategory == Category.TIMESTAMP && !isBySpark
      val stamp = when(OrcTypes.isTimestamp(leaf)) {
        Stamp("us", Some(isWallClock), Stamp.Legacy(mayBeFiner = finer.contains(leaf.getId)))
      }
      val natural = Try(OrcTypes.toSpark(leaf)).toOption
      val text = stamp.fold(natural.fold(leaf.toString)(_.sql)) { _ =>
        if (isWallClock) "a timestamp without a zone" else "a timestamp in UTC"
      }
      StoredType(leaf.getId, text, natural, stamp)
    }

    override def schema(conf: SQLConf): StructType =
      StructType(OrcTypes.fieldsOf(stored).map { case (name, field) =>
        Try(StructField(name, OrcTypes.toSpark(field))).getOrElse(Footer.unreadable(name, field.toString))
      })
  }
}
