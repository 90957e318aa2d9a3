// The SQL functions of the suites' Spark session.
const { defineFunction } = require("sparkflint");

exports.js_twice = defineFunction({ returns: "long", row: (x) => (x === null ? null : 2n * x) });

exports.js_plus = defineFunction({ returns: "long", row: (x, y) => (x === null || y === null ? null : x + y) });

exports.js_positive = defineFunction({
  returns: "long",
  row: (x) => {
    if (!(x > 0n)) throw new Error(`${x} is not positive`);
    return x;
  },
});

exports.js_pid = defineFunction({ returns: "long", row: () => BigInt(process.pid) });
