export { ROW_OPERATORS } from "./rows/index.js";
