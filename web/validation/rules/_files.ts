// What kind of file an upload is. Its bytes decide wherever they can, since a client may claim any
// type and any name.
// deno-lint-ignore-file no-control-regex
import { binary } from "../../../internal/text/encoding.ts";

/** `start` is how the bytes begin. If other kinds begin so too, the name or the declared type decides. */
type Kind = readonly [type: string, extensions: string, start?: RegExp];

const ZIP = /^PK(\x03\x04|\x05\x06)/;
const OLD_OFFICE = /^\xd0\xcf\x11\xe0/;
const MP4 = /^.{4}ftyp(?!avi[fs]|hei[cx]|mif1|qt)/s;
/** No control characters but white space and a colour's escape, or else the mark that starts UTF-16. */
const TEXT = /^(\xff\xfe|\xfe\xff|[\t-\r\x1b -\xff]*$)/;
const SHARED = [ZIP, OLD_OFFICE, MP4, TEXT];

function kinds(): Kind[] {
  const office = "application/vnd.openxmlformats-officedocument.";
  const open = "application/vnd.oasis.opendocument.";
  return [
    ["image/png", "png", /^\x89PNG\r\n\x1a\n/],
    ["image/jpeg", "jpg jpeg", /^\xff\xd8\xff/],
    ["image/gif", "gif", /^GIF8[79]a/],
    ["image/webp", "webp", /^RIFF.{4}WEBP/s],
    ["image/avif", "avif", /^.{4}ftypavi[fs]/s],
    ["image/heic", "heic", /^.{4}ftyp(hei[cx]|mif1)/s],
    ["image/bmp", "bmp", /^BM.{4}\0{4}/s],
    ["image/tiff", "tif tiff", /^(II\*\0|MM\0\*)/],
    ["image/svg+xml", "svg", TEXT],
    ["audio/mpeg", "mp3", /^(ID3[^\t-\xff]|\xff[\xe2\xe3\xf2\xf3\xfa\xfb])/],
    ["audio/wav", "wav", /^RIFF.{4}WAVE/s],
    ["audio/ogg", "ogg", /^OggS\0/],
    ["audio/flac", "flac", /^fLaC/],
    ["audio/mp4", "m4a", MP4],
    ["video/mp4", "mp4", MP4],
    ["video/quicktime", "mov", /^.{4}ftypqt/s],
    ["video/webm", "webm", /^\x1aE\xdf\xa3/],
    ["application/pdf", "pdf", /^%PDF-/],
    ["application/gzip", "gz", /^\x1f\x8b/],
    ["application/zip", "zip", ZIP],
    ["application/epub+zip", "epub", ZIP],
    [`${office}wordprocessingml.document`, "docx", ZIP],
    [`${office}spreadsheetml.sheet`, "xlsx", ZIP],
    [`${office}presentationml.presentation`, "pptx", ZIP],
    [`${open}text`, "odt", ZIP],
    [`${open}spreadsheet`, "ods", ZIP],
    ["application/msword", "doc", OLD_OFFICE],
    ["application/vnd.ms-excel", "xls", OLD_OFFICE],
    ["application/vnd.ms-powerpoint", "ppt", OLD_OFFICE],
    ["application/json", "json", TEXT],
    ["application/xml", "xml", TEXT],
    ["text/plain", "txt", TEXT],
    ["text/csv", "csv", TEXT],
    ["text/markdown", "md", TEXT],
    ["text/html", "html htm", TEXT],
  ];
}

/**
 * The kinds that an extension, a media type or a family such as `image/*` stands for. A family
 * leaves out SVG and HTML, which can hold scripts. `image/jpg`, a common slip, counts as JPEG. An
 * extension that is not known gives none.
 */
export function kindsNamed(name: string): Kind[] {
  const found = kinds().filter(([type, extensions]) =>
    name.endsWith("/*")
      ? type.startsWith(name.slice(0, -1)) && !/svg|html/.test(type)
      : type === name || extensions.split(" ").some((one) =>
        name === one || name === type.replace(/\/.*/, `/${one}`)
      )
  );
  return found.length === 0 && /^[\w.+-]+\/[\w.+-]+$/.test(name) ? [[name, ""]] : found;
}

export function hasExtension(file: Blob, extensions: readonly string[]): boolean {
  const name = ((file as File).name ?? "").toLowerCase();
  return extensions.some((extension) => extension !== "" && name.endsWith(`.${extension}`));
}

export async function isOfKind(file: Blob, allowed: readonly Kind[]): Promise<boolean> {
  const bytes = binary(new Uint8Array(await file.slice(0, 512).arrayBuffer()));
  const declared = file.type.split(";")[0].trim();
  return allowed.some(([type, extensions, start]) => {
    if (start && !start.test(bytes)) return false;
    if (start && !SHARED.includes(start)) return true;
    return declared === type || hasExtension(file, extensions.split(" "));
  });
}
