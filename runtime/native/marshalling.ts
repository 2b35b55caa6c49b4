// COM's own transport of interface pointers between apartments and processes.
import { startCom } from './apartment.js';
import { defineDll } from './dll.js';

export const marshalling = defineDll(
  'ole32.dll',
  {
    CoMarshalInterface: ['hresult', 'ptr', 'ptr', 'ptr', 'uint32', 'ptr', 'uint32'],
    CoUnmarshalInterface: ['hresult', 'ptr', 'ptr', 'ptr'],
    CoIncrementMTAUsage: ['hresult', 'ptr'],
  },
  startCom,
);

export const MSHCTX_LOCAL = 0;
export const MSHLFLAGS_NORMAL = 0;
