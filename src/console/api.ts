import type { ErrorReport } from '../http/control/documents.js';

export type Query = Readonly<Record<string, string | number | undefined>>;

/** The control API, for one device or for the lab. */
export class Api {
  constructor(private readonly device?: string) {}

  get<Report>(route: string, query: Query = {}): Promise<Report> {
    return this.call('GET', route, query);
  }

  post<Report>(route: string, body: object): Promise<Report> {
    return this.call('POST', route, {}, JSON.stringify(body));
  }

  delete<Report>(route: string): Promise<Report> {
    return this.call('DELETE', route, {});
  }

  urlOf(route: string, query: Query = {}): URL {
    // Build on the origin, because the page's own URL may contain a user and password, which fetch refuses.
    const url = new URL(`/control/v1${route}`, location.origin);
    for (const [name, value] of Object.entries({ device: this.device, ...query })) {
      if (value !== undefined) url.searchParams.set(name, value);
    }
    return url;
  }

  private async call<Report>(method: string, route: string, query: Query, body?: string): Promise<Report> {
    const response = await fetch(this.urlOf(route, query), { method, body }).catch(() => {
      throw new Error('The lab does not answer');
    });
    const report: unknown = await response.json();
    if (!response.ok) throw new Error((report as ErrorReport).error.message);
    return report as Report;
  }
}

export const LAB = new Api();

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
