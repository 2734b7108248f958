import type { JSX } from 'preact';
import { px } from '../../format.js';
import { layOutSite, roleOf, type Site, type Switch } from './site-layout.js';

interface Props {
  readonly site: Site;
  readonly onChoose: (name: string) => void;
}

const [PITCH, WIDTH, HEIGHT] = [122, 106, 42];
const [MARGIN, TIER, HOST_HEIGHT] = [6, 104, 26];
const PAIR_NAMES: Readonly<Record<string, string>> = {
  'vpc-pair': 'vPC pair',
  'static-multi-homed': 'static pair',
};

const centre = (column: number): number => (column + 0.5) * PITCH;

/** Draws a site in three tiers: spines, leaves and hosts. */
export function SitePicture({ site, onChoose }: Props): JSX.Element {
  const { upper, lower, hosts, columns } = layOutSite(site);
  const leafTop = MARGIN + (upper.length > 0 ? TIER : 0);
  const hostTop = leafTop + TIER - 8;
  const switches = [
    ...upper.map((each) => ({ ...each, x: centre(each.column), y: MARGIN })),
    ...lower.map((each) => ({ ...each, x: centre(each.column), y: leafTop })),
  ];
  const named = (...names: string[]): typeof switches => switches.filter(({ name }) => names.includes(name));
  const pairs = [...new Set(lower.flatMap(({ pair }) => pair?.name ?? []))].map((name) =>
    lower.filter(({ pair }) => pair?.name === name),
  );
  const width = columns * PITCH;
  const height =
    hosts.length > 0 ? hostTop + HOST_HEIGHT + 2 : (lower.length > 0 ? leafTop : MARGIN) + HEIGHT + 22;
  return (
    <svg
      viewBox={`0 0 ${width} ${height}`}
      style={{ width: px(width), minWidth: px(width * 0.75) }}
      role="group"
      aria-label={`Site ${site.name}`}
    >
      {site.links.map(({ from, to }) => {
        const [a, b] = named(from, to);
        if (!a || !b) return null;
        const path =
          a.y === b.y
            ? `M${a.x} ${a.y + HEIGHT}Q${(a.x + b.x) / 2} ${a.y + HEIGHT + 44} ${b.x} ${b.y + HEIGHT}`
            : `M${a.x} ${a.y + HEIGHT}L${b.x} ${b.y}`;
        return (
          <path key={`${from} ${to}`} class={`link ${site.areLinksInferred ? 'inferred' : ''}`} d={path} />
        );
      })}
      {hosts.flatMap((host) =>
        named(...host.switches).map(({ name, x, y }) => (
          <path
            key={`${host.name} ${name}`}
            class="cable"
            d={`M${x} ${y + HEIGHT}V${hostTop - 30}L${centre(host.column)} ${hostTop}`}
          />
        )),
      )}
      {pairs.map(
        ([first, ...others]) =>
          first?.pair && (
            <g key={first.pair.name} class="pair" transform={`translate(${first.column * PITCH} ${leafTop})`}>
              <title>{first.pair.name}</title>
              <rect x={3} y={-5} width={(others.length + 1) * PITCH - 6} height={HEIGHT + 24} rx={9} />
              <text class="small" x={((others.length + 1) * PITCH) / 2} y={HEIGHT + 9}>
                {PAIR_NAMES[first.pair.type] ?? first.pair.type}
              </text>
            </g>
          ),
      )}
      {switches.map((each) => (
        <SwitchBox key={each.name} shown={each} onChoose={() => onChoose(each.name)} />
      ))}
      {hosts.map(({ name, column }) => (
        <g key={name} class="host" transform={`translate(${centre(column)} ${hostTop})`}>
          <title>{name}</title>
          <rect x={-WIDTH / 2} width={WIDTH} height={HOST_HEIGHT} rx={HOST_HEIGHT / 2} />
          <Name name={name} y={HOST_HEIGHT / 2} />
        </g>
      ))}
    </svg>
  );
}

function SwitchBox({
  shown,
  onChoose,
}: {
  readonly shown: Switch & { readonly x: number; readonly y: number };
  readonly onChoose: () => void;
}): JSX.Element {
  const { name, x, y, isDown, isLocked, hasMissed, isEdited } = shown;
  const troubles = [
    isDown && 'link down',
    isLocked && 'locked',
    hasMissed && 'behind',
    isEdited && 'edited',
  ].filter(Boolean);
  const label = `${name}: ${[roleOf(shown), ...troubles].filter(Boolean).join(', ')}`;
  return (
    <g
      class={`switch ${isDown ? 'bad' : troubles.length > 0 ? 'warn' : ''}`}
      transform={`translate(${x} ${y})`}
      role="button"
      aria-label={label}
      tabindex={0}
      onClick={onChoose}
      onKeyDown={(event) => {
        if (event.key !== 'Enter' && event.key !== ' ') return;
        event.preventDefault();
        onChoose();
      }}
    >
      <title>{label}</title>
      <rect x={-WIDTH / 2} width={WIDTH} height={HEIGHT} rx={6} />
      <circle cx={WIDTH / 2 - 3} cy={3} r={5} />
      <Name name={name} y={15} />
      <text class="small" y={30}>
        {[roleOf(shown), troubles[0]].filter(Boolean).join(', ')}
      </text>
    </g>
  );
}

/** Uses HTML, because SVG cannot truncate text. It cuts off the start, since names in a site differ at the end. */
function Name({ name, y }: { readonly name: string; readonly y: number }): JSX.Element {
  return (
    <foreignObject x={2 - WIDTH / 2} y={y - 8} width={WIDTH - 4} height={16}>
      <p class="clipped" dir="rtl">
        <bdi>{name}</bdi>
      </p>
    </foreignObject>
  );
}
