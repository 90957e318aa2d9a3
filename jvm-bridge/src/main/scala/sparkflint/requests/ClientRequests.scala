package sparkflint.requests

import com.fasterxml.jackson.databind.JsonNode
import org.apache.spark.sql.classic.SparkSession

import sparkflint.arrow.ArrowMemory
import sparkflint.common.FlintError
import sparkflint.functions.UserFunction
import sparkflint.launch.InProcess
import sparkflint.node.NodeProbe
import sparkflint.protocol.Json
import sparkflint.shim.Registries
import sparkflint.warnings.Warnings
import sparkflint.writes.{OverwriteCheck, Staging}

/** What a client can ask of the driver. The answers are JSON. */
object ClientRequests {
  def serve(session: SparkSession, action: String, argument: JsonNode): Any = {
    def text(name: String) = argument.get(name).asText
    val answer = action match {
      case "open" => NodeProbe.ofDriver(session)
      case "probeExecutors" => NodeProbe.ofExecutors(session)
      case "register" =>
        Json
          .items(argument)
          .map(UserFunction.registration)
          .foreach(Registries.add(session.sessionState.functionRegistry, _))
      case "expose" => InProcess.expose(session)
      case "warnings" => Warnings.take(text("tag")).map(_.toJson)
      case "hold" => PagedResults.hold(session, text("view"))
      case "page" => PagedResults.select(session, text("view"), argument.get("from").asInt, argument.get("until").asInt)
      case "release" => PagedResults.release(session, text("view"))
      case "inspect" => new Staging(session, argument).inspect()
      case "stage" => new Staging(session, argument).begin()
      case "commit" => new Staging(session, argument).commit()
      case "discard" => new Staging(session, argument).discard()
      case "ownInput" => new OverwriteCheck(session, argument).findings
      case "dropView" => session.sessionState.catalog.dropTempView(text("view"))
      case "arrowBytes" => ArrowMemory.allocatedBytes
      case other => throw FlintError("INVALID_ARGUMENT", s"The bridge has no action $other.")
    }
    Option(answer).filter(_ != (()))
  }
}
