// `--maps`: stacks in the terms of the source.
import { groupBy } from "../internal/group_by.ts";
import { percentDecoded } from "../internal/text/encoding.ts";
import type { SectionedSourceMap, TraceMap } from "@jridgewell/trace-mapping";
import fs from "node:fs";
import { join } from "node:path";
import type { Entry } from "../handlers/internal.ts";
import { parseObject } from "../internal/http/response.ts";
import { isObject, show } from "../internal/options.ts";
import { type Frame, parseFrames } from "../internal/stack.ts";
import { memoize, ownCopy } from "../internal/text/memoize.ts";
import { messageOf } from "../internal/values/peek.ts";
import { cannotRead } from "./_input.ts";

type Library = typeof import("@jridgewell/trace-mapping");

const MAX_OPEN_MAPS = 32;
const MAX_SOURCE_LINES = 4096;
const MAX_FRAME_LENGTH = 2048;
const MAX_DEPTH = 64;

interface MapFile {
  path: string;
  /** The steps from the folder to the file that it maps, last first. */
  steps: string[];
  isBroken?: boolean;
}

interface Origin {
  /** As `src/cart.ts:12:9`. */
  place: string;
  /** That line of the source, if the map holds it. */
  code: string | undefined;
  /** Whether the map has a point at the very column of the frame. */
  isExact: boolean;
}

/** @throws {Error} With a line for the user, if the folder cannot be read or has no map. */
export async function openMaps(
  folders: string[],
  say: (note: string) => void,
): Promise<SourceMaps> {
  const files = folders.flatMap((folder) => {
    const found = [...mapsIn(folder, [])];
    if (found.length > 0) return found;
    throw new Error(`--maps found no file such as index.js.map in ${JSON.stringify(folder)}`);
  });
  const library = await import("@jridgewell/trace-mapping").catch((error) => {
    throw new Error(`--maps cannot load @jridgewell/trace-mapping: ${messageOf(error)}`);
  });
  return new SourceMaps(library, files, say);
}

/**
 * Only the files that are listed here are ever opened, so no text in a log can name another. A link
 * is not followed, since it may lead out of the folder.
 */
function* mapsIn(folder: string, steps: string[]): Generator<MapFile> {
  let items;
  try {
    items = fs.readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    throw new Error(`--maps ${cannotRead(folder, error)}`);
  }
  for (const item of items) {
    const { name } = item;
    if (item.isDirectory() && name !== "node_modules" && name !== ".git") {
      yield* mapsIn(join(folder, name), [name, ...steps]);
    } else if (item.isFile() && name.endsWith(".map")) {
      yield { path: join(folder, name), steps: [name.slice(0, -".map".length), ...steps] };
    }
  }
}

export class SourceMaps {
  readonly #library: Library;
  readonly #say: (note: string) => void;
  readonly #byName: Map<string, MapFile[]>;
  /** The maps that were used last, the oldest first. */
  readonly #open = new Map<MapFile, TraceMap>();
  readonly #code = new Map<string, string>();
  #unmapped: string | undefined;
  readonly #mapLine = memoize((line) => this.#mapped(line));

  constructor(library: Library, files: MapFile[], say: (note: string) => void) {
    [this.#library, this.#say] = [library, say];
    this.#byName = groupBy(files, ({ steps }) => steps[0]);
  }

  /** Changes the stacks of an entry in place. */
  apply(entry: Entry): void {
    const { record, json } = entry;
    if (entry.piece) return;
    if (!json && (!record || record.isText)) entry.text = this.#mapText(entry.text);
    if (record?.message.includes("\n")) record.message = this.#mapText(record.message);
    // A record's fields share their objects with its JSON, and a frame must be mapped only once.
    const seen = new Set<object>();
    const isChanged = [record?.fields, json].map((data) => this.#mapInside(data, "", seen, 0));
    if (!json || !isChanged.includes(true)) return;
    try {
      entry.text = JSON.stringify(json);
    } catch {
      // It is nested too deeply to write, so its text stays as it came.
    }
  }

  /** The line of source at a place that a frame was mapped to. */
  codeAt(place: string): string | undefined {
    return this.#code.get(place);
  }

  /** Says whether it has changed anything. */
  #mapInside(data: unknown, name: string, seen: Set<object>, depth: number): boolean {
    if (!isObject(data) || seen.has(data) || depth > MAX_DEPTH) return false;
    seen.add(data);
    let isChanged = false;
    for (const [key, value] of Object.entries(data)) {
      const itsName = Array.isArray(data) ? name : key;
      if (typeof value !== "string") {
        isChanged = this.#mapInside(value, itsName, seen, depth + 1) || isChanged;
      } else if (value.includes("\n") || /stack/i.test(itsName)) {
        isChanged = (data[key] = this.#mapText(value)) !== value || isChanged;
      }
    }
    return isChanged;
  }

  #mapText(text: string): string {
    return text.replace(
      /.+/g,
      (line) => line.length > MAX_FRAME_LENGTH ? line : this.#mapLine(line),
    );
  }

  #mapped(line: string): string {
    // Node ends the last frame with a brace, if it goes on to print the error's fields.
    const [frame] = parseFrames([line.trim().replace(/ \{$/, "")]);
    const written = frame && `${frame.file}:${frame.line}:${frame.column}`;
    const at = frame?.line > 0 && frame.column > 0 ? line.lastIndexOf(written) : -1;
    const origin = at < 0 ? undefined : this.#originOf(frame);
    if (!origin) return line;
    if (origin.code && this.#code.size < MAX_SOURCE_LINES) {
      this.#code.set(origin.place, origin.code);
    }
    return line.slice(0, at) + origin.place + line.slice(at + written.length);
  }

  #originOf(frame: Frame): Origin | undefined {
    const files = this.#filesFor(frame.file);
    // A page's bundle has a new name in each build, so these may be the maps of another release.
    if (files.length === 0 && /^https?:/.test(frame.file)) {
      this.#say(`some frames have no map, such as those of ${this.#unmapped ??= show(frame.file)}`);
    }
    const origins = files.flatMap((file) => this.#lookUp(file, frame) ?? []);
    // Two builds may each have an index.js. An engine's column is nearly always a point of the right map.
    const exact = origins.filter(({ isExact }) => isExact);
    const best = exact.length > 0 ? exact : origins;
    if (best.every(({ place }) => place === best[0].place)) return best[0];
    const paths = files.map(({ path }) => JSON.stringify(path)).join(", ");
    this.#say(`some frames stay as they are, because several maps fit them: ${paths}`);
    return undefined;
  }

  /** The maps whose paths end most like that of a frame's file. */
  #filesFor(file: string): MapFile[] {
    // The runtime's and other packages' files are in no build, though one of them may be an index.js.
    if (
      /^(node|ext|bun|cloudflare[\w-]*|[\w-]+-extension):|(^|[/\\])node_modules[/\\]/.test(file)
    ) {
      return [];
    }
    const steps = file.replace(/[?#].*/, "").split(/[/\\]/).reverse().map(percentDecoded);
    const files = this.#byName.get(steps[0]) ?? [];
    const shared = files.map((file) =>
      [...file.steps, null].findIndex((step, i) => step !== steps[i])
    );
    const most = Math.max(...shared);
    return files.filter((_, i) => shared[i] === most);
  }

  #lookUp(file: MapFile, frame: Frame): Origin | undefined {
    if (file.isBroken) return undefined;
    try {
      const map = this.#opened(file);
      // A stack counts from 1, and a map from 0.
      const point = this.#library.traceSegment(map, frame.line - 1, frame.column - 1);
      if (!point || point.length === 1) return undefined;
      const [generatedColumn, index, line, column] = point;
      // A source is named from the map's folder, and people know it from their project's.
      const source = map.sources[index]?.replace(/^(webpack:\/\/[^/]*\/)?(\.\.?[/\\])*/, "");
      if (!source) return undefined;
      const code = map.sourcesContent?.[index]?.split("\n", line + 1)[line]?.trim().slice(0, 200);
      return {
        place: `${source}:${line + 1}:${column + 1}`,
        code: code && ownCopy(code),
        isExact: generatedColumn === frame.column - 1,
      };
    } catch (error) {
      file.isBroken = true;
      this.#say(`--maps ${cannotRead(file.path, error)}`);
      return undefined;
    }
  }

  #opened(file: MapFile): TraceMap {
    const map = this.#open.get(file) ?? this.#parsed(fs.readFileSync(file.path));
    this.#open.delete(file);
    this.#open.set(file, map);
    if (this.#open.size > MAX_OPEN_MAPS) this.#open.delete([...this.#open.keys()][0]);
    return map;
  }

  #parsed(bytes: Uint8Array): TraceMap {
    const data = parseObject(new TextDecoder().decode(bytes));
    if (typeof data?.mappings !== "string" && !Array.isArray(data?.sections)) {
      throw new Error("it is not a source map");
    }
    return new this.#library.AnyMap(data as unknown as SectionedSourceMap);
  }
}
