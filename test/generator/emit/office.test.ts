import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import config from '../../../examples/office/axgen.config.js';
import { readLibraryFile } from '../../../generator/read/file/index.js';
import { inCheckout, realLibrary } from '../../support/checkout.js';
import { usageErrors } from './type-check.js';
import { wrap } from './wrappers.js';

/** Checks code against the wrapper of a real library, made as the examples' config says. */
async function errorsIn(file: string, progid: string, code: string) {
  const overrides = config.libraries.find((entry) => entry.progid === progid)?.overrides ?? {};
  const { files, plan } = await wrap(readLibraryFile(realLibrary(file)).library, { progid, overrides });
  expect(plan.warnings).toEqual([]);
  const inFolder = Object.entries(files).map(([name, text]) => [`generated/${name}`, text]);
  return usageErrors(Object.fromEntries(inFolder), `/// <reference types="node" />\n${code}`, false);
}

const example = (name: string) => readFileSync(inCheckout('examples/office', name), 'utf8');

describe.skipIf(!realLibrary(''))('ordinary code compiles without a type assertion (needs ../shared/typelibs)', () => {
  test('Excel', async () => {
    const more = `
      import type { Range, Workbook, Worksheet } from './generated/Excel.js';
      declare const excel: Application, range: Range;
      exactly<Workbook>()(excel.workbooks.Open('a.xls', { ReadOnly: true }));
      for (const sheet of excel.activeworkbook.worksheets) exactly<Worksheet>()(sheet);
      excel.bindWorkbookBeforeClose((event) => (event.Cancel = !event.Wb.saved));
      excel.bindSheetChange(({ Target }) => exactly<string>()(Target.address));
      // @ts-expect-error misspelt
      excel.workbooks.Open('a.xls', { Readonly: true });
      // @ts-expect-error may find nothing
      range.Find('x').Select();
      // @ts-expect-error read-only
      range.address = 'A1';`;
    expect(await errorsIn('excel9.tlb', 'Excel.Application', example('excel.ts') + more)).toEqual([]);
  });

  test('Word', async () => {
    const more = `
      import { WdSaveFormat, type Document } from './generated/Word.js';
      declare const word: Application;
      const opened = word.documents.Open('a.docx', { ReadOnly: true, Visible: false });
      exactly<Document>()(opened);
      opened.SaveAs2('a.rtf', { FileFormat: WdSaveFormat.wdFormatRTF });
      opened.Range(0, 10).bold = 1;
      word.bindDocumentBeforeSave((event) => (event.Cancel = event.Doc.readonly));
      // @ts-expect-error a table is no range
      opened.tables.Add(opened.tables.Item(1), 1, 1);`;
    expect(await errorsIn('word16.tlb', 'Word.Application', example('word.ts') + more)).toEqual([]);
  });

  test('Outlook', async () => {
    const more = `
      declare const mail: MailItem;
      exactly<string>()(mail.attachments.Add('a.pdf', { DisplayName: 'Invoice' }).filename);
      mail.deferreddeliverytime = new Date();
      // @ts-expect-error no such event
      await once(mail, 'Quit');`;
    expect(await errorsIn('outlook16.tlb', 'Outlook.Application', example('outlook.ts') + more)).toEqual([]);
  });

  test('ADO', async () => {
    const code = `
      import { ref, type Variant } from 'axgen/runtime';
      import { Command, Connection, CursorTypeEnum, DataTypeEnum, ExecuteOptionEnum, CommandTypeEnum, Recordset } from './generated/ADODB.js';
      using connection = new Connection();
      connection.Open('Provider=MSOLEDBSQL', { UserID: 'reader' });
      const affected = ref<Variant>();
      connection.Execute('DELETE FROM t', affected, CommandTypeEnum.adCmdText | ExecuteOptionEnum.adExecuteNoRecords);

      using command = new Command();
      command.activeconnection = connection;
      command.activeconnection = 'Provider=MSOLEDBSQL';
      command.parameters.Append(command.CreateParameter('id', DataTypeEnum.adInteger, { Value: 5 }));
      for (const rows = command.Execute(); !rows.eof; rows.MoveNext()) {
        exactly<Variant>()(rows.fields.item('Name').value);
        for (const field of rows.fields) exactly<string>()(field.name);
      }

      using table = new Recordset();
      table.Open('t', connection, { CursorType: CursorTypeEnum.adOpenStatic });
      for (const error of connection.errors) exactly<string>()(error.description);
      connection.bindExecuteComplete((event) => exactly<number>()(event.RecordsAffected));
      // @ts-expect-error [out] needs a Ref
      connection.Execute('DELETE FROM t', 0);`;
    expect(await errorsIn('ado61.tlb', 'ADODB.Connection', code)).toEqual([]);
  });
});
