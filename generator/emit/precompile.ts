// The last step of the build.
import { writeFileSync } from 'node:fs';
import { PRECOMPILED_FILE, precompileTemplate } from './handlebars.js';
import { builtInTemplateFiles, readTemplate } from './templates.js';

const entries = [...builtInTemplateFiles().values()]
  .map(readTemplate)
  .map((source) => `[${JSON.stringify(source)}, ${precompileTemplate(source)}]`);
writeFileSync(PRECOMPILED_FILE, `module.exports = new Map([\n${entries.join(',\n')}\n]);\n`);
