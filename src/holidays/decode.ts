import { types } from 'node:util';
import { quote } from '../values/text.js';
import { badFile, countIn } from './holiday-file.js';

const LARGEST_FILE = 10_000_000;
const MOST_LINES = 1_000_000;
/** It bounds the time that mending takes. */
const MOST_STRAY_BYTES = 100_000;

/** A multi-byte code page is known by decoding without a fault, into words of holidays. */
const CODE_PAGES = [
  ['shift_jis', /[の日]/],
  ['gbk', /[节假班]|元旦/],
  ['euc-kr', /[날일절]|신정|추석/],
  ['big5', /[節假班]|元旦/],
  ['euc-jp', /の日/],
] as const;

/** In bytes read as Latin-1: characters of UTF-8, or else one stray byte, which is captured. */
const UTF8_OR_STRAY =
  /(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}){1,100}|([\x80-\xff])/g;

export interface Decoded {
  readonly text: string;
  /** False for a code page that could not be told. Dates read the same in all of them. */
  readonly hasTrueNames: boolean;
}

function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** By its byte-order mark, or by the zero bytes beside digits. */
function utf16Of(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const zeros = [0, 0];
  bytes
    .subarray(0, 2000)
    .forEach((byte, at) => (zeros[at % 2] = (zeros[at % 2] ?? 0) + Number(byte === 0)));
  const [even = 0, odd = 0] = zeros;
  if (even + odd < 8) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/**
 * UTF-8 that was edited as Windows-1252. Undefined if it has more stray bytes than whole characters.
 * @param western The same bytes, read as Windows-1252.
 */
function mendUtf8(bytes: Uint8Array, western: string): string | undefined {
  const buffer = Buffer.from(bytes);
  const beyondAscii = buffer.toString().replace(/[\0-\x7f]+/g, '');
  const strayBytes = countIn(beyondAscii, '\ufffd');
  if (strayBytes > Math.min(beyondAscii.length / 2, MOST_STRAY_BYTES)) return undefined;
  const mended = buffer
    .toString('latin1')
    .replace(UTF8_OR_STRAY, (whole, stray: string | undefined, at: number) =>
      stray ? Buffer.from(western.charAt(at)).toString('latin1') : whole,
    );
  return Buffer.from(mended, 'latin1').toString();
}

function decodeBytes(bytes: Uint8Array): Decoded {
  const utf16 = utf16Of(bytes);
  const unicode = decodeAs(utf16 ?? 'utf-8', bytes);
  if (unicode !== undefined) return { text: unicode, hasTrueNames: true };
  if (utf16) throw badFile('it is not text. Save a spreadsheet as CSV, in UTF-8.');
  // Without `stream`, some versions of Node read Latin-1, which has no dashes or curly quotes.
  const western = new TextDecoder('windows-1252').decode(bytes, { stream: true });
  // Accents come one or two at a time.
  const isWestern = !/[^\0-\x7f]{3}/.test(western) && !/[\x81-\x90\u201a]/.test(western);
  for (const [encoding, words] of isWestern ? [] : CODE_PAGES) {
    const text = decodeAs(encoding, bytes);
    if (text !== undefined && words.test(text)) return { text, hasTrueNames: true };
  }
  const mended = mendUtf8(bytes, western);
  if (mended !== undefined) return { text: mended, hasTrueNames: true };
  return { text: western, hasTrueNames: isWestern };
}

/** A file's text, with plain line ends and no byte-order mark. */
export function decode(content: unknown): Decoded {
  const source = types.isAnyArrayBuffer(content) ? new Uint8Array(content) : content;
  if (typeof source !== 'string' && !types.isUint8Array(source)) {
    throw badFile(`it is ${quote(content)}. Pass the file's text or bytes.`);
  }
  if (Buffer.byteLength(source) > LARGEST_FILE)
    throw badFile('it is over 10 MB. Pass only the holidays.');
  const { text, hasTrueNames } =
    typeof source === 'string' ? { text: source, hasTrueNames: true } : decodeBytes(source);
  if (countIn(text, '\r') > MOST_LINES) throw badFile(`it has over ${MOST_LINES} lines.`);
  // Old tools end a file with zeros or with Ctrl-Z.
  let end = text.length;
  while (end > 0 && '\0\x1a'.includes(text.charAt(end - 1))) end--;
  const plain = text
    .slice(0, end)
    .replace(/^\ufeff+/, '')
    .replace(/\r\r?\n|\r/g, '\n');
  if (plain.includes('\0')) {
    throw badFile("it is not text, or was decoded wrongly. Pass a CSV or iCalendar file's bytes.");
  }
  return { text: plain, hasTrueNames };
}
