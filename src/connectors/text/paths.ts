/** What Hive and Spark write in a folder's name for a null. */
const NULL_FOLDER = "__HIVE_DEFAULT_PARTITION__";

/** A path as the user would write it, for messages. */
export function shownPath(path: string): string {
  return path.replace(/^file:(\/\/)?/, "");
}

/** The value in the path's folder `<name>=<value>`. Empty for a null, and where there is no such folder. */
export function folderValue(path: string, name: string): string {
  const folder = path.split("/").findLast((part) => part.startsWith(`${name}=`)) ?? "";
  const value = folder
    .slice(name.length + 1)
    .replace(/%([\dA-F]{2})/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return value === NULL_FOLDER ? "" : value;
}
