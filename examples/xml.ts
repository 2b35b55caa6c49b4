// Queries and edits an XML document with MSXML 6.
//   npx --no axgen MSXML2.DOMDocument.6.0
//   npx --no axgen run examples/xml.ts
import { cast, Currency, scope } from 'axgen/runtime';
import { DOMDocument60, IXMLDOMElement } from '../generated/MSXML2.js';

const order = '<order><line price="0.10">Washer</line><line price="0.20">Bolt</line></order>';

scope(() => {
  const document = new DOMDocument60();
  if (!document.loadXML(order)) throw new Error(document.parseerror.reason);

  let total = Currency.from(0);
  for (const node of document.selectNodes('//line')) {
    const price = Currency.from(String(cast(node, IXMLDOMElement).getAttribute('price')));
    console.log(`${node.text}: ${price}`);
    total = total.add(price);
  }

  const element = document.createElement('total');
  element.text = total.toString();
  console.log(document.documentelement.appendChild(element).xml);
});
