package sparkflint.files

import org.apache.spark.sql.internal.SQLConf
import org.apache.spark.sql.types.{DataType, LongType, TimestampType}

import sparkflint.common.FlintError
import sparkflint.footers.{DataFile, Footer, Obstacle, Stamp, StoredType, StoredValues}
import sparkflint.fs.Parallel
import sparkflint.protocol.{Failure, Warning}
import sparkflint.shim.Backports.when

/** Judges one leaf of a table's schema in each file. `options` are the default unless it is the time. */
private[files] final class ColumnCheck(
    footers: Footers,
    names: Seq[String],
    dataType: DataType,
    options: TimeOptions,
    conf: SQLConf) {
  import ColumnCheck._

  private val column = s"""column "${names.mkString(".")}""""
  private lazy val reference = footers.reference(names)

  /** Takes groups of files with their common footer. Of each kind of warning it gives the first. */
  def warningsOrRefusal(groups: Seq[(Seq[DataFile], Footer)]): Seq[Warning] = {
    val warnings = for {
      (files, footer) <- groups
      stored <- footer.find(names, conf.caseSensitiveAnalysis).toSeq
      warning <- {
        stored.obstacle.foreach(checkObstacle(files.head, stored, _))
        againstTable(files, stored) ++ stored.stamp.toSeq.flatMap(ofStamp(files.head, stored, _))
      }
    } yield warning
    warnings.map(_.code).distinct.flatMap(code => warnings.find(_.code == code))
  }

  private def checkObstacle(file: DataFile, stored: StoredType, obstacle: Obstacle): Unit = {
    val stops = obstacle.kind match {
      case Obstacle.WhenVectorized => conf.parquetVectorizedReaderEnabled
      case Obstacle.Perhaps => !footers.canDecompress(file, stored)
    }
    if (stops) {
      throw FlintError(
        "SPARK_ERROR",
        s"Spark cannot read the $column of ${file.path}, ${obstacle.what}. ${obstacle.cure}")
    }
  }

  /** A difference in type is an error only where the statistics leave room for a wrong value. */
  private def againstTable(files: Seq[DataFile], stored: StoredType): Seq[Warning] = for {
    (firstFile, first) <- reference.toSeq
    mismatch <- Mismatch.of(dataType, stored, first, footers.reader.convertsValues).toSeq
    (file, values) <- files.zip(Parallel.map(files)(footers.values(_, stored))) if !values.isEmpty
    difference =
      if (stored.text == first.text) s"The $column is ${stored.text} in ${file.path}, but ${dataType.sql} in the table."
      else s"The $column is ${first.text} in ${firstFile.path}, but ${stored.text} in ${file.path}."
    warning <- mismatch match {
      case Mismatch.Wider(least, most) if values.bounds.exists(found => found._1 >= least && found._2 <= most) => None
      case Mismatch.Wider(_, _) => refuse(s"$difference Give it the wider type, as in read(format, { path, schema }).")
      case Mismatch.OneUnit if areOfOneSize(values, footers.values(firstFile, first)) =>
        Some(Warning("SUSPECT_TIME", s"$difference The numbers are of one size, and are read in one unit."))
      case Mismatch.OtherZone if !options.hasZone =>
        Some(Warning("SUSPECT_TIME", s"$difference The times without a zone are taken to be in UTC."))
      case _ if stored.text == first.text => refuse(s"$difference Read it with the files' own type, and then cast it.")
      case _ => refuse(s"$difference $ReadApart")
    }
  } yield warning

  private def ofStamp(file: DataFile, stored: StoredType, stamp: Stamp): Seq[Warning] = {
    val subject = s"The $column of ${file.path} is ${stored.text}"
    // Once a catalog's table is pruned, the file that gave the time its unit may no longer be the reference.
    for (unit <- options.storedUnit if dataType == LongType && unit != stamp.unit && stamp.form == Stamp.Annotated) {
      if (!footers.values(file, stored).isEmpty) refuse(s"$subject, but the table's unit is $unit. $ReadApart")
    }
    val mayBeCut = stamp.form == Stamp.Legacy(mayBeFiner = true)
    if (mayBeCut && options.wantsNanoseconds && footers.reader.hasFinerDigits(file, stored, footers.conf)) {
      val problem = s"$subject, and has digits past the microsecond, which Spark drops. $KeepDigits"
      throw FlintError(Failure.naming("TYPE_MISMATCH", s"$problem Or leave ", "timeUnit", " out."))
    }
    val takesNoZone = stamp.isWallClock.forall(_ && stamp.form == Stamp.Annotated)
    when(mayBeCut) {
      Warning("PRECISION_LOST", s"$subject, of which Spark drops any digits past the microsecond. $KeepDigits")
    }.toSeq ++ when(options.hasZone && dataType == TimestampType && takesNoZone) {
      Warning(
        "SUSPECT_TIME",
        s"$subject, and is read as UTC whatever the time zone. " +
          "If it holds local times, give it the type timestamp_ntz in a schema.")
    }
  }

  private def refuse(message: String): Nothing = throw FlintError("TYPE_MISMATCH", message)
}

private object ColumnCheck {
  private val ReadApart = "Read each kind of file as a series of its own, and merge those."
  private val KeepDigits = "To keep them, save the times as Parquet's TIMESTAMP(NANOS)."
  /** Units differ by a factor of 1,000, so this is about halfway. */
  private val OneSize = 30

  private def areOfOneSize(one: StoredValues, other: StoredValues): Boolean =
    Seq(one, other).flatMap(_.bounds).map { case (least, most) => least.abs.max(most.abs) }.sorted match {
      case Seq(smaller, larger) => larger <= smaller * OneSize
      case _ => false
    }
}
