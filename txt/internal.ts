// The one door to the private files of txt/, for the folders above it. It is no entry point.
// What needs nothing from this folder belongs in internal/ instead.
export { printType } from "./printf/_others.ts";
