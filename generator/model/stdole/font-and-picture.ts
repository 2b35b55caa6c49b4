import type { DispatchProperty, LibraryType, Parameter } from '../library.js';
import { getter, input, method, named, output, pointer, setter, type Type, typeRef, vtable } from './shorthand.js';

const HANDLE = named('OLE_HANDLE');
const WIDTH = named('OLE_XSIZE_HIMETRIC');
const HEIGHT = named('OLE_YSIZE_HIMETRIC');

const property = (name: string, dispid: number, type: Type): DispatchProperty => ({
  name,
  dispid,
  type: typeRef(type),
});
const readOnly = (name: string, dispid: number, type: Type): DispatchProperty => ({
  ...property(name, dispid, type),
  readonly: true,
});

const fontProperties = [
  property('Name', 0, 'bstr'),
  property('Size', 2, 'currency'),
  property('Bold', 3, 'bool'),
  property('Italic', 4, 'bool'),
  property('Underline', 5, 'bool'),
  property('Strikethrough', 6, 'bool'),
  property('Weight', 7, 'i2'),
  property('Charset', 8, 'i2'),
];

const publishedFont = vtable('IUnknown', [
  ...fontProperties.flatMap(({ name, type }) => [getter(name, `p${name.toLowerCase()}`, type), setter(name, type)]),
  getter('hFont', 'phfont', HANDLE),
  method('Clone', [output('ppfont', pointer(named('IFont')))]),
  method('IsEqual', [input('pfontOther', pointer(named('IFont')))]),
  method('SetRatio', [input('cyLogical', 'i4'), input('cyHimetric', 'i4')]),
  method('AddRefHfont', [input('hFont', HANDLE)]),
  method('ReleaseHfont', [input('hFont', HANDLE)]),
]);

// stdole2.tlb leaves out QueryTextMetrics, and so numbers the functions after it one too low. ocidl.h has them right.
const QUERY_TEXT_METRICS_SLOT = 23;
const fontFunctions = publishedFont.functions.map((member) =>
  member.slot !== undefined && member.slot >= QUERY_TEXT_METRICS_SLOT ? { ...member, slot: member.slot + 1 } : member,
);

export const fontTypes: LibraryType[] = [
  {
    name: 'IFont',
    guid: '{BEF6E002-A874-101A-8BBA-00AA00300CAB}',
    hidden: true,
    ...publishedFont,
    functions: fontFunctions,
  },
  {
    kind: 'interface',
    name: 'Font',
    guid: '{BEF6E003-A874-101A-8BBA-00AA00300CAB}',
    binding: 'dispatch',
    functions: [],
    properties: fontProperties,
  },
  { kind: 'alias', name: 'IFontDisp', target: named('Font') },
  {
    kind: 'coclass',
    name: 'StdFont',
    guid: '{0BE35203-8F91-11CE-9DE3-00AA004BB851}',
    creatable: true,
    interfaces: [
      { type: named('Font'), default: true },
      { type: named('FontEvents'), default: true, source: true },
      { type: named('IFont') },
    ],
  },
];

export const fontEventTypes: LibraryType[] = [
  {
    kind: 'interface',
    name: 'FontEvents',
    guid: '{4EF6100A-AF88-11D0-9846-00C04FC29993}',
    hidden: true,
    binding: 'dispatch',
    functions: [{ ...method('FontChanged', [input('PropertyName', 'bstr')], 'void'), dispid: 9 }],
    properties: [],
  },
  { kind: 'alias', name: 'IFontEventsDisp', target: named('FontEvents') },
];

const renderParameters: Parameter[] = [
  input('hdc', 'int'),
  ...['x', 'y', 'cx', 'cy'].map((name) => input(name, 'i4')),
  input('xSrc', named('OLE_XPOS_HIMETRIC')),
  input('ySrc', named('OLE_YPOS_HIMETRIC')),
  input('cxSrc', WIDTH),
  input('cySrc', HEIGHT),
  input('prcWBounds', pointer('void')),
];

export const pictureTypes: LibraryType[] = [
  {
    name: 'IPicture',
    guid: '{7BF80980-BF32-101A-8BBB-00AA00300CAB}',
    hidden: true,
    // stdole2.tlb ends this list with a SetHdc that the IPicture of ocidl.h does not have.
    ...vtable('IUnknown', [
      getter('Handle', 'phandle', HANDLE),
      getter('hPal', 'phpal', HANDLE),
      getter('Type', 'ptype', 'i2'),
      getter('Width', 'pwidth', WIDTH),
      getter('Height', 'pheight', HEIGHT),
      method('Render', renderParameters),
      setter('hPal', HANDLE),
      getter('CurDC', 'phdcOut', 'int'),
      method('SelectPicture', [input('hdcIn', 'int'), output('phdcOut', 'int'), output('phbmpOut', HANDLE)]),
      getter('KeepOriginalFormat', 'pfkeep', 'bool'),
      setter('KeepOriginalFormat', 'bool'),
      method('PictureChanged', []),
      method('SaveAsFile', [input('pstm', pointer('void')), input('fSaveMemCopy', 'bool'), output('pcbSize', 'i4')]),
      getter('Attributes', 'pdwAttr', 'i4'),
    ]),
  },
  {
    kind: 'interface',
    name: 'Picture',
    guid: '{7BF80981-BF32-101A-8BBB-00AA00300CAB}',
    binding: 'dispatch',
    functions: [{ ...method('Render', renderParameters, 'void'), dispid: 6 }],
    properties: [
      readOnly('Handle', 0, HANDLE),
      property('hPal', 2, HANDLE),
      readOnly('Type', 3, 'i2'),
      readOnly('Width', 4, WIDTH),
      readOnly('Height', 5, HEIGHT),
    ],
  },
  { kind: 'alias', name: 'IPictureDisp', target: named('Picture') },
  {
    kind: 'coclass',
    name: 'StdPicture',
    guid: '{0BE35204-8F91-11CE-9DE3-00AA004BB851}',
    creatable: true,
    interfaces: [{ type: named('Picture'), default: true }, { type: named('IPicture') }],
  },
];
