// Test files share a process, so their listeners add up. Node's warning of that would land in what a test captures.
process.setMaxListeners(0);
