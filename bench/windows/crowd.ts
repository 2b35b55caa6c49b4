import { callMethod, Currency, getProperty, OleDate, scope } from 'axgen/runtime';
import { scripting, server, serverOptions } from './subjects.js';

const samples = [1, 2.5, '3', true, Currency.from('4.5'), OleDate.from('2001-02-03')];

/** Makes many members of many classes hot, so that no call site in the runtime sees only one. Gives their number. */
export function useManyMembers(): number {
  const used = new Set<string>();
  scope(() => {
    const probes = [server.Probe, server.DispatchProbe, server.RawProbe].map((Probe) => new Probe(serverOptions));
    const files = new scripting.FileSystemObject();
    const names = Object.getOwnPropertyNames(server.IProbe.prototype).filter((name) => /^Echo(?!.*Array)/.test(name));
    for (let round = 0; round < 600; round++) {
      const sample = samples[round % samples.length];
      for (const probe of probes) {
        for (const name of names) {
          try {
            probe[name](sample);
            used.add(`${probe.constructor.name}.${name}`);
          } catch {
            // Not every sample fits every type, and failures are part of a real program too.
          }
        }
        probe.text = String(round);
        probe.child.Children(1).item(1).Add(round, probe.number);
      }
      files.GetExtensionName(files.BuildPath('C:\\', `${round}.txt`));
      files.GetFolder('C:\\').subfolders[Symbol.dispose]();
      callMethod(probes[1], 'EchoVariant', sample);
      getProperty(probes[0], 'Child.Text');
    }
  });
  return used.size;
}
