import { createReadStream } from "node:fs";
import { addAbortSignal, PassThrough, pipeline, type Readable } from "node:stream";
import { StringDecoder } from "node:string_decoder";
import { createGunzip } from "node:zlib";
import { InputError } from "../../../domain/errors.js";

/** A path, `-` for standard input, or the export's content as it arrives. */
export type FlowSource = string | AsyncIterable<Uint8Array | string>;

export function nameOf(source: FlowSource): string {
  return source === "-" ? "standard input" : typeof source === "string" ? source : "flow export";
}

const CHUNK = 1 << 16;
/** Each read is a round trip to another thread, so a file is read in larger pieces than are decoded at once. */
const READ = 1 << 18;
const HEAD = 16;

const NFCAPD = "is an nfcapd file. Convert it first: nfdump -r FILE -o json | scrubplan attacks - --scenario SCENARIO";
const CAPTURE = "is a packet capture. Turn it into flows first, with nfpcapd or pmacctd.";
const unpack = (program: string): string => `is compressed in a way that is not read. Pipe it in: ${program} FILE | …`;
const BINARY_FORMATS: [signature: string, message: string][] = [
  ["0ca5", NFCAPD],
  ["a50c", NFCAPD],
  ["d4c3b2a1", CAPTURE],
  ["a1b2c3d4", CAPTURE],
  ["0a0d0d0a", CAPTURE],
  ["504b0304", "is a zip archive or a workbook. Unpack it, or save it as CSV."],
  ["1f8b", unpack("zcat")],
  ["425a68", unpack("bzcat")],
  ["fd377a58", unpack("xzcat")],
  ["28b52ffd", unpack("zstdcat")],
];

const READ_FAULTS: Record<string, string> = {
  ENOENT: "does not exist. Check the path, or give - to read standard input.",
  EISDIR: "is a folder. Give one file, or pipe several in: cat FOLDER/* | scrubplan attacks - …",
  EACCES: "cannot be read: permission is denied.",
  Z_BUF_ERROR: "is a gzip file that was cut short. Copy or export it again.",
  Z_DATA_ERROR: "is a damaged gzip file. Copy or export it again.",
};

/** The export as text, a piece at a time: unpacked, decoded, and with a line feed in every line end. */
export async function* textOfExport(source: FlowSource, signal?: AbortSignal): AsyncGenerator<string> {
  const file = nameOf(source);
  let stream: Readable | undefined;
  try {
    stream = open(source);
    if (signal) addAbortSignal(signal, stream);
    let { head, chunks } = await peek(stream);
    if (head.toString("hex").startsWith("1f8b")) {
      // A failure reaches the reader through the last stream, so the callback has nothing to do.
      ({ head, chunks } = await peek(pipeline(chunks, createGunzip({ chunkSize: CHUNK }), () => {})));
    }
    const binary = BINARY_FORMATS.find(([signature]) => head.toString("hex").startsWith(signature));
    if (binary) throw new InputError([{ file, message: binary[1] }]);
    const decoder = await decoderFor(head);
    let held = "";
    for await (const chunk of chunks)
      for (let at = 0; at < chunk.length; at += CHUNK) {
        const text = held + decoder.write(chunk.subarray(at, at + CHUNK));
        // Whether a return ends a line by itself shows only in the next piece.
        held = text.endsWith("\r") ? "\r" : "";
        yield text.includes("\r") ? text.slice(0, text.length - held.length).replace(/\r(?![\r\n])/g, "\n") : text;
      }
    yield decoder.end() ?? "";
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === undefined || signal?.aborted) throw error;
    throw new InputError([{ file, message: READ_FAULTS[code] ?? `cannot be read: ${message}` }]);
  } finally {
    stream?.destroy();
  }
}

function open(source: FlowSource): Readable {
  // A stream of our own can be aborted even while the source is stalled.
  if (typeof source !== "string") return pipeline(source, new PassThrough(), () => {});
  return source === "-" ? process.stdin : createReadStream(source, { highWaterMark: READ });
}

/** The first bytes of a stream, and the whole stream still to be read. */
async function peek(stream: AsyncIterable<Buffer>): Promise<{ head: Buffer; chunks: AsyncIterable<Buffer> }> {
  const iterator = stream[Symbol.asyncIterator]();
  let first = Buffer.alloc(0);
  while (first.length < HEAD) {
    const { done, value } = await iterator.next();
    if (done) break;
    first = Buffer.concat([first, value]);
  }
  async function* chunks(): AsyncGenerator<Buffer> {
    yield first;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { head: first.subarray(0, HEAD), chunks: chunks() };
}

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

const WIDE_ENCODINGS: [start: RegExp, encoding: string][] = [
  [/^(fffe|..00)0000/, "utf-32le"],
  [/^0000(feff|00..)/, "utf-32be"],
  [/^(fffe|..00)/, "utf-16le"],
  [/^(feff|00..)/, "utf-16be"],
];

/** Every field that is read is ASCII, so all the one-byte code pages can pass as UTF-8. */
async function decoderFor(head: Buffer): Promise<Decoder> {
  const wide = WIDE_ENCODINGS.find(([start]) => start.test(head.toString("hex")));
  if (!wide) return new StringDecoder("utf8");
  const { default: iconv } = await import("iconv-lite");
  return iconv.getDecoder(wide[1] as Parameters<typeof iconv.getDecoder>[0]);
}
