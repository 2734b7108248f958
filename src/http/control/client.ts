import { request, type RequestOptions } from 'node:https';
import { text as readText } from 'node:stream/consumers';
import type { Login } from '../../common/credentials.js';
import { causeOf, errorCode, UserError } from '../../common/errors.js';
import { quote } from '../../common/wording.js';
import type { StateFolder } from '../../store/state-folder.js';
import type { ErrorReport } from './documents.js';
import { CERTIFICATE_FILE, CONTROL_ROOT, findAddress, KEY_FILE, LOCAL_SERVER_NAME } from '../lab-address.js';

/** The lab answered, and the answer is no. */
export class Refusal extends UserError {
  constructor(
    readonly status: number,
    readonly report: ErrorReport,
  ) {
    super(report.error.message);
  }
}

export interface RemoteLab extends Login {
  readonly url: string;
  /** A certificate to trust, in PEM. */
  readonly ca: string | undefined;
  readonly insecure: boolean;
  /** A certificate to show, and its key. */
  readonly cert: string | undefined;
  readonly key: string | undefined;
}

type Query = Readonly<Record<string, string | number | undefined>>;

const TIMEOUT_MILLISECONDS = 120_000;

export class ControlClient {
  private constructor(
    private readonly url: string,
    private readonly device: string | undefined,
    private readonly options: RequestOptions,
    private readonly explain: (error: unknown) => string,
  ) {}

  /** The certificate in the state is the lab's own, so whatever name reaches that lab will do. */
  static local(folder: StateFolder, device: string | undefined): ControlClient {
    const notRunning = `no lab is running on the state ${folder.path}; start one with vts-sim serve, or give its --state or --url`;
    const address = findAddress(folder);
    if (!address) throw new UserError(notRunning);
    const headers = { authorization: `Bearer ${address.token}` };
    const [cert, key] = [folder.read(CERTIFICATE_FILE), folder.read(KEY_FILE)];
    const options = {
      headers,
      ca: cert,
      cert,
      key,
      servername: LOCAL_SERVER_NAME,
      checkServerIdentity: (): undefined => undefined,
    };
    return new ControlClient(address.url, device, options, (error) =>
      errorCode(error) === 'ECONNREFUSED' || isUntrusted(error)
        ? notRunning
        : `cannot reach ${address.url}: ${causeOf(error)}`,
    );
  }

  static remote(
    { url, user, password, ca, insecure, cert, key }: RemoteLab,
    device: string | undefined,
  ): ControlClient {
    if (!URL.canParse(url) || new URL(url).protocol !== 'https:') {
      throw new UserError(`--url must be like https://HOST:8888, not ${quote(url)}`);
    }
    const { origin } = new URL(url);
    const headers = { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` };
    return new ControlClient(
      origin,
      device,
      { headers, ca, cert, key, rejectUnauthorized: !insecure },
      (error) => {
        const mayWantCertificate =
          cert === undefined && /CERTIFICATE_REQUIRED|ECONNRESET/.test(errorCode(error) ?? '');
        if (mayWantCertificate) {
          return `${origin} closed the connection; if it demands a certificate, give --client-cert`;
        }
        const remedy = isUntrusted(error)
          ? `; give --ca its ${CERTIFICATE_FILE}, or the CA that signed its --tls-cert, or use --insecure`
          : '';
        return `cannot reach ${origin}: ${causeOf(error).split(';')[0]}${remedy}`;
      },
    );
  }

  get<Report>(route: string, query: Query = {}): Promise<Report> {
    return this.call('GET', route, query, undefined);
  }

  post<Report>(route: string, body: object): Promise<Report> {
    return this.call('POST', route, {}, JSON.stringify(body));
  }

  delete<Report>(route: string): Promise<Report> {
    return this.call('DELETE', route, {}, undefined);
  }

  private async call<Report>(
    method: string,
    route: string,
    query: Query,
    body: string | undefined,
  ): Promise<Report> {
    const url = new URL(CONTROL_ROOT + route, this.url);
    for (const [name, value] of Object.entries({ device: this.device, ...query })) {
      if (value !== undefined) url.searchParams.set(name, value);
    }
    const { status, text } = await this.exchange(method, url, body).catch((error: unknown) => {
      throw new UserError(this.explain(error));
    });
    const report = parseObject(text);
    if (status === 200 && report) return report as Report;
    if (report && 'error' in report) throw new Refusal(status, report as ErrorReport);
    throw new UserError(`${this.url} does not answer as a vts-sim does (status ${status})`);
  }

  private exchange(
    method: string,
    url: URL,
    body: string | undefined,
  ): Promise<{ status: number; text: string }> {
    return new Promise((resolve, reject) => {
      const outgoing = request(
        url,
        { ...this.options, method, agent: false, timeout: TIMEOUT_MILLISECONDS },
        (response) => {
          readText(response).then((text) => resolve({ status: response.statusCode ?? 0, text }), reject);
        },
      );
      if (body !== undefined) outgoing.setHeader('content-type', 'application/json');
      outgoing.on('timeout', () => outgoing.destroy(new Error('it does not answer')));
      outgoing.on('error', reject).end(body);
    });
  }
}

function isUntrusted(error: unknown): boolean {
  return /CERT|SIGNATURE/.test(errorCode(error) ?? '');
}

function parseObject(text: string): object | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value ? value : undefined;
  } catch {
    return undefined;
  }
}
