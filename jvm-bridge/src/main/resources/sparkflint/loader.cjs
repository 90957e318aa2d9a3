// Runs as `node -e`, so it holds no double quotes. It reads the worker's program from stdin,
// which leaves no file on the executor.
const fs = require(`fs`);
const program = Buffer.alloc(Number(process.argv[1]));
for (let filled = 0, count; filled < program.length; filled += count) {
  count = fs.readSync(0, program, filled, program.length - filled, null);
  if (count === 0) process.exit(1);
}
require(`vm`).compileFunction(program.toString(), [`require`], { filename: `sparkflint-worker.js` })(require);
