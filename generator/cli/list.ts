import { list, type ListOptions, type RegisteredClass } from '../desktop/index.js';
import { ExitCode } from './exit-code.js';
import { printJson, printMessage, printResult } from './print.js';

const HEADINGS = ['ProgID or CLSID', 'Bits', 'Server', 'For', 'Description'];

export async function listCommand(args: ListOptions & { readonly json?: boolean | undefined }): Promise<number> {
  const { pattern, controls } = args;
  const classes = await list({ pattern, controls }, printMessage);
  if (args.json) printJson(classes);
  else if (classes.length > 0) printResult(table([HEADINGS, ...classes.map(row)]));
  else printMessage(`No ${controls ? 'control' : 'class'} ${pattern ? `matches "${pattern}"` : 'is registered'}.`);
  return ExitCode.Done;
}

function row({ clsid, progid, description, control, servers }: RegisteredClass): string[] {
  const column = (field: 'bits' | 'kind' | 'scope'): string =>
    [...new Set(servers.map((server) => server[field]))].sort().join('+');
  const about = [control && '(control)', description?.replace(/\s+/g, ' ')].filter(Boolean).join(' ');
  return [progid ?? clsid, column('bits'), column('kind'), column('scope'), about];
}

function table(rows: readonly string[][]): string {
  const widths = HEADINGS.map((_, index) => Math.max(...rows.map((cells) => cells[index]!.length)));
  const line = (cells: string[]): string => cells.map((cell, index) => cell.padEnd(widths[index]!)).join('  ');
  return rows.map((cells) => line(cells).trimEnd()).join('\n');
}
