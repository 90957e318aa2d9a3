package sparkflint.exchange

import java.io.{ByteArrayInputStream, ByteArrayOutputStream, EOFException, InputStream}

import scala.util.Using

import sparkflint.testing.{BridgeSuite, Values}

class BlockSerializerSuite extends BridgeSuite {
  private def write(blocks: Seq[Array[Byte]]): Array[Byte] = {
    val bytes = new ByteArrayOutputStream
    Using.resource(new BlockSerializer().newInstance().serializeStream(bytes)) { stream =>
      for (block <- blocks) stream.writeKey(random.nextInt()).writeValue(block)
    }
    bytes.toByteArray
  }

  private def read(in: InputStream): Iterator[String] =
    new BlockSerializer().newInstance().deserializeStream(in).asKeyValueIterator.map(pair => Values.show(pair._2))

  private def read(bytes: Array[Byte]): Seq[String] = read(new ByteArrayInputStream(bytes)).toVector

  test("blocks are read back, whichever bytes of their length are set") {
    val blocks = Seq(0, 1, 255, 256, 0, 65535, 65536, 0x808080).map(random.nextBytes)
    assertSameRows(read(write(blocks)), blocks.map(Values.show))
    assert(read(write(Seq(new Array[Byte](0x1000001)))).map(_.length) == Seq("x".length + 2 * 0x1000001))
  }

  test("serialized blocks may be put in another order, as Spark's shuffle does") {
    val blocks = Seq.fill(20)(random.nextBytes(random.nextInt(30)))
    assert(write(blocks).toSeq == blocks.flatMap(block => write(Seq(block))))
  }

  test("a stream that ends inside a block is an error, and one that ends between blocks is not") {
    val blocks = Seq(random.nextBytes(5), random.nextBytes(9))
    val bytes = write(blocks)
    val wholeBlocksAt = (0 to blocks.size).map(count => write(blocks.take(count)).length -> count).toMap
    for (length <- 0 to bytes.length) wholeBlocksAt.get(length) match {
      case Some(count) => assert(read(bytes.take(length)) == blocks.take(count).map(Values.show))
      case None => intercept[EOFException](read(bytes.take(length)))
    }
  }

  test("closes its stream after the last block, and no sooner") {
    var isClosed = false
    val blocks = read(new ByteArrayInputStream(write(Seq(Array(1), Array(2)))) {
      override def close(): Unit = isClosed = true
    })
    assert(blocks.next() == "x01" && !isClosed)
    assert(blocks.toVector == Seq("x02") && isClosed)
  }
}
