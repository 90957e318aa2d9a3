package sparkflint.node

import java.io.File
import java.net.URL
import java.nio.file.{Files, Path, StandardCopyOption}

import scala.util.Using

import org.apache.spark.SparkFiles

import sparkflint.shim.Log

/** The Node that a client has sent in a jar. It is unpacked into Spark's folder, where later sessions find it too. */
private[node] object ShippedNode {
  private val Prefix = "sparkflint-node-"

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

  /** This session's, unpacked if need be; then those of other sessions. */
  def programs(): Seq[String] = {
    val folder = new File(SparkFiles.getRootDirectory()).getAbsoluteFile
    val ofSession = resource("digest").map { digest =>
      val name = new String(Using.resource(digest.openStream())(_.readAllBytes())).filter(_.isLetterOrDigit)
      val program = new File(folder, Prefix + name)
      if (!program.exists) unpack(program.toPath)
      program
    }
    val ofAll = Option(folder.listFiles).toSeq.flatMap(_.toSeq).filter(_.getName.startsWith(Prefix))
    (ofSession.toSeq ++ ofAll).map(_.getPath)
  }

  /** It gets its name only when it is whole, so that no one runs half of it. */
  private def unpack(target: Path): Unit = {
    val partial = Files.createTempFile(Files.createDirectories(target.getParent), "partial-node", "")
    try {
      Using.resource(resource("node").get.openStream())(Files.copy(_, partial, StandardCopyOption.REPLACE_EXISTING))
      partial.toFile.setExecutable(true)
      Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE)
      Log.info(s"Unpacked the client's Node as $target.")
    } finally Files.deleteIfExists(partial): Unit
  }

  private def resource(name: String): Option[URL] =
    Option(Thread.currentThread.getContextClassLoader).flatMap { loader =>
      Option(loader.getResource(s"sparkflint/$platform/$name"))
    }
}
