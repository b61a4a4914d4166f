import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { gzipSync } from "node:zlib";

/** Of the built page, with each file gzipped. */
export function compressedBytes(): number {
  const entries = readdirSync(resolve(import.meta.dirname, "../dist"), { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile()).map((entry) => resolve(entry.parentPath, entry.name));
  return files.reduce((sum, file) => sum + gzipSync(readFileSync(file)).length, 0);
}
