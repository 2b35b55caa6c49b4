import { isUtf8 } from 'node:buffer';
import { characterPattern, decoderFor, UTF8, WESTERN } from './code-pages.js';
import { type Script, SCRIPTS } from './languages.js';

export interface Detection {
  readonly codepage: number;
  /** False where the text is implausible in every code page, or about as plausible in two. */
  readonly certain: boolean;
}

/** What one character says for a code page. A reading's score is the mean. */
const Evidence = { typical: 1, common: 0.65, possible: 0.3, odd: -0.3, invalid: -2 } as const;
/** Added to a score. An LCID is only a hint: it is often English whatever the text, or the build machine's. */
const Prior = { locale: 0.25, western: 0.04 } as const;
const LEAST_CERTAIN_SCORE = 0.6;
const LEAST_CERTAIN_LEAD = 0.08;
const SAMPLE_LENGTH = 8192;
const PRIMARY_LANGUAGE_MASK = 0x3ff;

const EVERYDAY_SYMBOLS = '©®™°±§«»‘’“”„–—…•€£µ×²¿¡№·´\u00a0،';
const ASCII_LETTER = /[a-z]/i;
const UNDEFINED = /[\p{Cc}\p{Co}\ufffd]/u;
const LETTER = /[\p{L}\p{M}]/u;

/** Finds the code page in which `texts`, given one character a byte, read most like a language. */
export function detectCodePage(texts: Iterable<string>, lcids: readonly number[]): Detection {
  const sample = sampleOf(texts);
  if (isUtf8(Buffer.from(sample, 'latin1')) && isEverydayUnicode(decoderFor(UTF8)(sample))) {
    return { codepage: UTF8, certain: true };
  }
  const languages = lcids.map((lcid) => lcid & PRIMARY_LANGUAGE_MASK);
  const readings = SCRIPTS.map((script) => {
    const text = decoderFor(script.codepage)(sample);
    const prior =
      (script.languages.some((language) => languages.includes(language)) ? Prior.locale : 0) +
      (script.codepage === WESTERN ? Prior.western : 0);
    return { codepage: script.codepage, text, score: scoreOf(script, sample, text) + prior };
  });
  const best = readings.reduce((a, b) => (b.score > a.score ? b : a));
  // Nearly any Western text is also some Central European text, and a warning on each would be noise.
  const plainlyWestern = best.codepage === WESTERN && best.score > Evidence.typical;
  const rivalled = readings.some(({ text, score }) => text !== best.text && best.score - score < LEAST_CERTAIN_LEAD);
  return { codepage: best.codepage, certain: plainlyWestern || (best.score >= LEAST_CERTAIN_SCORE && !rivalled) };
}

/** Whole words only, so that no character is cut in two. */
function sampleOf(texts: Iterable<string>): string {
  let sample = '';
  for (const text of texts) {
    for (const word of text.split(' ')) {
      if (sample.length > SAMPLE_LENGTH) return sample;
      if (/[\x80-\xff]/.test(word)) sample += `${word} `;
    }
  }
  return sample;
}

/** A short double-byte text can be valid UTF-8 by chance, and then gives characters from all over. */
function isEverydayUnicode(text: string): boolean {
  return !/[\u0180-\u036f\u0460-\u05cf\u0700-\u08ff]/u.test(text.normalize('NFC').replace(/[ơưșț]/giu, ''));
}

function scoreOf(script: Script, bytes: string, text: string): number {
  switch (script.kind) {
    case 'latin':
      return Math.max(...script.alphabets.map((alphabet) => scoreRuns(text, latinLetter(alphabet))));
    case 'alphabet':
      return scoreRuns(text, alphabetLetter(script.frequent));
    case 'doubleByte':
      return scoreDoubleByte(script, bytes);
  }
}

/** Judges a letter, given the run of non-ASCII characters that it is in, and whether that touches an ASCII letter. */
type LetterJudge = (letter: string, run: string, amongAscii: boolean) => number;

function scoreRuns(text: string, judge: LetterJudge): number {
  const scores: number[] = [];
  for (const { 0: run, index } of text.matchAll(/[\u0080-\uffff]{1,64}/g)) {
    const amongAscii = touchesAsciiLetter(text, index, run.length);
    for (const character of run) {
      if (UNDEFINED.test(character)) scores.push(Evidence.invalid);
      else if (EVERYDAY_SYMBOLS.includes(character)) scores.push(symbolScore(character, run));
      else scores.push(LETTER.test(character) ? judge(character, run, amongAscii) : Evidence.odd);
    }
  }
  return mean(scores);
}

function symbolScore(symbol: string, run: string): number {
  if (run.length === 1) return Evidence.typical;
  return run.startsWith(symbol) || run.endsWith(symbol) ? Evidence.possible : Evidence.odd;
}

function latinLetter(alphabet: string): LetterJudge {
  return (letter, run, amongAscii) => {
    if (run.length > (amongAscii ? 4 : 1)) return Evidence.odd;
    if (!alphabet.includes(letter) && !alphabet.includes(letter.toLowerCase())) return Evidence.odd;
    return run.length > 2 ? Evidence.common : Evidence.typical;
  };
}

function alphabetLetter(frequent: string): LetterJudge {
  return (letter, run, amongAscii) => {
    if (amongAscii && run.length <= 2) return Evidence.odd;
    // Double-byte text read as letters changes case at random. Camel case has at least two small letters a word.
    if (/\p{Lu}\p{Ll}\p{Lu}{2}|\p{Ll}\p{Lu}\p{Ll}\p{Lu}|^\p{Ll}\p{Lu}|\p{Lu}{2}\p{Ll}$/u.test(run)) return 0;
    const isFrequent = frequent.includes(letter.toLowerCase());
    if (run.length < 2 || /^\P{Ll}*\p{Lu}\P{Ll}*$/u.test(run)) return isFrequent ? Evidence.common : Evidence.possible;
    return isFrequent ? Evidence.typical : Evidence.possible;
  };
}

function scoreDoubleByte({ codepage, common, frequent }: Script & { kind: 'doubleByte' }, bytes: string): number {
  const decode = decoderFor(codepage);
  const scores = Array.from(bytes.matchAll(characterPattern(codepage)), ({ 0: pair, index }) => {
    const character = decode(pair);
    if (character.length !== 1 || UNDEFINED.test(character)) return Evidence.invalid;
    // Half-width katakana.
    if (pair.length === 1) return Evidence.possible;
    // An accent or an apostrophe and the letter after it make a valid pair too.
    if (ASCII_LETTER.test(pair) && /(^|[^\x80-\xff])[a-z]$/i.test(bytes.slice(Math.max(0, index - 2), index))) return 0;
    if (frequent.test(character)) return Evidence.typical;
    const code = (pair.charCodeAt(0) << 8) | pair.charCodeAt(1);
    return common.some(([first, last]) => code >= first && code <= last) ? Evidence.common : 0;
  });
  return mean(scores);
}

function touchesAsciiLetter(text: string, index: number, length: number): boolean {
  return ASCII_LETTER.test(text.charAt(index - 1) + text.charAt(index + length));
}

function mean(scores: readonly number[]): number {
  return scores.reduce((sum, score) => sum + score, 0) / Math.max(1, scores.length);
}
