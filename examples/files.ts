// Writes a file, reads it back and lists its folder, through the Scripting library.
//   npx --no axgen run examples/files.ts
import { ComError, scope } from 'axgen/runtime';
import { FileSystemObject, IOMode, SpecialFolderConst } from '../generated/Scripting.js';

// The scope releases every object that is made inside it.
scope(() => {
  const files = new FileSystemObject();
  const temporary = files.GetSpecialFolder(SpecialFolderConst.TemporaryFolder);
  const folder = files.CreateFolder(files.BuildPath(temporary.path, files.GetTempName()));
  try {
    const path = files.BuildPath(folder.path, 'notes.txt');
    const output = files.CreateTextFile(path);
    output.WriteLine('first');
    output.WriteLine('second');
    output.Close();

    const input = files.OpenTextFile(path, IOMode.ForReading);
    while (!input.atendofstream) console.log(input.ReadLine());
    input.Close();

    for (const file of folder.files) console.log(`${file.name} has ${file.size} bytes`);

    files.GetFile(files.BuildPath(folder.path, 'absent.txt'));
  } catch (error) {
    if (!(error instanceof ComError)) throw error;
    console.log(`${error.member} failed with 0x${error.hresult.toString(16)}`);
  } finally {
    files.DeleteFolder(folder.path);
  }
});
