package sparkflint.connectors

import java.io.File

import scala.util.Using

import org.apache.hadoop.fs.Path
import org.apache.spark.paths.SparkPath
import org.apache.spark.sql.execution.datasources.HadoopFsRelation

import sparkflint.common.FlintError
import sparkflint.files.FileSource
import sparkflint.fs.{FileBytes, LiteralPaths, Parallel}
import sparkflint.protocol.{FileRead, ListedFile, ListedFiles, NeedsFiles}
import sparkflint.shim.SparkSession

/** Shows a connector the files that it is about to read. */
private[connectors] object ConnectorFiles {
  private val SampledFiles = 8

  /** Each process has its own files of these names, so the driver would not open the client's. */
  private val ProcessDescriptor = "(file:/*)?/(dev/stdin|(dev|proc/self)/fd/\\d+)"

  /** Lists the files by name, and gives the first bytes of a few that are spread over the list. */
  def list(session: SparkSession, needs: NeedsFiles): (ListedFiles, Seq[Array[Byte]]) = {
    needs.paths.find(_.matches(ProcessDescriptor)).foreach(refusePipe)
    val conf = session.sessionState.newHadoopConf()
    val bytes = new FileBytes(conf)
    val table =
      FileSource.relation(session, FileRead("binaryFile", needs.paths), Map.empty, None).asInstanceOf[HadoopFsRelation]
    val files = table.location.inputFiles.toIndexedSeq.map(SparkPath.fromUrlString(_).toPath).sortBy(_.toString)
    files.find(isSpecial).foreach(path => refusePipe(FileBytes.shown(path)))
    val listed = Parallel.map(files) { path =>
      val length = path.getFileSystem(conf).getFileStatus(path).getLen
      ListedFile(path.toString, length, bytes.isPlain(path, length))
    }
    val sampled = files.indices.by(math.max(1, (files.size + SampledFiles - 1) / SampledFiles))
    val heads = sampled.map(index => Using.resource(bytes.whole(files(index)))(_.readNBytes(needs.bytes)))
    (ListedFiles(listed, table.partitionSchema.names.toSeq, sampled, needs.bytes), heads)
  }

  /** Opening a FIFO would wait for its writer without end. */
  private def isSpecial(path: Path): Boolean = {
    val file = new File(path.toUri.getPath)
    LiteralPaths.isLocal(path) && file.exists && !file.isFile
  }

  private def refusePipe(path: String): Nothing =
    throw FlintError(
      "INVALID_ARGUMENT",
      s"$path is a pipe or a device, and Spark must be able to open a file more than once. " +
        "Save what it gives as a file, and read that.")
}
