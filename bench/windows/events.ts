// A control in C fires an event with two numbers through Invoke, and each handler adds them to a sum.
import { callMethod, createObject, getProperty, putProperty } from 'axgen/runtime';
import { compare, race, report } from './race.js';
import { dll, Swatch } from './swatch.js';

const swatch = new Swatch({ dll });
let sum = 0;
const subscription = swatch.bindMoved((event) => {
  sum += event.X + event.Y;
});

// Wine's VBScript cannot connect to a source, so the control is handed the script's code object and invokes that.
const script = createObject('MSScriptControl.ScriptControl');
putProperty(script, 'Language', 'VBScript');
callMethod(script, 'AddCode', ['Dim Sum', 'Sub OnMoved(X, Y)', 'Sum = Sum + X + Y', 'End Sub'].join('\n'));
const scriptSink = getProperty(script, 'CodeObject');

const times = race({
  axgen(count) {
    sum = 0;
    swatch.RaiseMovedRepeatedly(count);
    return sum;
  },
  vbscript(count) {
    putProperty(scriptSink, 'Sum', 0);
    swatch.RaiseMovedAt(scriptSink, count);
    return getProperty(scriptSink, 'Sum');
  },
  c: (count) => swatch.RaiseMovedAt(null, count),
});
subscription.dispose();

const work = 'an event with two arguments';
report([
  compare(work, times.axgen, 'a VBScript handler', times.vbscript, 1),
  compare(work, times.axgen, 'a sink in C', times.c),
]);
