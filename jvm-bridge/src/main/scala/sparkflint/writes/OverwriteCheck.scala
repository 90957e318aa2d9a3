package sparkflint.writes

import java.io.File
import java.net.URI
import java.util.regex.Pattern

import scala.util.Try

import org.apache.hadoop.fs.Path
import org.apache.spark.sql.catalyst.TableIdentifier
import org.apache.spark.sql.catalyst.catalog.{CatalogTable, CatalogTableType, HiveTableRelation}
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan
import org.apache.spark.sql.connect.flint.SparkInternals
import org.apache.spark.sql.execution.datasources.{FileIndex, HadoopFsRelation, LogicalRelation}
import org.apache.spark.sql.execution.datasources.jdbc.JDBCOptions
import org.apache.spark.sql.execution.datasources.v2.{DataSourceV2Relation, FileTable}
import org.apache.spark.sql.execution.datasources.v2.jdbc.JDBCTable

import sparkflint.connectors.ConnectorNode
import sparkflint.protocol.{ClientRequest, OverwriteFindings}
import sparkflint.shim.SparkSession
import sparkflint.shim.Backports.when

/**
 * Finds out whether an overwrite that we cannot stage would delete what its query reads. Spark drops the target first.
 */
final class OverwriteCheck(session: SparkSession, request: ClientRequest.CheckOverwrite) {
  import request.{options, table}

  private val query = session.table(request.view).queryExecution
  private val hadoopConf = session.sessionState.newHadoopConfWithOptions(options)
  /** Some sources take any name as their path, such as BigQuery's `project:dataset.table`. */
  private val path = request.path.flatMap { text =>
    Try(new Path(text)).map(named => named.getFileSystem(hadoopConf).makeQualified(named)).toOption
  }

  def findings: OverwriteFindings = OverwriteFindings(
    isNew,
    readsFiles,
    readsDatabase = databasesRead(query.analyzed).nonEmpty,
    readsTable = databasesRead(query.withCachedData).exists(isTarget))

  private def readsFiles: Boolean = {
    val read = query.analyzed.collectWithSubqueries { case node => filesRead(node) }.flatten
    doomedFolders.map(located).exists { doomed =>
      read.iterator.map(located).exists(file => file == doomed || file.startsWith(s"$doomed/"))
    }
  }

  /** The target's name, if it is one in Spark's own catalog. */
  private val catalogName: Option[TableIdentifier] = table.flatMap { name =>
    val parts = session.sessionState.sqlParser.parseMultipartIdentifier(name)
    val (catalog, rest) =
      if (parts.size > 1 && isCatalog(parts.head)) (parts.head, parts.tail)
      else (session.catalog.currentCatalog(), parts)
    when(catalog.equalsIgnoreCase("spark_catalog") && rest.size <= 2) {
      TableIdentifier(rest.last, rest.init.headOption)
    }
  }

  private def isCatalog(name: String): Boolean =
    name.equalsIgnoreCase("spark_catalog") || session.conf.getOption(s"spark.sql.catalog.$name").isDefined

  private val existing: Option[CatalogTable] = {
    val catalog = session.sessionState.catalog
    catalogName
      .filter(name => name.database.forall(catalog.databaseExists) && catalog.tableExists(name))
      .map(catalog.getTableMetadata)
  }

  /** The path that is written, and the folder of the managed table that is dropped. */
  private def doomedFolders: Seq[Path] =
    path.toSeq ++ existing.filter(_.tableType == CatalogTableType.MANAGED).map(found => new Path(found.location))

  private def isNew: Boolean = (catalogName.isDefined || (table.isEmpty && path.isDefined)) && existing.isEmpty &&
    path.forall(folder => Try(!folder.getFileSystem(hadoopConf).exists(folder)).getOrElse(false))

  private def filesRead(node: LogicalPlan): Seq[Path] = node match {
    case scan: LogicalRelation =>
      Seq(scan.relation).collect { case files: HadoopFsRelation => files.location }.flatMap(filesIn)
    case scan: DataSourceV2Relation =>
      Seq(scan.table).collect { case files: FileTable => files.fileIndex }.flatMap(filesIn)
    case scan: HiveTableRelation => Seq(new Path(scan.tableMeta.location))
    case connector: ConnectorNode =>
      connector.connection.parts.flatMap(_.reads).map(read => new Path(read.path))
    case _ => Nil
  }

  private def filesIn(index: FileIndex): Seq[Path] =
    index.inputFiles.toSeq.map(file => new Path(new URI(file)))

  /** One spelling for a qualified path: past any local links, and for any of a store's schemes. */
  private def located(path: Path): String = {
    val qualified = path.toUri
    if (qualified.getScheme == "file") new File(qualified.getPath).getCanonicalPath
    else s"${qualified.getAuthority}${qualified.getPath}"
  }

  /** A cache stands in for its table, which is then not read. */
  private def databasesRead(plan: LogicalPlan): Seq[JDBCOptions] = plan.collectWithSubqueries {
    case scan: LogicalRelation => SparkInternals.jdbcOptions(scan.relation)
    case scan: DataSourceV2Relation => Option(scan.table).collect { case jdbc: JDBCTable => jdbc.jdbcOptions }
  }.flatten

  /** By the table's name as a word of what is read, in the database that the URL names before its properties. */
  private def isTarget(read: JDBCOptions): Boolean = {
    def option(name: String) = options.collectFirst { case (key, value) if key.equalsIgnoreCase(name) => value }
    def database(url: String) =
      url.takeWhile(_ != '?').split(";").toSeq.filter(_.matches("(?i)[^=]*|database(Name)?=.*"))
    def unquoted(text: String) = text.replaceAll("[\"`\\[\\]]", "").trim
    option("url").exists(database(_) == database(read.url)) && option("dbtable").map(unquoted).exists { name =>
      val mention = Pattern.compile(s"(?i)(^|\\b(from|join)\\s+)${Pattern.quote(name)}($$|[\\s,)])")
      mention.matcher(unquoted(read.tableOrQuery)).find()
    }
  }
}
