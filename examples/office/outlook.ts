// Lists unread mail, opens a draft, and stops mail without a subject from being sent until Outlook closes.
import { cast, items, once, scope, tryCast } from 'axgen/runtime';
import { Application, MailItem, OlDefaultFolders, OlItemType } from './generated/Outlook.js';

await scope(async () => {
  const outlook = new Application();

  const inbox = outlook.session.GetDefaultFolder(OlDefaultFolders.olFolderInbox);
  // Outlook's library declares no enumerators, so `items` asks the object for one.
  for (const item of items(inbox.items.Restrict('[UnRead] = True'))) {
    // An inbox also holds meeting requests and receipts.
    const mail = tryCast(item, MailItem);
    if (mail) console.log(mail.receivedtime.toString(), mail.sendername, mail.subject);
  }

  const draft = cast(outlook.CreateItem(OlItemType.olMailItem), MailItem);
  draft.to = 'sales@example.com';
  draft.body = 'The invoice follows tomorrow.';
  draft.Display();

  outlook.bindItemSend((event) => {
    if (tryCast(event.Item, MailItem)?.subject === '') event.Cancel = true;
  });
  await once(outlook, 'Quit');
});
