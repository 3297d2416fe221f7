import { quoted } from "../../domain/text/numerals.js";
import { type Findings, refusal } from "../findings.js";
import { library } from "./library.js";

/** Where two explain a text equally well, the earlier wins. */
const CODE_PAGES = ["windows-1252", "windows-1250", "macintosh", "cp850", "windows-1251"];
/** Decoding a code page takes several times the memory of the file. */
const LARGEST_GUESSED = 64 << 20;
const SAMPLE_BYTES = 1 << 16;

/** Decodes what is not UTF-8: by its mark, by its XML declaration, or else by a guess, which gets a warning. */
export async function decodeOther(
  bytes: Buffer,
  known: string | undefined,
  file: string,
  findings: Findings,
): Promise<string> {
  const iconv = library<typeof import("iconv-lite")>("iconv-lite");
  if (known) return iconv.decode(bytes, known);
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)/.exec(bytes.toString("latin1", 0, 200))?.[1];
  if (declared && !/^utf/i.test(declared) && iconv.encodingExists(declared)) return iconv.decode(bytes, declared);

  if (bytes.length > LARGEST_GUESSED) throw refusal(file, undefined, "is over 64 MiB and not UTF-8. Save it as UTF-8.");
  const first = bytes.findIndex((byte) => byte > 0x7f);
  const sample = bytes.subarray(Math.max(0, first - 100), first + SAMPLE_BYTES);
  const asUtf8 = sample.toString();
  if ((asUtf8.match(/[^\p{ASCII}\uFFFD]/gu)?.length ?? 0) >= (asUtf8.match(/\uFFFD/g)?.length ?? 0)) {
    const text = bytes.toString();
    const line = text.slice(0, text.indexOf("\uFFFD")).match(/\n/g)?.length ?? 0;
    throw refusal(
      file,
      line + 1,
      "is UTF-8 with bytes of another encoding among it. Retype this line, and save the file as UTF-8.",
    );
  }
  const guesses = library<typeof import("chardet")>("chardet").analyse(sample);
  const candidates = [...CODE_PAGES, ...guesses.map(({ name }) => name).filter((name) => !/^utf/i.test(name))];
  const scored = candidates
    .filter((name) => iconv.encodingExists(name))
    .map((name) => ({ name, oddness: oddness(iconv.decode(sample, name)) }));
  const { name } = scored.reduce((best, next) => (next.oddness < best.oddness ? next : best));
  const word = /[^\s,;"<>]{0,20}[^\p{ASCII}][^\s,;"<>]{0,20}/u.exec(iconv.decode(sample, name))?.[0] ?? "";
  findings.warn(
    file,
    `is not UTF-8, and was read as ${name}, which gives ${quoted(word)}. If that is wrong, save it as UTF-8.`,
  );
  return iconv.decode(bytes, name);
}

/** What a wrong code page makes of words. */
const ODD = [
  /[\uFFFD\u0080-\u009f]/g,
  /[^\p{ASCII}\p{L}\u00a0€£°–—’]|[ˆˇƒªºµ]/gu,
  /(?<=\p{L})[€£°–—](?=\p{L})/gu,
  /(?<=\p{Ll})(?![A-Z])\p{Lu}/gu,
  /(?<=\p{L})(?![A-Z])\p{Lu}(?=\p{Ll})/gu,
  /(?<=[À-ɏ]{2})[À-ɏ]/g,
  /(?<=[A-Za-z])(?!\p{Script=Latin})\p{L}|(?!\p{Script=Latin})\p{L}(?=[A-Za-z])/gu,
  /(?<=\d)[^\p{ASCII}\u00a0’](?=\d)/gu,
];

function oddness(text: string): number {
  return ODD.reduce((sum, pattern) => sum + (text.match(pattern)?.length ?? 0), 0);
}
