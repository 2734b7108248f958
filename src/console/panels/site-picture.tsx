import type { JSX } from 'preact';
import type { FabricReport } from '../../vts/control/documents.js';

type Site = FabricReport['sites'][number];

interface Props {
  readonly site: Site;
  readonly onToggle: (name: string, isDown: boolean) => void;
}

const [PITCH, WIDTH, HEIGHT] = [100, 88, 40];
const [BUS, SWITCHES, HOSTS] = [12, 48, 146];
const PAIR_NAMES: Readonly<Record<string, string>> = {
  'vpc-pair': 'vPC pair',
  'static-multi-homed': 'static pair',
};

const centre = (column: number): number => (column + 0.5) * PITCH;

/**
 * Draws a site: VTS along the top, its link to each switch, and the hosts that are cabled to the switches.
 */
export function SitePicture({ site, onToggle }: Props): JSX.Element {
  const switches = site.switches.toSorted((a, b) =>
    (a.pair?.name ?? '\uffff').localeCompare(b.pair?.name ?? '\uffff'),
  );
  if (switches.length === 0) {
    return (
      <figure>
        <figcaption class="clipped" title={site.name}>
          {site.name}
        </figcaption>
        <p class="muted">No switches yet</p>
      </figure>
    );
  }
  const columnOf = (name: string): number => switches.findIndex((each) => each.name === name);
  const hosts = placeHosts(site.hosts, columnOf);
  const width = Math.max(switches.length, ...hosts.map(({ column }) => column + 1)) * PITCH;
  const height = hosts.length > 0 ? HOSTS + 28 : SWITCHES + HEIGHT + 26;
  const pairs = [...new Set(switches.flatMap(({ pair }) => pair?.name ?? []))].map((name) =>
    switches.filter(({ pair }) => pair?.name === name),
  );
  return (
    <figure>
      <figcaption class="clipped" title={site.name}>
        {site.name}
      </figcaption>
      <svg
        viewBox={`0 0 ${width} ${height}`}
        style={{ width, minWidth: width * 0.7 }}
        role="group"
        aria-label={`Site ${site.name}`}
      >
        <rect class="bus" x={2} y={2} width={switches.length * PITCH - 4} height={20} rx={10} />
        <text class="small" x={(switches.length * PITCH) / 2} y={BUS}>
          VTS
        </text>
        {hosts.flatMap((host) =>
          switches
            .filter(({ name }) => host.switches.includes(name))
            .map(({ name, isDown }) => (
              <path
                key={`${host.name} ${name}`}
                class={`cable ${isDown ? 'down' : ''}`}
                d={`M${centre(columnOf(name))} ${SWITCHES + HEIGHT} V${HOSTS - 34} L${centre(host.column)} ${HOSTS}`}
              />
            )),
        )}
        {pairs.map(
          ([first, ...others]) =>
            first?.pair && (
              <g
                key={first.pair.name}
                class="pair"
                transform={`translate(${columnOf(first.name) * PITCH} ${SWITCHES})`}
              >
                <title>{first.pair.name}</title>
                <rect x={2} y={-6} width={(others.length + 1) * PITCH - 4} height={HEIGHT + 26} rx={10} />
                <text class="small" x={((others.length + 1) * PITCH) / 2} y={HEIGHT + 10}>
                  {PAIR_NAMES[first.pair.type] ?? first.pair.type}
                </text>
              </g>
            ),
        )}
        {switches.map(({ name, role, isDown, isLocked }, column) => (
          <g
            key={name}
            class={`switch ${isDown ? 'down' : ''} ${isLocked ? 'locked' : ''}`}
            transform={`translate(${centre(column)} ${SWITCHES})`}
            role="switch"
            aria-checked={!isDown}
            aria-label={`Link to ${name}`}
            tabindex={0}
            onClick={() => onToggle(name, isDown)}
            onKeyDown={(event) => {
              if (event.key !== 'Enter' && event.key !== ' ') return;
              event.preventDefault();
              onToggle(name, isDown);
            }}
          >
            <title>{`${name}: take its link ${isDown ? 'up' : 'down'}`}</title>
            <path class="reach" d={`M0 0V${BUS + 10 - SWITCHES}`} />
            <path class="link" d={`M0 0V${BUS + 10 - SWITCHES}`} />
            <rect x={-WIDTH / 2} width={WIDTH} height={HEIGHT} rx={7} />
            <Name name={name} y={14} />
            <text class="small" y={29}>
              {[isDown && 'down', isLocked && 'locked'].filter(Boolean).join(', ') || role}
            </text>
          </g>
        ))}
        {hosts.map(({ name, column }) => (
          <g key={name} class="host" transform={`translate(${centre(column)} ${HOSTS})`}>
            <title>{name}</title>
            <rect x={-WIDTH / 2} width={WIDTH} height={24} rx={12} />
            <Name name={name} y={12} />
          </g>
        ))}
      </svg>
    </figure>
  );
}

/**
 * Uses HTML, because SVG cannot truncate text. It cuts off the start, since names in a site differ at the
 * end.
 */
function Name({ name, y }: { readonly name: string; readonly y: number }): JSX.Element {
  return (
    <foreignObject x={1 - WIDTH / 2} y={y - 8} width={WIDTH - 2} height={16}>
      <p class="clipped" dir="rtl">
        <bdi>{name}</bdi>
      </p>
    </foreignObject>
  );
}

/** Places each host below its switches, or in the nearest free column to the right. */
function placeHosts(
  hosts: Site['hosts'],
  columnOf: (name: string) => number,
): (Site['hosts'][number] & { column: number })[] {
  const preferred = hosts.map((host) => {
    const columns = host.switches.map(columnOf).filter((column) => column >= 0);
    return {
      ...host,
      column: columns.reduce((sum, column) => sum + column, 0) / Math.max(1, columns.length),
    };
  });
  let next = 0;
  return preferred
    .sort((a, b) => a.column - b.column)
    .map((host) => {
      const column = Math.max(host.column, next);
      next = column + 1;
      return { ...host, column };
    });
}
