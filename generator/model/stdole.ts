import type { AliasType, Guid, Library, LibraryType, Primitive } from './library.js';
import {
  constants,
  fields,
  input,
  method,
  named,
  optional,
  output,
  pointer,
  result,
  vtable,
} from './stdole/shorthand.js';
import { fontEventTypes, fontTypes, pictureTypes } from './stdole/font-and-picture.js';

export const STDOLE_LIBID = '{00020430-0000-0000-C000-000000000046}';
export const IID_IUNKNOWN = '{00000000-0000-0000-C000-000000000046}';
export const IID_IDISPATCH = '{00020400-0000-0000-C000-000000000046}';
export const IID_IENUMVARIANT = '{00020404-0000-0000-C000-000000000046}';

const restricted = <Member>(member: Member): Member => ({ ...member, restricted: true });

/** These six are the whole of version 1.0, at the same positions. */
const automationTypes: LibraryType[] = [
  {
    kind: 'record',
    name: 'GUID',
    hidden: true,
    fields: fields({
      Data1: 'ui4',
      Data2: 'ui2',
      Data3: 'ui2',
      Data4: { kind: 'fixedArray', of: { kind: 'ui1' }, lengths: [8] },
    }),
  },
  {
    kind: 'record',
    name: 'DISPPARAMS',
    restricted: true,
    fields: fields({ rgvarg: pointer('variant'), rgdispidNamedArgs: pointer('i4'), cArgs: 'uint', cNamedArgs: 'uint' }),
  },
  {
    kind: 'record',
    name: 'EXCEPINFO',
    restricted: true,
    fields: fields({
      wCode: 'ui2',
      wReserved: 'ui2',
      bstrSource: 'bstr',
      bstrDescription: 'bstr',
      bstrHelpFile: 'bstr',
      dwHelpContext: 'ui4',
      pvReserved: pointer('void'),
      pfnDeferredFillIn: pointer('void'),
      scode: 'error',
    }),
  },
  {
    name: 'IUnknown',
    guid: IID_IUNKNOWN,
    hidden: true,
    ...vtable(
      undefined,
      [
        method('QueryInterface', [input('riid', pointer(named('GUID'))), output('ppvObj', pointer('void'))]),
        method('AddRef', [], 'ui4'),
        method('Release', [], 'ui4'),
      ].map(restricted),
    ),
  },
  {
    name: 'IDispatch',
    guid: IID_IDISPATCH,
    restricted: true,
    ...vtable(
      'IUnknown',
      [
        method('GetTypeInfoCount', [output('pctinfo', 'uint')]),
        method('GetTypeInfo', [input('itinfo', 'uint'), input('lcid', 'ui4'), output('pptinfo', pointer('void'))]),
        method('GetIDsOfNames', [
          input('riid', pointer(named('GUID'))),
          input('rgszNames', pointer(pointer('i1'))),
          input('cNames', 'uint'),
          input('lcid', 'ui4'),
          output('rgdispid', 'i4'),
        ]),
        method('Invoke', [
          input('dispidMember', 'i4'),
          input('riid', pointer(named('GUID'))),
          input('lcid', 'ui4'),
          input('wFlags', 'ui2'),
          input('pdispparams', pointer(named('DISPPARAMS'))),
          output('pvarResult', 'variant'),
          output('pexcepinfo', named('EXCEPINFO')),
          output('puArgErr', 'uint'),
        ]),
      ].map(restricted),
    ),
  },
  {
    name: 'IEnumVARIANT',
    guid: IID_IENUMVARIANT,
    hidden: true,
    ...vtable('IUnknown', [
      method('Next', [input('celt', 'ui4'), input('rgvar', pointer('variant')), output('pceltFetched', 'ui4')]),
      method('Skip', [input('celt', 'ui4')]),
      method('Reset', []),
      method('Clone', [output('ppenum', pointer(named('IEnumVARIANT')))]),
    ]),
  },
];

const controlGuid = (last: string): Guid => `{665043${last}-BE0F-101A-8BBB-00AA00300CAB}`;
const containerGuid = (last: string): Guid => `{BF0306${last}-9069-101B-AE2D-08002B2EC713}`;
const alias = (name: string, guid: Guid, kind: Primitive): AliasType => ({
  kind: 'alias',
  name,
  guid,
  target: { kind },
});
const hiddenAlias = (name: string, guid: Guid, kind: Primitive): AliasType => ({
  ...alias(name, guid, kind),
  hidden: true,
});

const controlTypes: LibraryType[] = [
  alias('OLE_COLOR', controlGuid('01'), 'ui4'),
  hiddenAlias('OLE_XPOS_PIXELS', controlGuid('02'), 'i4'),
  hiddenAlias('OLE_YPOS_PIXELS', controlGuid('03'), 'i4'),
  hiddenAlias('OLE_XSIZE_PIXELS', controlGuid('04'), 'i4'),
  hiddenAlias('OLE_YSIZE_PIXELS', controlGuid('05'), 'i4'),
  hiddenAlias('OLE_XPOS_HIMETRIC', controlGuid('06'), 'i4'),
  hiddenAlias('OLE_YPOS_HIMETRIC', controlGuid('07'), 'i4'),
  hiddenAlias('OLE_XSIZE_HIMETRIC', controlGuid('08'), 'i4'),
  hiddenAlias('OLE_YSIZE_HIMETRIC', controlGuid('09'), 'i4'),
  hiddenAlias('OLE_XPOS_CONTAINER', containerGuid('40'), 'r4'),
  hiddenAlias('OLE_YPOS_CONTAINER', containerGuid('41'), 'r4'),
  hiddenAlias('OLE_XSIZE_CONTAINER', containerGuid('42'), 'r4'),
  hiddenAlias('OLE_YSIZE_CONTAINER', containerGuid('43'), 'r4'),
  alias('OLE_HANDLE', controlGuid('13'), 'int'),
  alias('OLE_OPTEXCLUSIVE', controlGuid('0B'), 'bool'),
  alias('OLE_CANCELBOOL', containerGuid('44'), 'bool'),
  hiddenAlias('OLE_ENABLEDEFAULTBOOL', containerGuid('45'), 'bool'),
  {
    kind: 'enum',
    name: 'OLE_TRISTATE',
    guid: controlGuid('0A'),
    constants: constants({ Unchecked: 0, Checked: 1, Gray: 2 }),
  },
  hiddenAlias('FONTNAME', controlGuid('0D'), 'bstr'),
  hiddenAlias('FONTSIZE', controlGuid('0E'), 'currency'),
  hiddenAlias('FONTBOLD', controlGuid('0F'), 'bool'),
  hiddenAlias('FONTITALIC', controlGuid('10'), 'bool'),
  hiddenAlias('FONTUNDERSCORE', controlGuid('11'), 'bool'),
  hiddenAlias('FONTSTRIKETHROUGH', controlGuid('12'), 'bool'),
];

const ZERO = { kind: 'i4', value: 0 } as const;

const pictureFileTypes: LibraryType[] = [
  {
    kind: 'enum',
    name: 'LoadPictureConstants',
    guid: '{E6C8FA08-BD9F-11D0-985E-00C04FC29993}',
    constants: constants({ Default: 0, Monochrome: 1, VgaColor: 2, Color: 4 }),
  },
  {
    kind: 'module',
    name: 'StdFunctions',
    guid: '{91209AC0-60F6-11CF-9C5D-00AA00C1489E}',
    dll: 'oleaut32.dll',
    functions: [
      {
        ...method('LoadPicture', [
          optional('filename', 'variant'),
          optional('widthDesired', 'int', ZERO),
          optional('heightDesired', 'int', ZERO),
          optional('flags', named('LoadPictureConstants'), ZERO),
          result('retval', pointer(named('IPictureDisp'))),
        ]),
        dispid: 0x6000_0000,
        entry: 'OleLoadPictureFileEx',
      },
      {
        ...method('SavePicture', [input('Picture', pointer(named('IPictureDisp'))), input('filename', 'bstr')]),
        dispid: 0x6000_0001,
        entry: 'OleSavePictureFile',
      },
    ],
    constants: [],
  },
];

/** OLE Automation 2.0, which nearly every library imports. Libraries refer to its types by position: keep the order. */
export const stdole: Library = {
  name: 'stdole',
  libid: STDOLE_LIBID,
  version: { major: 2, minor: 0 },
  lcid: 0,
  imports: [],
  types: [...automationTypes, ...controlTypes, ...fontTypes, ...pictureTypes, ...pictureFileTypes, ...fontEventTypes],
};
