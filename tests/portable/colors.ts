export { stripVTControlCharacters as stripAnsiCode } from "node:util";
