// On Windows with Office, in this folder: `npx axgen`, then `npx axgen run excel.ts`.
import { defineConfig } from 'axgen';

export default defineConfig({
  libraries: [
    {
      progid: 'Excel.Application',
      // Excel declares most of these as a plain object or a VARIANT.
      overrides: {
        'Sheets.Item': { type: 'Worksheet' },
        'Sheets.Add': { type: 'Worksheet' },
        'Range.Item': { type: 'Range' },
        'Range.Find': { type: 'Range | null' },
      },
    },
    { progid: 'Word.Application' },
    { progid: 'Outlook.Application' },
  ],
});
