package sparkflint.protocol

/** The plan of one as-of join of two tables. Each has the keys, and a long named `time`. */
object AsofPlan {
  val Time = "time"

  /** The columns of the result that have each table's time as it came, nulls included. */
  val LeftTime = "leftTime"
  val RightTime = "rightTime"

  /** `tolerance` is in the times' own unit, which the engine takes for nanoseconds. */
  def apply(direction: String, isStrict: Boolean, tolerance: Option[Long], keys: Seq[String]): OperatorPlan = {
    def source(input: Int, options: (String, String)*) =
      Json.obj("kind" -> "source", "input" -> input, "options" -> options.toMap)
    val args = Json.present(
      "direction" -> direction,
      "strict" -> isStrict,
      "tolerance" -> tolerance.map(steps => s"${steps}ns"),
      "key" -> keys)
    val steps = Seq(
      source(0, "timeCopy" -> LeftTime),
      source(1, "timeCopy" -> RightTime, "invalidTimes" -> "drop"),
      Json.obj("kind" -> "call", "operator" -> "asofJoin", "args" -> args, "inputs" -> Seq(0, 1)))
    OperatorPlan.fromJson(Json.of(steps))
  }
}
