package sparkflint.actions

import com.fasterxml.jackson.databind.JsonNode
import org.apache.spark.sql.classic.SparkSession

import sparkflint.{FlintError, Json, Registries}
import sparkflint.arrow.ArrowFields
import sparkflint.functions.UserFunction
import sparkflint.launch.InProcess
import sparkflint.worker.{NodeProbe, Warnings}
import sparkflint.writes.{OwnInput, Staging}

/** What a client can ask of the driver. The answers are JSON. */
object Actions {
  def serve(session: SparkSession, action: String, argument: JsonNode): Any = {
    def text(name: String) = argument.get(name).asText
    val answer = action match {
      case "open" => NodeProbe.ofDriver(session)
      case "probeExecutors" => NodeProbe.ofExecutors(session)
      case "register" =>
        Json.items(argument).map(UserFunction.registration)
          .foreach(Registries.add(session.sessionState.functionRegistry, _))
      case "expose" => InProcess.expose(session)
      case "warnings" => Warnings.take(text("tag")).map(_.toJson)
      case "hold" => Pages.hold(session, text("view"))
      case "page" => Pages.select(session, text("view"), argument.get("from").asInt, argument.get("until").asInt)
      case "release" => Pages.release(session, text("view"))
      case "inspect" => new Staging(session, argument).inspect()
      case "stage" => new Staging(session, argument).begin()
      case "commit" => new Staging(session, argument).commit()
      case "discard" => new Staging(session, argument).discard()
      case "ownInput" => new OwnInput(session, argument).findings
      case "dropView" => session.sessionState.catalog.dropTempView(text("view"))
      case "arrowBytes" => ArrowFields.allocatedBytes
      case other => throw FlintError("INVALID_ARGUMENT", s"The bridge has no action $other.")
    }
    Option(answer).filter(_ != (()))
  }
}
