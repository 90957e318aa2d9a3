// Between Kafka's messages and rows, in Spark's own JSON functions.
import { field, structOf } from "../../engine/types/data-type.js";
import type { KafkaMessages } from "../backend/nodes.js";
import { EXACT_TIME_FORMATS } from "../output/csv-output.js";
import * as r from "./relations.js";

const PLACE = ["topic", "partition", "offset", "timestamp", "value"];

const MALFORMED = `raise_error(concat(
  '[SPARKFLINT.INVALID_VALUE] The message at offset ', offset, ' of the topic "', topic, '", partition ', partition,
  ', is not one JSON object that fits valueSchema and has a time: ', coalesce(left(try_validate_utf8(value), 200), 'no text'),
  '. To drop and count such messages, set invalidMessages: "drop".'))`;

/**
 * The columns of each message's value. Spark's parser stops at the end of the first object and ignores what follows. So the
 * value goes into an outer object, whose last member is read only if the value was one object and no more.
 */
export function parsedMessages(
  messages: r.Relation,
  { fields, required, added, dropsInvalid }: KafkaMessages,
): r.Relation {
  const outer = structOf([field("row", structOf(fields)), field("whole", "boolean"), field("corrupt", "string")]);
  const parsed = r.call("from_json", [
    r.sqlExpression(`concat('{"row":', try_validate_utf8(value), ',"whole":true}')`),
    r.text(JSON.stringify(outer)),
    textMap({ columnNameOfCorruptRecord: "corrupt" }),
  ]);
  const place = PLACE.map((name) => r.attribute(name));
  const isRow = r.sqlExpression("parsed.corrupt IS NULL AND parsed.whole AND parsed.row IS NOT NULL");
  const hasTime = required === undefined ? [] : [r.call("isnotnull", [r.attribute("parsed", "row", required)])];
  const isValid = [isRow, ...hasTime].reduce((a, b) => r.call("and", [a, b]));
  const row = r.call("if", [
    isValid,
    r.sqlExpression("parsed.row"),
    r.sqlExpression(dropsInvalid ? "NULL" : MALFORMED),
  ]);
  const rows = r.selected(r.selected(messages, [r.alias(parsed, "parsed"), ...place]), [r.alias(row, "row"), ...place]);
  return r.selected(rows, [
    ...fields.map(({ name }) => r.alias(r.attribute("row", name), name)),
    ...added.map((name) => r.alias(r.sqlExpression(`if(row IS NULL, NULL, ${name})`), name)),
  ]);
}

/** Each row as one JSON object, with its nulls and the microseconds of its times. */
export function asMessages(rows: r.Relation, key: string | undefined): r.Relation {
  const value = r.call("to_json", [
    r.sqlExpression("struct(*)"),
    textMap({ ...EXACT_TIME_FORMATS, ignoreNullFields: "false" }),
  ]);
  const keys = key === undefined ? [] : [r.alias(r.call("string", [r.attribute(key)]), "key")];
  return r.selected(rows, [...keys, r.alias(value, "value")]);
}

function textMap(entries: Readonly<Record<string, string>>): r.Expression {
  return r.call("map", Object.entries(entries).flat().map(r.text));
}
