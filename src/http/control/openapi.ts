import { z } from 'zod';
import { packageVersion } from '../../common/package-files.js';
import { CONTROL_ROOT } from '../lab-address.js';
import { errorReportShape } from './documents.js';
import { NO_BODY, type RouteSpec } from './route.js';

export function openApiDocument(routes: readonly RouteSpec[]): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const spec of routes) {
    (paths[spec.path.replace(':name', '{name}')] ??= {})[spec.method] = operationOf(spec);
  }
  return {
    openapi: '3.1.0',
    info: {
      title: 'vts-sim control API',
      version: packageVersion(),
      license: { name: 'MIT', identifier: 'MIT' },
    },
    servers: [{ url: CONTROL_ROOT }],
    security: [{ login: [] }],
    components: { securitySchemes: { login: { type: 'http', scheme: 'basic' } } },
    paths,
  };
}

function operationOf({ path, summary, query, body, response, download }: RouteSpec): object {
  const inQuery = Object.entries(z.toJSONSchema(query, { io: 'input' }).properties ?? {});
  return {
    summary,
    parameters: [
      ...(path.includes(':name')
        ? [{ name: 'name', in: 'path', required: true, schema: { type: 'string' } }]
        : []),
      ...inQuery.map(([name, schema]) => ({ name, in: 'query', schema })),
    ],
    requestBody: body === NO_BODY ? undefined : contentOf(body, 'input'),
    responses: {
      200: {
        description: 'Done',
        ...(download ? { content: { [download.type]: {} } } : contentOf(response, 'output')),
      },
      default: { description: 'Refused, and nothing has changed', ...contentOf(errorReportShape, 'output') },
    },
  };
}

function contentOf(shape: z.ZodType, io: 'input' | 'output'): object {
  return { content: { 'application/json': { schema: z.toJSONSchema(shape, { io }) } } };
}
