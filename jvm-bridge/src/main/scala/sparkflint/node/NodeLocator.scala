package sparkflint.node

import java.io.File

import scala.collection.mutable

import org.apache.spark.SparkEnv

import sparkflint.common.{FlintError, UserFiles}
import sparkflint.protocol.MissingNode
import sparkflint.shim.Log

/** Finds this machine's Node: by the setting, then on the PATH, then in a jar that a client has shipped. */
object NodeLocator {

  /** The programs that have been seen to work. */
  private val working = mutable.Set.empty[String]

  def find(setting: String): String =
    search(setting).fold(missing => throw FlintError("NODE_NOT_FOUND", missing.problem), identity)

  def search(setting: String): Either[MissingNode, String] = synchronized {
    val problems = mutable.LinkedHashMap.empty[String, String]
    def works(program: String): Boolean = {
      if (!working(program) && !problems.contains(program)) NodeCheck.run(program) match {
        case Left(problem) => problems(program) = problem
        case Right(version) =>
          Log.info(s"""Found Node $version as "$program".""")
          working += program
      }
      working(program)
    }
    candidates(setting).find(works).toRight(missing(problems.toSeq))
  }

  /** Lazy, as the last ones may have to be unpacked. An absolute path is the only one. */
  private def candidates(setting: String): Iterator[String] =
    if (new File(setting).isAbsolute) Iterator(setting)
    else Iterator(setting).filter(_.nonEmpty).map(amongUserFiles) ++ Iterator("node") ++ ShippedNode.programs().iterator

  /** Spark unpacks some kinds of archive without their permissions. */
  private def amongUserFiles(path: String): String = UserFiles.find(path).fold(path) { file =>
    if (!file.canExecute) file.setExecutable(true): Unit
    file.getPath
  }

  private def missing(problems: Seq[(String, String)]): MissingNode = {
    val env = SparkEnv.get
    val role = if (env.executorId == "driver") "the driver" else s"executor ${env.executorId}"
    val place = s"$role (${env.blockManager.blockManagerId.host}, ${ShippedNode.platform})"
    val tried = problems.map { case (program, problem) => s""""$program": $problem""" }.mkString("; ")
    val cure = s"Install Node ${NodeCheck.OldestVersion} or later on the driver and every executor, " +
      "or set spark.flint.node to its path there. --archives can bring one along."
    MissingNode(ShippedNode.platform, place, s"Cannot run Node on $place. $tried. $cure")
  }
}
