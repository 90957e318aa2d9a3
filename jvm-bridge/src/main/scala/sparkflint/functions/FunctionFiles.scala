package sparkflint.functions

import java.nio.file.Files

import org.apache.spark.SparkEnv
import org.apache.spark.sql.internal.SQLConf

import sparkflint.common.{Settings, UserFiles}
import sparkflint.protocol.{DeclareModule, FunctionDeclaration}
import sparkflint.worker.WorkerTask

/** The functions in the files that the application's `spark.flint.functions` names. A worker reads each file. */
object FunctionFiles {
  private val Key = "spark.flint.functions"

  def declarations(): Seq[FunctionDeclaration] = {
    // No session exists yet.
    val conf = new SQLConf()
    SparkEnv.get.conf.getAll.filter(_._1.startsWith("spark.flint.")).foreach((conf.setConfString _).tupled)
    Settings.text(conf, Key).split(',').toSeq.map(_.trim).filter(_.nonEmpty).flatMap { path =>
      val source = Files.readString(UserFiles.require(path, Key).toPath)
      WorkerTask.ask(DeclareModule(path, source), Settings.of(conf))
    }
  }
}
