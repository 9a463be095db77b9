import { readFileSync } from 'node:fs';
import { StrictClock, TestClock } from 'nestjs-clock/testing';
import ts from 'typescript';

it.each(['test-clock', 'strict-clock'])('declares no internals in %s', (file) => {
  const { outputText } = ts.transpileDeclaration(readFileSync(`src/testing/${file}.ts`, 'utf8'), {
    compilerOptions: { stripInternal: true },
  });
  expect(outputText).toMatch(/export declare class/);
  expect(outputText).not.toMatch(/private |@internal|unique symbol/);
});

it('leaves the obvious names to a subclass of TestClock, also behind a Proxy', async () => {
  class Own extends TestClock {
    readonly timers = [];
    readonly wall = 'brick';
    readonly patience = 0;
    readonly advancer = null;
  }
  const clock = new Proxy(new Own('2024-03-21T10:00Z'), {});
  await clock.advance('1h');
  expect(String(clock.now())).toBe('2024-03-21T11:00:00Z');
});

it('leaves the obvious names to a subclass of StrictClock', () => {
  class Own extends StrictClock {
    readonly script = 'mine';
    readonly reads = 7;
  }
  const clock = new Own(['2024-03-21T10:00Z']);
  expect(String(clock.now())).toBe('2024-03-21T10:00:00Z');
  clock.verify();
});
