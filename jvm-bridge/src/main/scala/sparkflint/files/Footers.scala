package sparkflint.files

import scala.util.Try

import org.apache.hadoop.conf.Configuration
import org.apache.spark.sql.SparkSession
import org.apache.spark.sql.execution.datasources.{FileFormat, FileIndex, HadoopFsRelation}
import org.apache.spark.sql.execution.datasources.orc.OrcFileFormat
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat
import org.apache.spark.util.SerializableConfiguration

import sparkflint.footers.{DataFile, Footer, FooterReader, StoredType, StoredValues}
import sparkflint.fs.Parallel
import sparkflint.orc.OrcFooters
import sparkflint.parquet.ParquetFooters

/** The footers of a table's files. The driver remembers them, so that each version of a file is opened once. */
final class Footers(val reader: FooterReader, session: SparkSession, index: FileIndex, options: Map[String, String]) {
  import Footers._

  val conf: Configuration = session.sessionState.newHadoopConfWithOptions(options)

  private lazy val byName: Seq[DataFile] = DataFile.inOrder(index.listFiles(Nil, Nil))

  /** The first file by name that can be opened and has columns. The table's schema is that file's. */
  lazy val first: Option[(DataFile, Footer)] =
    byName.iterator.take(MostTried).flatMap(file => of(file).map(file -> _)).find(_._2.columns.nonEmpty)

  /** One file of each kind, in the order of their names. */
  private lazy val kinds = alike(byName).map(_.head).flatMap(file => of(file).map(file -> _))

  /** The first file that has a column, and its type there. The column's other files are held to that one. */
  def reference(names: Seq[String]): Option[(DataFile, StoredType)] = {
    def in(files: Iterator[(DataFile, Footer)]) = files
      .flatMap { case (file, footer) =>
        footer.find(names, session.sessionState.conf.caseSensitiveAnalysis).map(file -> _)
      }
      .find(_ => true)
    in(first.iterator).orElse(in(kinds.iterator))
  }

  /** None for a file that cannot be opened, which is for Spark's scan to report or to ignore. */
  def of(file: DataFile): Option[Footer] =
    cache.footer(file).orElse(Try(reader.footer(file, conf)).toOption.map(cache.keepFooter(file, _)))

  /** The files in groups that have equal footers, in their order. Those that cannot be opened are left out. */
  def alike(files: Seq[DataFile]): Seq[Seq[DataFile]] = {
    val known = files.flatMap(file => cache.fingerprint(file).map(file -> _)).toMap
    val unknown = files.filterNot(known.contains)
    val read =
      if (unknown.size > FilesOnDriver && !session.sparkContext.isLocal) fingerprintsByJob(unknown)
      else Parallel.map(unknown)(of(_).map(_.fingerprint))
    val all = known ++ unknown.zip(read).collect { case (file, Some(print)) => file -> print }
    grouped(files.flatMap(file => all.get(file).map(file -> _)))
  }

  def values(file: DataFile, column: StoredType): StoredValues =
    cache.values(file, column)(reader.values(file, column, conf))

  def canDecompress(file: DataFile, column: StoredType): Boolean =
    cache.canDecompress(file, column)(reader.canDecompress(file, column, conf))

  private def fingerprintsByJob(files: Seq[DataFile]): Seq[Option[Long]] = {
    val (context, forTasks) = (session.sparkContext, reader)
    val shared = context.broadcast(new SerializableConfiguration(conf))
    context
      .parallelize(files)
      .map(file => Try(forTasks.footer(file, shared.value.value).fingerprint).toOption)
      .collect()
      .toSeq
  }
}

object Footers {
  private val FilesOnDriver = 256
  /** After so many files that cannot be opened, Spark is left to say why. */
  private val MostTried = 100

  /** For every query that this copy of our jar plans. */
  private val cache = new FooterCache

  /** Files alone, and no table format such as Delta, which checks its own writes and may rename its columns. */
  def arePlain(files: HadoopFsRelation): Boolean =
    files.fileFormat.getClass == classOf[ParquetFileFormat] || files.fileFormat.isInstanceOf[OrcFileFormat]

  def readerFor(format: FileFormat): Option[FooterReader] = format match {
    case _: ParquetFileFormat => Some(ParquetFooters)
    case _: OrcFileFormat => Some(OrcFooters)
    case _ => None
  }

  def of(files: HadoopFsRelation): Option[Footers] =
    readerFor(files.fileFormat).map(new Footers(_, files.sparkSession, files.location, files.options))

  /** As `alike`, for files whose fingerprints have been read. */
  def grouped(files: Seq[(DataFile, Long)]): Seq[Seq[DataFile]] = {
    files.foreach { case (file, print) => cache.keepFingerprint(file, print) }
    val groups = files.groupBy(_._2)
    files.map(_._2).distinct.map(groups(_).map(_._1).distinct)
  }
}
