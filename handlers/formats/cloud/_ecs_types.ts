// The members of ECS that are not text, and which values Elasticsearch takes for them. A name has the
// same type wherever it stands, but for the few that are listed with their parent.

export type Test = (value: unknown) => boolean;

/** A number may come as text. */
const isNumberBelow = (limit: number): Test => (value) =>
  (typeof value === "number" || /^-?\d+(\.\d+)?$/.test(`${value}`)) &&
  Math.abs(Number(value)) < limit;

function isAddress(value: unknown): boolean {
  return /^((25[0-5]|(2[0-4]|1\d|[1-9]|)\d)(\.(?!$)|$)){4}$/.test(`${value}`) ||
    /^[\da-f:.]*([\da-f]|::)$/i.test(`${value}`) && URL.canParse(`http://[${value}]`);
}

/** Milliseconds, or ISO 8601 with a day that exists. */
function isDate(value: unknown): boolean {
  const [, day] =
    /^(\d{4}-\d\d-\d\d)(T([01]\d|2[0-3])(:[0-5]\d(:[0-5]\d(\.\d{1,9})?)?)?(Z|[+-](0\d|1[0-4])(:?[0-5]\d)?)?)?$/
      .exec(`${value}`) ?? [];
  return day ? !!new Date(day).toJSON()?.startsWith(day) : isNumberBelow(2 ** 63)(value);
}

/** `{ lat, lon }`, `[lon, lat]` or `"lat,lon"`. */
export function isPoint(value: unknown): boolean {
  const { lat, lon, ...others } = Object(value);
  const parts = typeof value === "string"
    ? value.split(/, ?/)
    : Array.isArray(value)
    ? [...value].reverse()
    : [lat, lon, ...Object.keys(others)];
  return parts.length === 2 && isNumberBelow(90.000001)(parts[0]) &&
    isNumberBelow(180.000001)(parts[1]);
}

/** What tests a single value at a dotted path of ECS. Undefined if any will do. */
export function testFor(path: string): Test | undefined {
  const endsIn = (names: string) => new RegExp(`[._](${names})$`).test(path);
  if (endsIn("ip")) return isAddress;
  if (endsIn("count|seed|tokens")) {
    return isNumberBelow(path.startsWith("gen_ai.") ? 2 ** 31 : 2 ** 63);
  }
  if (
    endsIn(
      "(?<!data.)bytes|captured|chi2|columns|duration|entropy|entrypoint|(?<=event.)severity|exit_code|" +
        "(?<=facility.|severity.)code|length|(?<!command_)line|major|minor|(?<=as.|boot.)number|(?<!physical_)offset|packets|v?pid|port|" +
        "exponent|priority|rows|scanner_stats|sequence|sightings|size|skipped|status_code|(?<=thread.)id|ttl|uptime|virtual_address",
    )
  ) return isNumberBelow(2 ** 63);
  if (endsIn("base|environmental|penalty|score|score_norm|temperature|temporal|top_[kp]|usage")) {
    return isNumberBelow(3.4e38);
  }
  if (
    endsIn(
      "accessed|created|creation_date|[cm]time|end|ingested|installed|last_activity|modified_at|" +
        "not_after|not_before|occurred|seen|start|timestamp",
    )
  ) return isDate;
  if (
    endsIn(
      "coldstart|established|exceeded|exists|interactive|managed|mfa_enabled|privileged|removable|" +
        "resumed|same_as_process|stripped|trusted|valid|writable",
    )
  ) return (value) => /^(true|false)$/.test(`${value}`);
  return undefined;
}
