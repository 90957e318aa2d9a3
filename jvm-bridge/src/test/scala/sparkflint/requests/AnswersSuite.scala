package sparkflint.requests

import java.util.concurrent.{CompletableFuture, TimeUnit}

import sparkflint.testing.BridgeSuite

class AnswersSuite extends BridgeSuite {
  test("a request that is sent again gets its first answer, or its first error") {
    val answers = new Answers
    assert(
      Seq("a" -> "1", "b" -> "2", "a" -> "3").map { case (id, work) => answers.once(id)(work) } == Seq("1", "2", "1"))
    intercept[ArithmeticException](answers.once("c")(throw new ArithmeticException))
    intercept[ArithmeticException](answers.once("c")("4"))
  }

  test("while a request is served, others are too, and its repeat waits for it") {
    val answers = new Answers
    def send(id: String, work: String) =
      CompletableFuture.supplyAsync(() => answers.once(id)(work), new Thread(_).start())
    var repeat = Option.empty[CompletableFuture[String]]
    answers.once("a") {
      repeat = Some(send("a", "repeat"))
      assert(send("b", "other").get(30, TimeUnit.SECONDS) == "other")
      "first"
    }
    assert(repeat.get.get(30, TimeUnit.SECONDS) == "first")
  }
}
