// Writes and reads text and bytes with ADODB.Stream.
//   npx --no axgen ADODB.Stream AdoStream
//   npx --no axgen run examples/ado-stream.ts
import { AdoStream, StreamTypeEnum } from '../generated/ADODB.js';

using text = new AdoStream();
text.Open();
text.WriteText('Grüße aus COM');
text.position = 0;
console.log(text.ReadText(5));

using bytes = new AdoStream();
bytes.type = StreamTypeEnum.adTypeBinary;
bytes.Open();
bytes.Write(Uint8Array.of(1, 2, 3));
bytes.position = 1;
console.log(bytes.Read());
