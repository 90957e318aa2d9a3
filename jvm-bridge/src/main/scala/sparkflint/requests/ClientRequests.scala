package sparkflint.requests

import sparkflint.common.FlintError
import sparkflint.functions.UserFunction
import sparkflint.launch.InProcess
import sparkflint.node.NodeProbe
import sparkflint.protocol.{ClientAnswer, ClientEnvelope, ClientRequest, Count}
import sparkflint.shim.{Registries, SparkSession}
import sparkflint.warnings.Warnings
import sparkflint.writes.{CountedRows, OverwriteCheck, Staging}

/** Serves what a client asks of the driver. */
object ClientRequests {
  private val answers = new Answers

  /** As JSON. */
  def answer(session: SparkSession, envelope: ClientEnvelope): String = answers.once(envelope.id) {
    val request = envelope.request.getOrElse {
      throw FlintError("INVALID_ARGUMENT", s"The bridge has no action ${envelope.action}.")
    }
    ClientAnswer.enveloped(serve(session, request))
  }

  private def serve(session: SparkSession, request: ClientRequest): ClientAnswer = {
    import ClientAnswer._
    import ClientRequest._
    def done(effect: => Any): ClientAnswer = {
      effect
      Done
    }
    request match {
      case Open => NodeProbe.ofDriver(session)
      case ProbeExecutors => Items(NodeProbe.ofExecutors(session))
      case Register(functions) =>
        val registry = session.sessionState.functionRegistry
        done(functions.map(UserFunction.registration).foreach(Registries.add(registry, _)))
      case Expose => done(InProcess.expose(session))
      case TakeWarnings(tag) => Items(Warnings.take(tag))
      case FindColumns(conditions) => ColumnNames(MentionedColumns.in(session.sessionState.sqlParser, conditions))
      case Hold(view) => PartitionCount(PagedResults.hold(session, view))
      case Page(view, from, until) => Name(PagedResults.select(session, view, from, until))
      case Release(view) => done(PagedResults.release(session, view))
      case Inspect(write) => new Staging(session, write).inspect()
      case BeginWrite(write) => Name(new Staging(session, write).begin())
      case ListFolders(write, root, folders) => new Staging(session, write).folderNames(root, folders)
      case CountFiles(write, root) => Count(new Staging(session, write).countFiles(root))
      case TakeRowCount(counter) => Count(CountedRows.take(counter))
      case Commit(write, staged, removed) => done(new Staging(session, write).commit(staged, removed))
      case Discard(write, staged) => done(new Staging(session, write).discard(staged))
      case check: CheckOverwrite => new OverwriteCheck(session, check).findings
      case DropView(view) => done(session.sessionState.catalog.dropTempView(view))
    }
  }
}
