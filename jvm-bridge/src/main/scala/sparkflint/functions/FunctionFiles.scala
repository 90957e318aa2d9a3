package sparkflint.functions

import java.nio.file.Files

import com.fasterxml.jackson.databind.JsonNode
import org.apache.spark.SparkEnv
import org.apache.spark.sql.internal.SQLConf

import sparkflint.common.{Settings, UserFiles}
import sparkflint.protocol.Json
import sparkflint.worker.WorkerTask

/** The functions in the files that the application's `spark.flint.functions` names. A worker reads each file. */
object FunctionFiles {
  private val Key = "spark.flint.functions"

  def declarations(): Seq[JsonNode] = {
    // No session exists yet.
    val conf = new SQLConf()
    SparkEnv.get.conf.getAll.filter(_._1.startsWith("spark.flint.")).foreach((conf.setConfString _).tupled)
    Settings.text(conf, Key).split(',').toSeq.map(_.trim).filter(_.nonEmpty).flatMap { path =>
      val source = Files.readString(UserFiles.require(path, Key).toPath)
      Json.items(WorkerTask.ask(Json.obj("type" -> "module", "file" -> path, "source" -> source), Settings.of(conf)))
    }
  }
}
