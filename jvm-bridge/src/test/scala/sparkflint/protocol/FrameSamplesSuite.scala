package sparkflint.protocol

class FrameSamplesSuite extends SampleSuite("frames") {
  sample("end") { json =>
    val query = Query(OperatorPlan.fromJson(json.at("/task/request/query/plan")), Seq(schema("time bigint, x bigint")))
    assertWrites(TaskStart("0.1.0", stage = Some(Seq(7, 3, 0, 1)), DescribeQuery(query)), json.get("task"))
    assert(TaskEnd.fromJson(json.get("end")) == TaskEnd("0.1.0", cpuMillis = 12, peakBytes = 5000000000L))
  }

  sample("error") { json =>
    val failure = Failure("INVALID_ARGUMENT", json.at("/error/message").textValue, Some(raw(json, "/error/parts")))
    assert(Failure.fromJson(json.get("error")) == failure)
    assertWrites(failure, json.get("error"))
  }

  sample("report") { json =>
    val warning = Warning("ROWS_DROPPED", "Dropped as invalid from /data/ticks.csv", count = Some(1))
    assert(Json.items(json.get("report")).map(Warning.fromJson) == Seq(warning))
  }

  test("a member that is missing, or of another type, is refused") {
    for (millis <- Seq("", """"cpuMillis":null,""", """"cpuMillis":"12",""", """"cpuMillis":1.5,""")) {
      intercept[IllegalArgumentException](TaskEnd.fromJson(Json.parse(s"""{$millis"version":"1","peakBytes":1}""")))
    }
  }
}
