package sparkflint.catalyst

import org.apache.spark.sql.catalyst.expressions._
import org.apache.spark.sql.types.{LongType, NumericType}

import sparkflint.protocol.Span

/** What the rules need to know of a filter's condition. */
private[catalyst] object Conditions {
  private val NanosPerMicro = 1000

  /** Whether it has a value for any row at all. Arithmetic and most casts do not, in ANSI mode. */
  def cannotFail(expression: Expression): Boolean = expression.children.forall(cannotFail) && (expression match {
    case _: AttributeReference | _: Literal | _: And | _: Or | _: Not | _: BinaryComparison | _: In | _: InSet => true
    case _: IsNull | _: IsNotNull | _: IsNaN | _: Coalesce => true
    case _: StartsWith | _: EndsWith | _: Contains | _: Upper | _: Lower | _: Length => true
    case cast: Cast =>
      val (from, to) = (cast.child.dataType, cast.dataType)
      from.isInstanceOf[NumericType] && to.isInstanceOf[NumericType] && Cast.canUpCast(from, to)
    case _ => false
  })

  /** With positions in `columns` in place of its attributes. */
  def bound(condition: Expression, columns: Seq[Attribute]): Expression =
    BindReferences.bindReference(condition, columns)

  /** A span that holds the time of every row that passes. `time` is a timestamp, or a long of nanoseconds. */
  def span(condition: Expression, time: Attribute): Span = {
    val unit = BigInt(if (time.dataType == LongType) 1 else NanosPerMicro)
    def isTime(expression: Expression) = expression.semanticEquals(time)
    def at(value: Any): Span = value match {
      case number: Long => Span(unit * number, unit * number + unit)
      case _ => Span.Empty
    }
    def compared(comparison: BinaryComparison, value: Span, isTimeLeft: Boolean): Span = {
      def before(end: BigInt) = Span(Span.All.begin, end)
      def from(begin: BigInt) = Span(begin, Span.All.end)
      comparison match {
        case _: EqualTo | _: EqualNullSafe => value
        case _: LessThan => if (isTimeLeft) before(value.begin) else from(value.end)
        case _: LessThanOrEqual => if (isTimeLeft) before(value.end) else from(value.begin)
        case _: GreaterThan => if (isTimeLeft) from(value.end) else before(value.begin)
        case _: GreaterThanOrEqual => if (isTimeLeft) from(value.begin) else before(value.end)
        case _ => Span.All
      }
    }
    def hull(spans: Iterable[Span]) = spans.foldLeft(Span.Empty)(_.hull(_))
    def of(part: Expression): Span = part match {
      case And(left, right) => of(left).intersect(of(right))
      case Or(left, right) => of(left).hull(of(right))
      case IsNull(column) if isTime(column) => Span.Empty
      case in: In if isTime(in.value) && in.list.forall(_.isInstanceOf[Literal]) =>
        hull(in.list.map(item => at(item.eval())))
      case in: InSet if isTime(in.child) => hull(in.hset.toSeq.map(at))
      case comparison: BinaryComparison =>
        (comparison.left, comparison.right) match {
          case (column, value: Literal) if isTime(column) => compared(comparison, at(value.value), isTimeLeft = true)
          case (value: Literal, column) if isTime(column) => compared(comparison, at(value.value), isTimeLeft = false)
          case _ => Span.All
        }
      case _ => Span.All
    }
    of(condition).intersect(Span.All)
  }
}
