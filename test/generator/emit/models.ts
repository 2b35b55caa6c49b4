// Builds libraries that an IDL compiler would refuse to write, and real ones hold all the same.
import type { Library, LibraryFunction, LibraryType, Parameter, TypeRef } from '../../../generator/model/library.js';
import { IID_IDISPATCH, STDOLE_LIBID } from '../../../generator/model/stdole.js';

export const guid = (n: number) => `{6E4E0009-0000-4000-8000-${n.toString(16).toUpperCase().padStart(12, '0')}}`;
export const local = (name: string): TypeRef => ({ kind: 'local', name });
export const pointer = (to: TypeRef): TypeRef => ({ kind: 'pointer', to });
export const i4: TypeRef = { kind: 'i4' };
export const bstr: TypeRef = { kind: 'bstr' };
const hresult: TypeRef = { kind: 'hresult' };
const IDispatch: TypeRef = { kind: 'imported', libid: STDOLE_LIBID, guid: IID_IDISPATCH };

export function library(types: LibraryType[], more: Partial<Library> = {}): Library {
  return { name: 'Sample', libid: guid(0), version: { major: 1, minor: 0 }, lcid: 0, imports: [], types, ...more };
}

export function method(name: string, parameters: Parameter[] = [], result?: TypeRef): LibraryFunction {
  const retval: Parameter[] = result ? [{ type: pointer(result), out: true, retval: true }] : [];
  return { kind: 'method', name, dispid: 1, parameters: [...parameters, ...retval], returns: hresult };
}

export const getter = (name: string, type = i4): LibraryFunction => ({ ...method(name, [], type), kind: 'get' });
export const setter = (name: string, type = i4): LibraryFunction => ({
  ...method(name, [{ type, in: true }]),
  kind: 'put',
});

/** Functions without a slot get the next one. */
export function dual(name: string, id: number, functions: LibraryFunction[], base = IDispatch): LibraryType {
  const numbered = functions.map((declared, index) => ({ slot: 7 + index, ...declared }));
  return { kind: 'interface', name, guid: guid(id), binding: 'dual', base, functions: numbered, properties: [] };
}

export function source(name: string, id: number, events: string[]): LibraryType {
  const functions = events.map((event, index) => ({ ...method(event), dispid: index + 1 }));
  return { kind: 'interface', name, guid: guid(id), binding: 'dispatch', functions, properties: [] };
}

export function coclass(name: string, id: number, main: string, ...sources: string[]): LibraryType {
  const outgoing = sources.map((each) => ({ type: local(each), source: true as const }));
  return {
    kind: 'coclass',
    name,
    guid: guid(id),
    creatable: true,
    interfaces: [{ type: local(main), default: true }, ...outgoing],
  };
}

export function enumeration(name: string, ...members: string[]): LibraryType {
  return {
    kind: 'enum',
    name,
    constants: members.map((member, value) => ({ name: member, value: { kind: 'i4', value } })),
  };
}
