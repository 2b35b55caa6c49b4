import { deserialize, serialize } from 'node:v8';

const headerSize = 4;

/** Writes one message to a socket, as its length and then its structured clone. */
export function sendMessage(socket, message) {
  const body = serialize(message);
  const header = Buffer.alloc(headerSize);
  header.writeUInt32LE(body.length);
  socket.write(Buffer.concat([header, body]));
}

/** Calls `receive` with each message that `sendMessage` wrote at the other end. */
export function receiveMessages(socket, receive) {
  let pending = Buffer.alloc(0);
  socket.setNoDelay().on('data', (chunk) => {
    pending = Buffer.concat([pending, chunk]);
    while (pending.length >= headerSize && pending.length >= headerSize + pending.readUInt32LE()) {
      const end = headerSize + pending.readUInt32LE();
      const body = pending.subarray(headerSize, end);
      pending = pending.subarray(end);
      receive(deserialize(body));
    }
  });
}
