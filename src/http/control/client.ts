import type { RequestOptions } from 'node:https';
import type { Login } from '../../common/credentials.js';
import { causeOf, errorCode, UserError } from '../../common/errors.js';
import { quote } from '../../common/wording.js';
import type { StateFolder } from '../../store/state-folder.js';
import {
  basicAuthorization,
  exchange,
  type HttpAnswer,
  isUntrusted,
  type Outgoing,
  parseObject,
  textsNamed,
} from '../exchange.js';
import {
  ALL_DEVICES,
  CERTIFICATE_FILE,
  CONTROL_ROOT,
  devicePrefix,
  findAddress,
  KEY_FILE,
  LOCAL_SERVER_NAME,
} from '../lab-address.js';
import type { DeviceStatus, ErrorReport, StatusReport } from './documents.js';

/** An error response of the control API. */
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
  /** A client certificate, and its key. */
  readonly cert: string | undefined;
  readonly key: string | undefined;
}

type Query = Readonly<Record<string, string | number | undefined>>;

export class ControlClient {
  private constructor(
    private readonly url: string,
    private readonly device: string | undefined,
    private readonly options: RequestOptions,
    private readonly explain: (error: unknown) => string,
    private readonly root: string = CONTROL_ROOT,
  ) {}

  /**
   * A client of the lab that runs on a state folder. It trusts only that folder's certificate, so the host
   * name need not be checked.
   */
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
    const headers = basicAuthorization({ user, password });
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

  get host(): string {
    return new URL(this.url).hostname.replace(/^\[|\]$/g, '');
  }

  /** A client whose requests apply to every device, and are answered with a `FleetReport`. */
  forAllDevices(): ControlClient {
    return new ControlClient(this.url, undefined, this.options, this.explain, CONTROL_ROOT + ALL_DEVICES);
  }

  /** The same client with another user's login. */
  as(login: Login): ControlClient {
    const options = { ...this.options, headers: basicAuthorization(login) };
    return new ControlClient(this.url, this.device, options, this.explain, this.root);
  }

  async deviceStatus(): Promise<DeviceStatus> {
    const { devices } = await this.get<StatusReport>('/status');
    const [only, second] = devices;
    if (only && !second) return only;
    throw new UserError(`this lab has ${devices.length} devices; name one with --device`);
  }

  /** Sends a request to the REST API. Returns the status and, if the request failed, the error-message. */
  async rest(
    method: string,
    path: string,
    text: string | undefined,
  ): Promise<{ status: number; message: string | undefined }> {
    const type = `application/vnd.yang.data+${text?.trimStart().startsWith('<') ? 'xml' : 'json'}`;
    const prefix = this.device === undefined ? '' : devicePrefix(encodeURIComponent(this.device));
    const answer = await this.exchange(new URL(prefix + path, this.url), {
      method,
      accept: 'application/json',
      body: text === undefined ? text : { type, text },
    });
    const [message] = answer.status >= 400 ? textsNamed('error-message', parseObject(answer.text)) : [];
    return { status: answer.status, message };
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
    const url = new URL(this.root + route, this.url);
    for (const [name, value] of Object.entries({ device: this.device, ...query })) {
      if (value !== undefined) url.searchParams.set(name, value);
    }
    const { status, text } = await this.exchange(url, {
      method,
      body: body === undefined ? body : { type: 'application/json', text: body },
    });
    const report = parseObject(text);
    if (status === 200 && report) return report as Report;
    if (report && 'error' in report) throw new Refusal(status, report as ErrorReport);
    throw new UserError(`${this.url} does not answer as a vts-sim does (status ${status})`);
  }

  private exchange(url: URL, request: Outgoing): Promise<HttpAnswer> {
    return exchange(url, request, this.options).catch((error: unknown) => {
      throw new UserError(this.explain(error));
    });
  }
}
