import { Injectable } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { checkNotProduction } from '../nest/production.js';
import { ClockConfigError } from '../values/errors.js';
import { AppOnClockSettings } from './app-on-clock-settings.js';

/** Provided by each import of `AppOnClockModule`, bare or not. */
export const IMPORT_MARK = Symbol('nestjs-clock app import');

/**
 * Gathers one app's imports of `AppOnClockModule`. There may be several: a test adds its own to an
 * app that has one, switched off, for staging.
 */
@Injectable()
export class Imports {
  private readonly roots: AppOnClockSettings[] = [];
  private readonly rootCount: number;
  private readonly hasBareImport: boolean;
  private onLastRoot: (() => void) | undefined;

  constructor(modules: ModulesContainer) {
    const all = [...modules.values()].filter(({ providers }) => providers.has(IMPORT_MARK));
    this.rootCount = all.filter(({ providers }) => providers.has(AppOnClockSettings)).length;
    this.hasBareImport = all.length > this.rootCount;
  }

  add(settings: AppOnClockSettings): void {
    this.roots.push(settings);
    if (this.roots.length === this.rootCount) this.onLastRoot?.();
  }

  /** The settings in force, once every `forRoot` has given its own. Unset if the module is off. */
  async settings(): Promise<AppOnClockSettings | undefined> {
    const { roots } = this;
    if (roots.length < this.rootCount) {
      await new Promise<void>((resolve) => (this.onLastRoot = resolve));
    }
    const enabled = roots.filter((root) => root.enabled);
    if (enabled.length > 1) {
      throw new ClockConfigError(
        `AppOnClockModule.forRoot is called ${enabled.length} times with it enabled, but an app ` +
          'has one time. Give all the options to one call, and enabled: false to the others.',
      );
    }
    const settings = enabled[0] ?? (this.hasBareImport ? new AppOnClockSettings({}) : undefined);
    const isAllowed = (enabled[0] ?? roots[0])?.allowInProduction;
    if (settings && !isAllowed) checkNotProduction('AppOnClockModule');
    return settings;
  }
}
