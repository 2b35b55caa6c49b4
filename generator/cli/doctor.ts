import { doctor } from '../desktop/index.js';
import { ExitCode } from './exit-code.js';
import { printJson, printMessage, printResult } from './print.js';

interface DoctorArguments {
  readonly progid?: string | undefined;
  readonly json?: boolean | undefined;
}

export async function doctorCommand({ progid, json }: DoctorArguments): Promise<number> {
  const report = await doctor(progid, printMessage);
  if (json) printJson(report);
  else {
    const problems = report.findings.map(({ cause, cure }) => `Problem: ${cause}\nCure: ${cure}`);
    printResult([report.facts.join('\n'), ...problems].filter(Boolean).join('\n\n'));
  }
  return report.findings.length > 0 ? ExitCode.Differs : ExitCode.Done;
}
