// Asks WMI about this machine. Its classes are in no type library, so their properties are late-bound.
//   npx --no axgen WbemScripting.SWbemLocator
//   npx --no axgen run examples/wmi.ts
import { cast, getObject, getProperty, scope } from 'axgen/runtime';
import { ISWbemServices } from '../generated/WbemScripting.js';

scope(() => {
  const wmi = cast(getObject('winmgmts:\\\\.\\root\\cimv2'), ISWbemServices);

  for (const system of wmi.ExecQuery('SELECT * FROM Win32_OperatingSystem')) {
    console.log(`System: ${getProperty(system, 'Caption')}`);
  }
  for (const found of wmi.ExecQuery(`SELECT * FROM Win32_Process WHERE ProcessId = ${process.pid}`)) {
    console.log(`This process: ${getProperty(found, 'Name')}`);
  }
});
