package sparkflint.files

import java.util.Locale

import org.apache.spark.sql.{Encoders, SparkSession}
import org.apache.spark.sql.execution.datasources.{FileFormat, HadoopFsRelation}
import org.apache.spark.sql.execution.datasources.text.TextFileFormat
import org.apache.spark.sql.types.{StringType, StructType}

import sparkflint.fs.LiteralPaths

/** The columns of files for which the user gave no schema. */
private[files] object InferredSchema {
  def of(
      session: SparkSession,
      format: FileFormat,
      listing: FileListing,
      options: Map[String, String]): Option[StructType] = {
    val (files, hidden) = (listing.allFiles(), listing.hiddenFiles)
    def isPlainLines =
      !options.get("multiLine").exists(_.toBoolean) && !Seq("encoding", "charset").exists(options.contains)
    def hasOddNames = hidden.nonEmpty || files.exists(file => LiteralPaths.looksLikePattern(file.getPath.toUri.getPath))
    // Spark lists text files anew. It drops hidden ones, and repeats the list for each that looks like a pattern.
    format.toString match {
      case "JSON" if files.nonEmpty && JsonLines.isStrict(options) =>
        Some(JsonLines.schemaOf(session, listing, files.map(_.getPath), options))
      case "JSON" if hasOddNames && isPlainLines => Some(ofJsonLines(session, listing, options))
      case "JSON" | "CSV" | "XML" if hidden.nonEmpty =>
        throw FileListing.cannotRead(hidden.head.getPath, s"as $format with these options and no schema")
      case "Parquet" | "ORC" =>
        ofFirstFooter(session, format, listing, options)
          .orElse(format.inferSchema(session, options, files.filter(_.getLen > 0)))
      case _ => format.inferSchema(session, options, files)
    }
  }

  /**
   * Spark would take a job to read one footer, stop at a type that it lacks, and trust a schema that an earlier writer
   * left there. It is still the one to merge schemas.
   */
  private def ofFirstFooter(
      session: SparkSession,
      format: FileFormat,
      listing: FileListing,
      options: Map[String, String]): Option[StructType] = {
    val conf = session.sessionState.conf
    val setting = s"spark.sql.${format.toString.toLowerCase(Locale.ROOT)}.mergeSchema"
    val merges = options.getOrElse("mergeSchema", conf.getConfString(setting)).toBoolean
    Footers
      .readerFor(format)
      .filter(_ => !merges && !listing.allFiles().map(_.getPath).exists(FileListing.isSummary))
      .flatMap(new Footers(_, session, listing, options).first)
      .map(_._2.schema(conf))
  }

  private def ofJsonLines(session: SparkSession, listing: FileListing, options: Map[String, String]): StructType = {
    val line = new StructType().add("value", StringType)
    val text = HadoopFsRelation(listing, listing.partitionSchema, line, None, new TextFileFormat, options)(session)
    session.read.options(options).json(session.baseRelationToDataFrame(text).select("value").as(Encoders.STRING)).schema
  }
}
