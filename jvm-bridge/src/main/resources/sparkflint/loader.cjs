// Runs as `node -e`, so it holds no double quotes and must parse on an old Node. It reads the worker's program from
// stdin, which leaves no file on the executor.
var fs = require(`fs`);
if (parseInt(process.versions.node) < 20) {
  fs.writeSync(2, process.version);
  process.exit(86);
}
var program = Buffer.alloc(Number(process.argv[1]));
for (var filled = 0, count; filled < program.length; filled += count) {
  count = fs.readSync(0, program, filled, program.length - filled, null);
  if (count === 0) process.exit(1);
}
require(`vm`).compileFunction(program.toString(), [`require`], { filename: `sparkflint-worker.js` })(require);
