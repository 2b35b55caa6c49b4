// What the loader looks at in a DLL or EXE: its processor and the DLLs that it imports.
import { readFileSync } from 'node:fs';

export type Architecture = 'x86' | 'x64' | 'arm64';

export interface Executable {
  /** Absent for a processor that Node does not run on, and for a .NET assembly, which may run on any. */
  readonly arch?: Architecture;
  readonly imports: readonly string[];
}

const MACHINES: Readonly<Record<number, Architecture>> = { 0x14c: 'x86', 0x8664: 'x64', 0xaa64: 'arm64' };
const DOS_SIGNATURE = 0x5a4d;
const PE_SIGNATURE = 0x4550;
const PE32_PLUS = 0x20b;
const DosHeader = { peOffset: 0x3c } as const;
const PeHeader = { machine: 4, sectionCount: 6, optionalSize: 20, optional: 24 } as const;
const Directories = { inPe32: 96, inPe32Plus: 112, entrySize: 8, imports: 1, clr: 14 } as const;
const Section = { address: 12, rawSize: 16, rawOffset: 20, size: 40 } as const;
const ImportEntry = { name: 12, size: 20 } as const;
const MAX_NAME = 260;

/** The architecture of this process, by the names that `arch` takes. */
export const processArch: Architecture = process.arch === 'ia32' ? 'x86' : process.arch === 'arm64' ? 'arm64' : 'x64';

export function bitsOf(arch: Architecture): 32 | 64 {
  return arch === 'x86' ? 32 : 64;
}

/** Gives undefined for a file that cannot be read, or is not a Windows executable. */
export function readExecutable(path: string): Executable | undefined {
  try {
    return parseExecutable(readFileSync(path));
  } catch {
    return undefined;
  }
}

function parseExecutable(bytes: Buffer): Executable | undefined {
  if (bytes.readUInt16LE(0) !== DOS_SIGNATURE) return undefined;
  const header = bytes.readUInt32LE(DosHeader.peOffset);
  if (bytes.readUInt32LE(header) !== PE_SIGNATURE) return undefined;

  const optional = header + PeHeader.optional;
  const sections = optional + bytes.readUInt16LE(header + PeHeader.optionalSize);
  const directories =
    optional + (bytes.readUInt16LE(optional) === PE32_PLUS ? Directories.inPe32Plus : Directories.inPe32);

  const directory = (index: number): number => {
    const entry = directories + index * Directories.entrySize;
    return entry < sections ? bytes.readUInt32LE(entry) : 0;
  };
  const fileOffset = (address: number): number | undefined => {
    for (let index = 0; index < bytes.readUInt16LE(header + PeHeader.sectionCount); index++) {
      const section = sections + index * Section.size;
      const within = address - bytes.readUInt32LE(section + Section.address);
      if (within >= 0 && within < bytes.readUInt32LE(section + Section.rawSize)) {
        return bytes.readUInt32LE(section + Section.rawOffset) + within;
      }
    }
    return undefined;
  };

  const imports: string[] = [];
  for (let entry = fileOffset(directory(Directories.imports)); entry !== undefined; entry += ImportEntry.size) {
    const name = fileOffset(bytes.readUInt32LE(entry + ImportEntry.name));
    if (name === undefined) break;
    imports.push(bytes.toString('latin1', name, name + MAX_NAME).replace(/\0.*/s, ''));
  }

  const arch = directory(Directories.clr) ? undefined : MACHINES[bytes.readUInt16LE(header + PeHeader.machine)];
  return arch ? { arch, imports } : { imports };
}
