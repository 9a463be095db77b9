import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum.js';

/** Where `@ApiParam` and `@ApiQuery` keep their entries. */
const API_PARAMETERS = 'swagger/apiParameters';

const PLACES = new Map<number, string>([
  [RouteParamtypes.PARAM, 'path'],
  [RouteParamtypes.QUERY, 'query'],
]);

interface PipedParameter {
  readonly source: number;
  readonly name: unknown;
  readonly format: string;
  /** Called when Swagger builds its document, since Nest may not have made the pipes before. */
  readonly isOptional: () => boolean;
}

type Entry = Record<string, unknown>;

/** Documents the parameter as a string. What the handler's own Swagger decorators say wins. */
export function describeForOpenApi(handler: object, parameter: PipedParameter): void {
  const { source, name, format, isOptional } = parameter;
  const place = PLACES.get(source);
  if (!place || typeof name !== 'string') return;
  const entries = (Reflect.getMetadata(API_PARAMETERS, handler) as Entry[] | undefined) ?? [];
  const own = entries.find((entry) => entry.name === name && entry.in === place);
  if (own) {
    if (own.type === undefined && own.schema === undefined) {
      Object.assign(own, { type: String, format: own.format ?? format });
    }
    return;
  }
  const entry = {
    name,
    in: place,
    type: String,
    format,
    get required(): boolean {
      return place === 'path' || !isOptional();
    },
  };
  Reflect.defineMetadata(API_PARAMETERS, [...entries, entry], handler);
}
