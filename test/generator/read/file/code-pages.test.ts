import { expect, test } from 'vitest';
import { readLibraryBytes } from '../../../../generator/read/file/index.js';
import { decoderFor } from '../../../../generator/read/file/text/code-pages.js';
import { compiled } from './samples.js';

const [english, german, czech] = await Promise.all(
  ['0x409', '0x407', '0x405'].map((lcid) => compiled('kinds', { defines: [`LOCALE=${lcid}`] })),
);

function withHelp(file: Buffer, hex: string) {
  const copy = Buffer.from(file);
  const offset = copy.indexOf('Room for text');
  copy.writeUInt16LE(copy.write(hex, offset, 'hex'), offset - 2);
  return copy;
}

// The bytes are from Python's codecs.
const SAMPLES = [
  [
    1251,
    'Возвращает номер текущего документа',
    'c2eee7e2f0e0f9e0e5f220edeeece5f020f2e5eaf3f9e5e3ee20e4eeeaf3ece5edf2e0',
  ],
  [1251, 'ДРАЙВЕР ПЕЧАТИ', 'c4d0c0c9c2c5d020cfc5d7c0d2c8'],
  [1251, 'ОткрытьСмену', 'cef2eaf0fbf2fcd1ece5edf3'],
  [1252, 'Größe der Schaltfläche ändern', '4772f6df652064657220536368616c74666ce463686520e46e6465726e'],
  [
    1252,
    'Renvoie l’état du contrôle à l’écran',
    '52656e766f6965206c92e974617420647520636f6e7472f46c6520e0206c92e96372616e',
  ],
  [1252, 'Devuelve el tamaño del botón', '44657675656c766520656c2074616d61f16f2064656c20626f74f36e'],
  [1252, 'The user’s price in €', '5468652075736572927320707269636520696e2080'],
  [1252, 'Acme® Grid™', '41636d65ae204772696499'],
  [932, 'ウィンドウの表示位置を設定します。', '8345834283938368834582cc955c8ea688ca927582f090dd92e882b582dc82b78142'],
  [932, '1.0 タイプ ライブラリ', '312e3020835e83438376208389834383758389838a'],
  [936, '返回或设置单元格的背景颜色', 'b7b5bbd8bbf2c9e8d6c3b5a5d4aab8f1b5c4b1b3beb0d1d5c9ab'],
  [936, '1.0 类型库', '312e3020c0e0d0cdbfe2'],
  [949, '현재 계좌의 잔고를 조회합니다', 'c7f6c0e720b0e8c1c2c0c720c0dcb0edb8a620c1b6c8b8c7d5b4cfb4d9'],
  [949, '메서드 Connect', 'b8debcadb5e520436f6e6e656374'],
  [950, '傳回或設定視窗的標題', 'b6c7a65ea9ceb35da977b5f8b5a1aababcd0c344'],
  [1250, 'Zwraca szerokość bieżącej kolumny', '5a777261636120737a65726f6b6f9ce620626965bfb963656a206b6f6c756d6e79'],
  [1253, 'Επιστρέφει το όνομα του αρχείου', 'c5f0e9f3f4f1ddf6e5e920f4ef20fcedefece120f4eff520e1f1f7e5dfeff5'],
  [1254, 'Bağlantıyı başlatır', '4261f06c616e74fd79fd206261fe6c6174fd72'],
  [65001, 'Größe, размер, 大小', '4772c3b6c39f652c20d180d0b0d0b7d0bcd0b5d1802c20e5a4a7e5b08f'],
] as const;

test.each(SAMPLES)('code page %i is detected under an English or a German LCID: %s', (codepage, help, hex) => {
  expect(readLibraryBytes(withHelp(english, hex), 'x.tlb')).toMatchObject({ codepage, library: { help } });
  // Among the Latin code pages, a Western LCID rightly outweighs one sentence.
  if (codepage === 1250 || codepage === 1254) return;
  expect(readLibraryBytes(withHelp(german, hex), 'x.tlb')).toMatchObject({ codepage, library: { help } });
});

test('plain text gives no code page and no warning', () => {
  const { codepage, warnings } = readLibraryBytes(english, 'x.tlb');
  expect({ codepage, warnings }).toEqual({ codepage: undefined, warnings: [] });
});

test('names and string constants are decoded too', () => {
  const file = withHelp(english, SAMPLES[0][2]);
  file.write('cdeeece5f0', file.indexOf('Small'), 'hex');
  file.write('eae0ea', file.indexOf('a"b'), 'hex');
  const model = JSON.stringify(readLibraryBytes(file, 'x.tlb').library);
  expect(model).toContain('"name":"Номер"');
  expect(model).toContain('"value":"как"');
});

test('the LCID decides where the text cannot', () => {
  const hex = Buffer.from('Po\xe8et', 'latin1').toString('hex');
  expect(readLibraryBytes(withHelp(czech, hex), 'x.tlb').library.help).toBe('Počet');
  expect(readLibraryBytes(withHelp(english, hex), 'x.tlb').library.help).toBe('Poèet');
});

test('a doubtful guess names --codepage', () => {
  const { warnings } = readLibraryBytes(withHelp(english, 'f7'), 'x.tlb');
  expect(warnings).toEqual([expect.stringMatching(/^x\.tlb: guessed code page \d+, .* use --codepage\.$/)]);
});

test('a given code page wins', () => {
  const file = withHelp(english, 'cdeeece5f0');
  expect(readLibraryBytes(file, 'x.tlb', { codepage: 1252 })).toMatchObject({
    library: { help: 'Íîìåð' },
    warnings: [],
  });
  expect(readLibraryBytes(file, 'x.tlb', { codepage: 65001 }).warnings).toEqual([
    expect.stringContaining('not valid in code page 65001'),
  ]);
});

test('an unknown code page is refused, with the known ones', () => {
  expect(() => readLibraryBytes(english, 'x.tlb', { codepage: 7 })).toThrow(/code page 7 is not supported.* 1251,/);
});

test('code page 949 has the syllables that EUC-KR lacks, from first to last', () => {
  expect(decoderFor(949)(Buffer.from('81418c63b0a1a141c652', 'hex').toString('latin1'))).toBe('갂똠가좥힣');
});
