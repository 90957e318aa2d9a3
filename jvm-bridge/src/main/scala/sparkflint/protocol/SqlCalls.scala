package sparkflint.protocol

import com.fasterxml.jackson.databind.JsonNode

import sparkflint.protocol.Json.Members

/**
 * An argument of a table function that is not a table. A positional one has no name.
 *
 * @param asInstant of a DATE or TIMESTAMP_NTZ, the instant that it is in the session's zone
 * @param asWallClock of a TIMESTAMP, what the session's clock then reads
 */
final case class SqlArgument(
    name: Option[String],
    value: RawJson,
    asInstant: Option[String] = None,
    asWallClock: Option[String] = None)
    extends Message {
  override protected[protocol] def toJson: JsonNode =
    Json.present("name" -> name.orNull, "value" -> value, "asInstant" -> asInstant, "asWallClock" -> asWallClock)
}

/** The settings that bear on a call. `flintTimeZone` is empty where `spark.flint.timeZone` is unset. */
final case class SqlSession(timeZone: String, flintTimeZone: String, isCaseSensitive: Boolean) extends Message {
  override protected[protocol] def toJson: JsonNode =
    Json.obj("timeZone" -> timeZone, "flintTimeZone" -> flintTimeZone, "isCaseSensitive" -> isCaseSensitive)
}

/** A call of a table function, without its tables. */
final case class SqlCall(function: String, args: Seq[SqlArgument], session: SqlSession) extends Message {
  private[protocol] def members: Seq[(String, Any)] = Seq("function" -> function, "args" -> args, "session" -> session)

  override protected[protocol] def toJson: JsonNode = Json.obj(members: _*)
}

/** Has a worker turn the call of an operator's table function into a plan. */
final case class PlanSqlCall(call: SqlCall, schemas: Seq[TableSchema]) extends Question[PlannedCall] {
  override protected[protocol] def toJson: JsonNode =
    Json.obj("type" -> "sql", "call" -> Json.obj(call.members :+ ("schemas" -> schemas): _*))

  override def readAnswer(json: JsonNode): PlannedCall = {
    val following = json.optionAt("following")(Json.items(_).map(OperatorPlan.fromJson))
    val timeAt = json.optionAt("timeAt")(Json.int)
    PlannedCall(Query.fromJson(json), json.flagAt("isWallClock"), following.getOrElse(Nil), timeAt)
  }
}

/**
 * @param isWallClock whether the result's time is a TIMESTAMP_NTZ
 * @param following further plans, each of which takes the result of the one before as its table
 * @param timeAt the place of the result's time, where that is not the first column
 */
final case class PlannedCall(
    query: Query,
    isWallClock: Boolean,
    following: Seq[OperatorPlan] = Nil,
    timeAt: Option[Int] = None)

/** Has a worker put `inner` in place of the table `input` of `outer`. It answers None if that could change the rows. */
final case class FuseQueries(outer: Query, input: Int, inner: Query) extends Question[Option[Query]] {
  override protected[protocol] def toJson: JsonNode =
    Json.obj("type" -> "fuse", "outer" -> outer, "input" -> input, "inner" -> inner)

  override def readAnswer(json: JsonNode): Option[Query] = if (json.isNull) None else Some(Query.fromJson(json))
}
