package sparkflint.writes

import scala.util.Try

import org.apache.hadoop.conf.Configuration
import org.apache.hadoop.fs.{FileStatus, Path}
import org.apache.spark.sql.types.{LongType, MetadataBuilder, StructField, StructType}

import sparkflint.footers.{DataFile, FooterReader, Stamp}
import sparkflint.fs.LiteralPaths
import sparkflint.orc.OrcFooters
import sparkflint.parquet.ParquetFooters
import sparkflint.protocol.{SampledFile, TableSchema}
import sparkflint.shim.SparkSession
import sparkflint.shim.Backports.{nextOption, when}

/** Finds one file of the table that a write adds to. */
final class TableSample(session: SparkSession, folders: Folders, conf: Configuration, format: String) {
  private val FilesTried = 20

  /** A target such as `day=2` is a partition, whose table is in the folders beside it. */
  def of(target: Path, keepsOldFiles: Boolean): Option[SampledFile] = {
    val inTarget = dataFiles(target, Nil).filter(_ => keepsOldFiles)
    val beside = Iterator(target).filter(_.getName.contains("=")).flatMap { partition =>
      listed(partition.getParent).iterator
        .map(_.getPath)
        .filter(other => other.getName != partition.getName && other.getName.contains("="))
        .flatMap(dataFiles(_, Nil))
    }
    // A damaged file says nothing of the table.
    val candidates = (inTarget.map((_, true)) ++ beside.map((_, false))).take(FilesTried)
    nextOption(candidates.flatMap { case ((file, partitionBy), isInTarget) =>
      Try(readColumns(file)).toOption.map { case (fields, nanosTimestamps) =>
        val schema = TableSchema.of(StructType(fields))
        SampledFile(
          file.getPath.toString,
          isInTarget,
          partitionBy,
          schema,
          keepsUnits = format == "parquet",
          nanosTimestamps)
      }
    })
  }

  /** A user may have the right to write to a folder, and none to list it. */
  private def listed(folder: Path): Seq[FileStatus] = Try(folders.list(folder)).getOrElse(Nil)

  /** In the order of their names, each with the columns that its folders name. */
  private def dataFiles(folder: Path, partitionBy: Seq[String]): Iterator[(FileStatus, Seq[String])] =
    Iterator(folder).flatMap(listed).filter(entry => !LiteralPaths.isHidden(entry.getPath.getName)).flatMap { entry =>
      val name = entry.getPath.getName
      if (entry.isFile) Iterator((entry, partitionBy)).filter(_ => entry.getLen > 0)
      else dataFiles(entry.getPath, partitionBy ++ when(name.contains("="))(name.takeWhile(_ != '=')))
    }

  /** The columns, and the names of those that are timestamps of nanoseconds. Text formats declare no types. */
  private def readColumns(file: FileStatus): (Seq[StructField], Seq[String]) = {
    val readers = Map[String, FooterReader]("parquet" -> ParquetFooters, "orc" -> OrcFooters)
    val columns = readers.get(format).toSeq.flatMap { reader =>
      val footer = reader.footer(DataFile.of(file), conf)
      footer.schema(session.sessionState.conf).map { field =>
        field -> footer
          .find(Seq(field.name), isCaseSensitive = true)
          .flatMap(_.stamp)
          .filter(stamp => field.dataType == LongType && stamp.form == Stamp.Annotated)
      }
    }
    val fields = columns.map { case (field, nanos) => nanos.fold(field)(marked(field, _)) }
    (fields, columns.collect { case (field, Some(_)) => field.name })
  }

  private def marked(field: StructField, stamp: Stamp): StructField = {
    val metadata = new MetadataBuilder().putString(Stamp.UnitKey, stamp.unit)
    if (stamp.isWallClock.contains(true)) metadata.putString(Stamp.WallClockKey, "true")
    field.copy(metadata = metadata.build())
  }
}
