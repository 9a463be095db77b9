import { BoundedCache } from '../values/bounded-cache.js';
import { checkOptionNames } from '../values/options.js';
import { MAX_CACHED_ZONES, readZone } from '../values/zone.js';
import type { Clock } from './clock.js';
import { SERVICE_OPTION_NAMES } from './service-options.js';

/** What a service's `with` takes beside the service's own options. */
export interface ZoneOption {
  /** An IANA name or a fixed offset, in place of the clock's zone. */
  readonly zone?: string | undefined;
}

const OPTION_NAMES = ['zone', ...SERVICE_OPTION_NAMES];

/** How `with` makes a variant of one service. `Rules` are the service's validated options. */
interface Recipe<Service, Rules> {
  readonly owner: string;
  /** The clock that the original service was given. */
  readonly clock: Clock;
  readRules(options: object, base: Rules): Rules;
  create(clock: Clock, rules: Rules, variants: ServiceVariants<Service, Rules>): Service;
}

/**
 * Implements `with` for the services that share one set of rules. It caches one service for each
 * zone, so that the service's own cache of today lasts between requests. A service with other rules
 * is not cached, so chained calls use no more memory than one call.
 */
export class ServiceVariants<Service, Rules> {
  private readonly services = new BoundedCache<Service>(MAX_CACHED_ZONES);

  constructor(
    private readonly recipe: Recipe<Service, Rules>,
    private readonly rules: Rules,
    private readonly clocks = new BoundedCache<Clock>(MAX_CACHED_ZONES),
  ) {}

  /** @param clock The clock of the service that was asked, for options that name no zone. */
  with(options: ZoneOption, clock: Clock): Service {
    if (hasOnlyZone(options)) return this.services.peek(options.zone) ?? this.add(options.zone);
    const { recipe } = this;
    checkOptionNames(options, OPTION_NAMES, `${recipe.owner}.with`);
    const { zone } = options;
    const zoned = zone === undefined ? clock : this.clockIn(zone);
    const rules = recipe.readRules(options, this.rules);
    return recipe.create(zoned, rules, new ServiceVariants(recipe, rules, this.clocks));
  }

  private add(zone: string): Service {
    return this.services.get(zone, () => this.recipe.create(this.clockIn(zone), this.rules, this));
  }

  private clockIn(zone: string): Clock {
    const name = this.clocks.peek(zone) ? zone : readZone(zone);
    return this.clocks.get(name, () => this.recipe.clock.withZone(name));
  }
}

/** Fast path for the usual call: validating all options would cost more than checking a card. */
function hasOnlyZone(options: unknown): options is { readonly zone: string } {
  if (typeof options !== 'object' || options?.constructor !== Object) return false;
  for (const name in options) if (name !== 'zone') return false;
  return typeof (options as ZoneOption).zone === 'string';
}
