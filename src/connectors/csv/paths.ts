export { folderValue, shownPath } from "../text/paths.js";
