import { InputError } from '../../../model/input-error.js';
import type { Decode } from '../declarations.js';

export const WESTERN = 1252;
export const UTF8 = 65001;
const JAPANESE = 932;
const KOREAN = 949;

const LABELS = new Map<number, string>([
  [866, 'ibm866'],
  [874, 'windows-874'],
  [JAPANESE, 'shift_jis'],
  [936, 'gbk'],
  [KOREAN, 'euc-kr'],
  [950, 'big5'],
  ...[1250, 1251, WESTERN, 1253, 1254, 1255, 1256, 1257, 1258].map((page) => [page, `windows-${page}`] as const),
  [UTF8, 'utf-8'],
]);

export const NON_ASCII = /[\x80-\xff]/;
/** One character outside ASCII, in a double-byte code page. A stray byte counts as one. */
const DOUBLE_BYTE = /[\x81-\xfe][\x40-\xfe]|[\x80-\xff]/g;
const SHIFT_JIS = /[\x81-\x9f\xe0-\xfc][\x40-\xfc]|[\x80-\xff]/g;

export function characterPattern(codepage: number): RegExp {
  return codepage === JAPANESE ? SHIFT_JIS : DOUBLE_BYTE;
}

/** What 0x80 to 0x9F mean in code page 1252. Some releases of Node decode that page as ISO 8859-1. */
const WESTERN_EXTRAS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function decodeWestern(text: string): string {
  return text.replace(/[\x80-\x9f]/g, (byte) => WESTERN_EXTRAS.charAt(byte.charCodeAt(0) - 0x80));
}

/** A byte that the code page does not define becomes U+FFFD. */
export function decoderFor(codepage: number): Decode {
  const label = LABELS.get(codepage);
  if (!label) {
    throw new InputError(`code page ${codepage} is not supported. --codepage can be ${[...LABELS.keys()].join(', ')}.`);
  }
  if (codepage === WESTERN) return decodeWestern;
  const decoder = new TextDecoder(label, { ignoreBOM: true });
  const decode: Decode = (text) => (NON_ASCII.test(text) ? decoder.decode(Buffer.from(text, 'latin1')) : text);
  if (codepage !== KOREAN) return decode;
  const extension = (hangulExtension ??= listHangulExtension(decode));
  const decodeCharacter: Decode = (bytes) => extension.get(bytes) ?? decode(bytes);
  return (text) => text.replace(DOUBLE_BYTE, decodeCharacter);
}

let hangulExtension: Map<string, string> | undefined;

const range = (first: number, last: number): number[] => Array.from({ length: last - first + 1 }, (_, i) => first + i);

/**
 * Node's decoder stops at EUC-KR. Code page 949 adds the Hangul syllables that EUC-KR lacks, in Unicode's order,
 * at the byte pairs that it leaves free.
 */
function listHangulExtension(decodeEucKr: Decode): Map<string, string> {
  const pairs = (leads: number[], trails: number[]): string[] =>
    leads.flatMap((lead) => trails.map((trail) => String.fromCharCode(lead, trail)));
  const inEucKr = new Set(decodeEucKr(pairs(range(0xb0, 0xc8), range(0xa1, 0xfe)).join('')));
  const letters = [...range(0x41, 0x5a), ...range(0x61, 0x7a)];
  const free = [
    ...pairs(range(0x81, 0xa0), [...letters, ...range(0x81, 0xfe)]),
    ...pairs(range(0xa1, 0xc6), [...letters, ...range(0x81, 0xa0)]),
  ];
  const syllables = range(0xac00, 0xd7a3).map((code) => String.fromCharCode(code));
  const added = syllables.filter((syllable) => !inEucKr.has(syllable));
  return new Map(added.map((syllable, index) => [free[index] ?? '', syllable]));
}
