// Test files share a process, so their listeners add up. Node's warning of that would land in what a test captures.
for (const emitter of [process, process.stdout, process.stderr]) emitter.setMaxListeners(0);
