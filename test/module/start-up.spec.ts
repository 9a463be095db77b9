// The consumer projects run this file too.
import {
  Controller,
  Get,
  type INestApplicationContext,
  Inject,
  Injectable,
  Module,
  type ModuleMetadata,
  Query,
  Scope,
  UnauthorizedException,
  UseGuards,
  ValidationPipe,
} from '@nestjs/common';
import {
  LazyModuleLoader,
  ModuleRef,
  ModulesContainer,
  NestApplicationContext,
  NestFactory,
} from '@nestjs/core';
import { Test } from '@nestjs/testing';
import { validateSync } from 'class-validator';
import { Clock, ClockModule } from 'nestjs-clock';
import { GlobalDateModule } from 'nestjs-clock/global-date';
import { IsPast } from 'nestjs-clock/validation';

const NOW = Date.UTC(1990, 0, 1);
const NativeDate = Date;
const clockModule = () => ClockModule.forRoot({ clock: Clock.fixed(NOW) });
const apps: INestApplicationContext[] = [];

afterEach(async () => {
  for (const app of apps.splice(0)) await app.close();
});

class Filter {
  @IsPast()
  since!: string;
}

const isPast = (since: string) => validateSync(Object.assign(new Filter(), { since })).length === 0;

async function expectOnClock() {
  await new Promise(setImmediate);
  expect([isPast('1989-06-01'), isPast('1990-06-01'), Date.now()]).toEqual([true, false, NOW]);
}

function broken(scope: Scope, durable?: boolean) {
  @Injectable({ scope, ...(durable ? { durable } : {}) })
  class Broken {
    constructor() {
      throw new UnauthorizedException('Broken');
    }
  }
  return Broken;
}

function moduleOf(metadata: ModuleMetadata) {
  @Module(metadata)
  class Feature {}
  return Feature;
}

function userOf(token: unknown, scope = Scope.DEFAULT) {
  @Injectable({ scope })
  class User {
    constructor(@Inject(token as string) readonly used: unknown) {}
  }
  return User;
}

async function failToLoad(app: INestApplicationContext, Lazy: ReturnType<typeof moduleOf>) {
  await expect(app.get(LazyModuleLoader).load(() => Lazy)).rejects.toThrow('Broken');
  // Nest 10 keeps the module, and with or without a clock its close() then overflows the stack.
  const modules = app.get(ModulesContainer);
  for (const [key, { metatype }] of modules) if (metatype === Lazy) modules.delete(key);
}

const withClock = (more: ModuleMetadata) => ({
  ...more,
  imports: [clockModule(), GlobalDateModule, ...(more.imports ?? [])],
});

const compile = (metadata: ModuleMetadata) => Test.createTestingModule(metadata).compile();
const create = (metadata: ModuleMetadata) =>
  NestFactory.createApplicationContext(moduleOf(metadata), { logger: false, abortOnError: false });

describe.each([
  ['a testing module that is only compiled', compile],
  ['an app', create],
])('in %s', (_, build) => {
  async function start(metadata: ModuleMetadata) {
    const app = await build(metadata);
    apps.push(app);
    return app;
  }

  it.each([
    ['request-scoped', broken(Scope.REQUEST)],
    ['durable', broken(Scope.REQUEST, true)],
    ['transient', broken(Scope.TRANSIENT)],
  ])('the clock outlives a %s provider that throws', async (_, Broken) => {
    const app = await start(withClock({ providers: [Broken] }));
    await expect(app.resolve(Broken)).rejects.toThrow('Broken');
    await expectOnClock();
  });

  it('the clock outlives a provider that is request-scoped through its dependency', async () => {
    const Broken = broken(Scope.REQUEST);
    const User = userOf(Broken);
    const app = await start(withClock({ providers: [Broken, User] }));
    await expect(app.resolve(User)).rejects.toThrow('Broken');
    await expectOnClock();
  });

  it('the clock outlives a failure in ModuleRef.create', async () => {
    const Broken = broken(Scope.TRANSIENT);
    const Feature = moduleOf({ providers: [Broken] });
    const app = await start(withClock({ imports: [Feature] }));
    const moduleRef = app.select(Feature).get(ModuleRef, { strict: true });
    @Injectable()
    class Made {
      // Nest 10 does not construct the dependency here.
      constructor(@Inject(Broken) readonly used: unknown) {
        throw new Error('Broken');
      }
    }
    await expect(moduleRef.create(Made)).rejects.toThrow('Broken');
    await expectOnClock();
  });

  it("the clock outlives a lazy module that fails on one of the app's providers", async () => {
    const Broken = broken(Scope.TRANSIENT);
    const Shared = moduleOf({ providers: [Broken], exports: [Broken] });
    const app = await start(withClock({ imports: [Shared] }));
    const Lazy = moduleOf({ imports: [Shared], providers: [userOf(Broken)] });
    await failToLoad(app, Lazy);
    await expectOnClock();
  });

  it('nothing is left watching what Nest makes', async () => {
    const scoped = [Scope.REQUEST, Scope.TRANSIENT].map((scope) => {
      @Injectable({ scope })
      class Guard {
        canActivate = () => true;
      }
      @Controller({ scope })
      @UseGuards(Guard)
      class Routes {}
      return Routes;
    });
    const providers = [broken(Scope.REQUEST), broken(Scope.TRANSIENT)];
    const app = await start(withClock({ providers, controllers: scoped }));
    const watched = [...app.get(ModulesContainer).values()]
      .flatMap((module) => [module.providers, module.injectables, module.controllers])
      .flatMap((wrappers) => [...wrappers.values()])
      .filter((wrapper) =>
        Object.values(Object.getOwnPropertyDescriptors(wrapper)).some((member) => 'set' in member),
      );
    expect(watched.map(({ name }) => String(name))).toEqual([]);
  });

  const Transient = broken(Scope.TRANSIENT);
  const Singleton = broken(Scope.DEFAULT);
  @Controller()
  @UseGuards(Singleton)
  class Guarded {}

  it.each<[string, ModuleMetadata]>([
    ['a provider', { providers: [Singleton] }],
    ["a singleton's transient dependency", { providers: [Transient, userOf(Transient)] }],
    ['a missing dependency', { providers: [userOf('missing')] }],
    ['a controller', { controllers: [Singleton], providers: [userOf(Clock)] }],
    ['a guard', { controllers: [Guarded], providers: [userOf(Clock)] }],
  ])('a start-up that fails in %s leaves nothing behind', async (_, metadata) => {
    await expect(start(withClock({ imports: [moduleOf(metadata)] }))).rejects.toThrow();
    await new Promise(setImmediate);
    expect(Date).toBe(NativeDate);
    expect(() => isPast('1989-06-01')).toThrow(/start the app first/);
  });

  it.each([Scope.REQUEST, Scope.TRANSIENT])(
    'Date is restored if a missing dependency of a provider of scope %d fails start-up',
    async (scope) => {
      const starting = start(withClock({ providers: [userOf('missing', scope)] }));
      // Some versions of Nest start, and fail only when the provider is asked for.
      const hasStarted = await starting.then(Boolean, () => false);
      await new Promise(setImmediate);
      expect(Date === NativeDate).toBe(!hasStarted);
    },
  );
});

it("the clock outlives a scoped provider's dependency that useMocker supplies", async () => {
  const metadata = withClock({ providers: [userOf('mocked', Scope.REQUEST)] });
  const mocker = (token: unknown) => (token === 'mocked' ? {} : undefined);
  apps.push(await Test.createTestingModule(metadata).useMocker(mocker).compile());
  await expectOnClock();
});

it('a lazily loaded clock ignores earlier failures, and those of its own lazy module', async () => {
  const Broken = broken(Scope.REQUEST);
  const app = await compile({ providers: [Broken] });
  apps.push(app);
  await expect(app.resolve(Broken)).rejects.toThrow('Broken');
  const late = () => new Promise(setImmediate).then(() => Promise.reject(new Error('Broken')));
  const providers = [{ provide: 'late', useFactory: late }];
  const Failing = moduleOf({ imports: [ClockModule], providers });
  await failToLoad(app, Failing);
  await app.get(LazyModuleLoader).load(() => moduleOf({ imports: [ClockModule] }));
  expect([isPast('0001-01-01'), isPast('9999-01-01')]).toEqual([true, false]);
});

it("wraps none of Nest's private methods once the app has started", async () => {
  const privateMethods = () =>
    Object.entries(Object.getOwnPropertyDescriptors(NestApplicationContext.prototype)).filter(
      ([name]) => name.startsWith('call'),
    );
  const before = privateMethods();
  apps.push(await create(withClock({})));
  expect(privateMethods()).toEqual(before);
});

it('keeps validating requests after a request-scoped provider has refused one', async () => {
  const Broken = broken(Scope.REQUEST);
  @Controller('private')
  class Private {
    constructor(@Inject(Broken) readonly user: unknown) {}

    @Get()
    get() {}
  }
  @Controller('public')
  class Public {
    @Get()
    get(@Query() filter: Filter) {
      return filter;
    }
  }
  const controllers = [Private, Public];
  const root = moduleOf({ imports: [clockModule()], providers: [Broken], controllers });
  const app = await NestFactory.create(root, { logger: false });
  apps.push(app.useGlobalPipes(new ValidationPipe()));
  await app.listen(0, '127.0.0.1');
  const statuses: number[] = [];
  for (const path of ['private', 'public?since=1989-06-01', 'public?since=1990-06-01']) {
    statuses.push((await fetch(`${await app.getUrl()}/${path}`)).status);
  }
  expect(statuses).toEqual([401, 200, 400]);
});
