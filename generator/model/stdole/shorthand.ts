import type {
  Constant,
  InterfaceType,
  LibraryFunction,
  NamedConstant,
  Parameter,
  Primitive,
  RecordField,
  TypeRef,
} from '../library.js';

export type Type = Primitive | TypeRef;
type Signature = Omit<LibraryFunction, 'dispid' | 'slot'>;

const FIRST_MEMBER_ID = 0x6000_0000;
const MEMBER_IDS_PER_LEVEL = 0x1_0000;
const IUNKNOWN_SLOTS = 3;

export const typeRef = (type: Type): TypeRef => (typeof type === 'string' ? { kind: type } : type);
export const named = (name: string): TypeRef => ({ kind: 'local', name });
export const pointer = (to: Type): TypeRef => ({ kind: 'pointer', to: typeRef(to) });

export const input = (name: string, type: Type): Parameter => ({ name, type: typeRef(type), in: true });
export const output = (name: string, type: Type): Parameter => ({ name, type: pointer(type), out: true });
export const result = (name: string, type: Type): Parameter => ({ ...output(name, type), retval: true });

export function optional(name: string, type: Type, value?: Constant): Parameter {
  return { ...input(name, type), optional: true, ...(value && { default: value }) };
}

export function method(name: string, parameters: readonly Parameter[], returns: Type = 'hresult'): Signature {
  return { kind: 'method', name, parameters, returns: typeRef(returns) };
}

export function getter(name: string, resultName: string, type: Type): Signature {
  return { ...method(name, [result(resultName, type)]), kind: 'get' };
}

export function setter(name: string, type: Type): Signature {
  return { ...method(name, [{ type: typeRef(type), in: true }]), kind: 'put' };
}

export function fields(types: Readonly<Record<string, Type>>): RecordField[] {
  return Object.entries(types).map(([name, type]) => ({ name, type: typeRef(type) }));
}

export function constants(values: Readonly<Record<string, number>>): NamedConstant[] {
  return Object.entries(values).map(([name, value]) => ({ name, value: { kind: 'i4', value } }));
}

/** Numbers an interface's functions as an IDL compiler does. The accessors of one property share a member id. */
export function vtable(base: 'IUnknown' | undefined, signatures: readonly Signature[]): Omit<InterfaceType, 'name'> {
  const firstId = FIRST_MEMBER_ID + (base ? MEMBER_IDS_PER_LEVEL : 0);
  const functions = signatures.map((signature, index) => ({
    ...signature,
    dispid: firstId + signatures.findIndex(({ name }) => name === signature.name),
    slot: (base ? IUNKNOWN_SLOTS : 0) + index,
  }));
  return { kind: 'interface', binding: 'vtable', ...(base && { base: named(base) }), functions, properties: [] };
}
