import { segmentRange } from './samples.js';

const STDOLE_BYTES = Buffer.from('3004020000000000c000000000000046', 'hex');
const IDISPATCH_POSITION = 4;

/**
 * COM describes no member that uses a library which is not installed, such as Office's. This gives a copy of a
 * bare library in which each such type is stdole's IDispatch, so that every member can still be compared.
 */
export function withStandInImports(original: Buffer) {
  const file = Buffer.from(original);
  if (file.toString('latin1', 0, 4) === 'SLTG') {
    // Wine looks for stdole 1.0 only at the path that it had on the author's machine.
    const path = /(?<=46\}#1\.0#0#)[^#]{12,}#/.exec(file.toString('latin1'));
    if (path) file.write('stdole32.tlb#'.padEnd(path[0].length, '\0'), path.index);
    return file;
  }
  const [types, libraries, guids] = [1, 2, 5].map((segment) => segmentRange(file, segment));
  const entries = Array.from({ length: (types.end - types.start) / 12 }, (_, index) => types.start + index * 12);
  const isFromStdole = (entry: number) => {
    const libid = guids.start + file.readInt32LE(libraries.start + file.readInt32LE(entry + 4));
    return file.subarray(libid, libid + 16).equals(STDOLE_BYTES);
  };
  for (const entry of entries.filter((each) => !isFromStdole(each))) {
    file.writeUInt32LE(0x0300_0000, entry);
    file.writeUInt32LE(file.readUInt32LE(entries.find(isFromStdole)! + 4), entry + 4);
    file.writeUInt32LE(IDISPATCH_POSITION, entry + 8);
  }
  return file;
}
