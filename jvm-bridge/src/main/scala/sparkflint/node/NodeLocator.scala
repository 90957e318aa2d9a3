package sparkflint.node

import java.io.{File, IOException}
import java.nio.file.{Files, StandardCopyOption}
import java.util.concurrent.TimeUnit

import scala.collection.mutable
import scala.util.Using

import org.apache.spark.{SparkEnv, SparkFiles}

import sparkflint.common.{FlintError, UserFiles}

/** Finds this machine's Node: by the setting, then on the PATH, then in a jar that a client has shipped. */
object NodeLocator {
  private val Oldest = 20
  private val Version = """v(\d+)\.\S+""".r
  private val Prefix = "sparkflint-node-"
  private val DeadlineSeconds = 30L
  /** The programs that have been seen to work. */
  private val good = mutable.Set.empty[String]

  /** In Node's own terms, such as linux-x64. */
  val platform: String = {
    val system = sys.props("os.name").toLowerCase match {
      case name if name.startsWith("mac") => "darwin"
      case name if name.startsWith("windows") => "win32"
      case name => name
    }
    val processor = sys.props("os.arch")
    s"$system-${Map("amd64" -> "x64", "x86_64" -> "x64", "aarch64" -> "arm64").getOrElse(processor, processor)}"
  }

  def find(setting: String): String =
    search(setting).fold(problem => throw FlintError("NODE_NOT_FOUND", problem), identity)

  /** The program, or why there is none. */
  def search(setting: String): Either[String, String] = synchronized {
    val candidates =
      if (new File(setting).isAbsolute) LazyList(setting)
      else (LazyList(setting).filter(_.nonEmpty).map(brought) :+ "node") #::: shipped()
    val checked = candidates.distinct.map(node => node -> problemWith(node))
    checked.collectFirst { case (node, None) => node }.toRight {
      val env = SparkEnv.get
      val place = if (env.executorId == "driver") "the driver" else s"executor ${env.executorId}"
      val problems = checked.map { case (node, problem) => s""""$node": ${problem.get}""" }.mkString("; ")
      s"Cannot run Node on $place (${env.blockManager.blockManagerId.host}, $platform). $problems. " +
        s"Install Node $Oldest or later on the driver and every executor, or set spark.flint.node to its path there. " +
        "--archives can bring one along."
    }
  }

  /** Spark unpacks some kinds of archive without their permissions. */
  private def brought(path: String): String = UserFiles.find(path).fold(path) { file =>
    if (!file.canExecute) file.setExecutable(true): Unit
    file.getPath
  }

  private def problemWith(node: String): Option[String] =
    if (good(node)) None
    else
      try {
        val builder = new ProcessBuilder(node, "--version").redirectErrorStream(true)
        builder.environment.remove("NODE_OPTIONS")
        val process = builder.start()
        val ended = process.waitFor(DeadlineSeconds, TimeUnit.SECONDS)
        val printed = Using.resource(process.getInputStream)(in => new String(in.readNBytes(in.available)).trim)
        process.destroyForcibly()
        printed match {
          case Version(major) if major.toInt >= Oldest => good += node; None
          case Version(_) => Some(s"it is Node $printed")
          case _ => Some(if (ended) s"it printed ${printed.take(200)}" else "it does not answer")
        }
      } catch { case error: IOException => Some(Option(error.getCause).getOrElse(error).getMessage) }

  /**
   * Unpacked once, into the executor's own folder, where later sessions find it too. It gets its name only when it is
   * whole, so that no one runs half of it.
   */
  private def shipped(): LazyList[String] = {
    val folder = new File(SparkFiles.getRootDirectory()).getAbsoluteFile
    def resource(name: String) =
      Option(Thread.currentThread.getContextClassLoader).flatMap(loader => Option(loader.getResource(name)))
    LazyList.from(resource(s"sparkflint/$platform/digest")).map { digest =>
      val name = new String(Using.resource(digest.openStream())(_.readAllBytes())).filter(_.isLetterOrDigit)
      val target = new File(folder, Prefix + name).toPath
      if (!Files.exists(target)) {
        val partial = Files.createTempFile(Files.createDirectories(target.getParent), "partial-node", "")
        try {
          Using.resource(resource(s"sparkflint/$platform/node").get.openStream()) {
            Files.copy(_, partial, StandardCopyOption.REPLACE_EXISTING)
          }
          partial.toFile.setExecutable(true)
          Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE)
        } finally Files.deleteIfExists(partial): Unit
      }
      target.toString
    } #::: LazyList.from(Option(folder.listFiles).toSeq.flatten.filter(_.getName.startsWith(Prefix)).map(_.getPath))
  }
}
