/** JSON Lines in which each member meets a rule of Spark's inference. The last row brings what no sample would show. */
export const VARIED_JSON = [
  String.raw`{"time":"2024-01-01T00:00:00Z","z":1,"Z9":1,"mixed":1,"wide":1,"text":"aé\n\"😀","none":null,"empty":{},"list":[],"blank":""}`,
  `{'time':'2024-01-02 03:04','z':-2,"mixed":"x","wide":123456789012345678901,"o":{"b":[1,2.5,null],"a":{"k":true},"e":{}},"nan":NaN}`,
  `[{"time":"2024-01-03","mixed":{"a":[1,"b"]},"grid":[[1],[2,3],null],"quoted":"1.5"},{"time":"20240104","blank":"","word":"NA"}]`,
  "",
  `{"time":"2024-02","z":9007199254740993,"Z9":1e-3,"o":{"c":"late"},"objects":[{"y":1},{"x":"a"}],"nan":-Infinity,"huge":1${"0".repeat(40)}},`,
].join("\r\n");

/** The same, for the types that only a schema gives. */
export const TYPED_JSON = {
  schema:
    "v float, time timestamp, day date, wall timestamp_ntz, d decimal(6,2), m map<string,int>, bytes binary, " +
    "inner struct<at:timestamp,s:short>, raw string, absent boolean",
  text: [
    `{"time":1704067200,"v":1.5,"day":"2024-01-31","wall":"2024-01-31T10:00:00","d":12.345,"m":{"a":1,"b":null},"other":1}`,
    `{"time":"2024-01-02T00:00:00.123456789+01:00","v":"NaN","d":"1.5","bytes":"AQID","inner":{"at":"2024-01-01 10:00:00","s":7},"raw":[1,{"a":2}]}`,
  ].join("\n"),
};
