package sparkflint.writes

import java.util.Locale

import org.apache.spark.sql.catalyst.csv.CSVOptions
import org.apache.spark.sql.execution.datasources.orc.OrcOptions
import org.apache.spark.sql.execution.datasources.parquet.ParquetOptions

import sparkflint.shim.Shim

/** Spark's writers pass over an option that they do not know. */
object WriterOptions {
  private val OfAll = Set("path", "compression", "maxRecordsPerFile", "partitionOverwriteMode", "timeZone")

  /** A name with a dot is a setting of Hadoop's or of the format's library, of which there is no list. */
  def unknown(format: String, names: Seq[String]): Seq[String] = {
    val ofFormat = format match {
      case "parquet" => Some(ParquetOptions.getAllOptions)
      case "orc" => Some(OrcOptions.getAllOptions)
      case "json" => Some(Shim.jsonOptionNames)
      case "csv" => Some(CSVOptions.getAllOptions ++ Seq("quotedText", "unquotedColumns"))
      case _ => None
    }
    ofFormat.map(known => (known ++ OfAll).map(_.toLowerCase(Locale.ROOT))).toSeq.flatMap { known =>
      names.filter(name => !name.contains(".") && !known(name.toLowerCase(Locale.ROOT)))
    }
  }
}
