// Which keys of a line hold its time, level, logger and message.
import type { Fields } from "../../log/types.ts";
import type { OwnKeys } from "../formats/_own_keys.ts";
import { levelOf } from "./_levels.ts";
import { stampOf } from "./_stamps.ts";

/** The names in common use for each key. Where a line has several, the first counts. */
export const NAMES: Record<keyof OwnKeys, string[]> = /* @__PURE__ */ (() => ({
  time:
    "time timestamp ts @timestamp @t _time asctime datetime eventTime Timestamp t metadata.timestamp"
      .split(" "),
  level: ("level_name level severity log.level lvl levelname loglevel logLevel log_level @level " +
    "@l severity_text severityText Level @fields.level").split(" "),
  logger: "logger log.logger logger_name loggerName".split(" "),
  msg: "msg message @message _msg @m @mt Message short_message".split(" "),
}))();

/** So many of the names for the time count even with a value that cannot be read, such as `12:00`. */
const SURE_TIMES = 4;

const LEVEL_NAME = /^(trace|debug|verbose|info|warn(ing)?|error|critical|fatal)$/i;

/** Names that are as often a field's. They count only in the place where the kit writes that key. */
const LIKELY_LOGGER = /^(name|module|component|scope|category|channel|context|service|source|n)$/;
const LIKELY_MESSAGE = /^(text|body|event|m)$/;

export interface FoundKeys extends Partial<OwnKeys> {
  /** Whether the line starts as the kit's do, with the time and then the level. */
  isKitOrder: boolean;
}

/**
 * The kit writes its own keys first, and under `rename` a field may have one of the usual names. So
 * a key's place counts for more than its name.
 *
 * @param given The names that the user has stated.
 */
export function findOwnKeys(data: Fields, keys: string[], given: Partial<OwnKeys>): FoundKeys {
  const stated = (part: keyof OwnKeys) => {
    const key = given[part];
    return key !== undefined && Object.hasOwn(data, key) ? key : undefined;
  };
  const start = startOf(data, keys, given);
  const level = stated("level") ?? start.level ?? named(data, "level", levelOf) ??
    named(data, "level");
  const time = stated("time") ?? start.time ?? winstonsTime(data) ?? named(data, "time", isTime) ??
    NAMES.time.slice(0, SURE_TIMES).find((key) => data[key] !== undefined);

  // After those two, the kit writes the logger if it has a name, and then the message.
  const isPino = level !== undefined && typeof data[level] === "number";
  const [next, afterNext] = isPino || !start.level ? [] : keys.slice(start.time ? 2 : 1, 4);
  const placed = (fits: (key: string) => boolean) =>
    [next, afterNext].find((key) => isText(data[key]) && fits(key));
  const isKitOrder = start.time !== undefined && start.time === keys[0];
  const msg = stated("msg") ?? placed((key) => isKitOrder && NAMES.msg.includes(key)) ??
    placed((key) => isKitOrder && LIKELY_MESSAGE.test(key) && !("msg" in data)) ??
    named(data, "msg", isText) ?? placed((key) => LIKELY_MESSAGE.test(key)) ?? named(data, "msg");
  const isLoggerNext = msg !== undefined && msg === afterNext && LIKELY_LOGGER.test(next);
  const logger = stated("logger") ?? (isLoggerNext ? next : named(data, "logger", isText)) ??
    (isPino ? "name" : undefined);
  return { time, level, logger, msg, isKitOrder };
}

/** The level and the time, if the line starts with them. */
function startOf(
  data: Fields,
  [first, second]: string[],
  given: Partial<OwnKeys>,
): Partial<OwnKeys> {
  const isLevel = (key: string) =>
    (key === given.level || NAMES.level.includes(key)) && levelOf(data[key]) !== undefined;
  // pino and zap write the level, and then the time.
  if (isLevel(first)) {
    const hasTime = NAMES.time.includes(second) && isTime(data[second]);
    return { level: first, time: hasTime ? second : undefined };
  }
  const hasTimeName = first === given.time || NAMES.time.includes(first);
  // winston sorts its keys, so a field such as `createdAt` may stand right before the level.
  if (!hasTimeName && second === "level" && first < second && "message" in data) return {};
  const startsAsKit = isLevel(second)
    ? hasTimeName || !("time" in data) && isTime(data[first])
    // Under any other name, it may as well be a field, as in `"status":"error"`.
    : LEVEL_NAME.test(`${isText(data[second]) && data[second]}`) && !NAMES.msg.includes(second) &&
      isTime(data[first]) && !(hasTimeName && named(data, "level", levelOf));
  return startsAsKit ? { time: first, level: second } : {};
}

/** The first of a part's usual names that the line has, with a value that fits. */
function named(
  data: Fields,
  part: keyof OwnKeys,
  fits: (value: unknown) => unknown = () => true,
): string | undefined {
  return NAMES[part].find((key) => data[key] !== undefined && fits(data[key]));
}

/** In winston's lines, `time` is a field like any other. */
function winstonsTime(data: Fields): string | undefined {
  return "message" in data && !("msg" in data) && isTime(data.timestamp) ? "timestamp" : undefined;
}

function isTime(value: unknown): boolean {
  return stampOf(value).times.length > 0;
}

function isText(value: unknown): value is string {
  return typeof value === "string";
}
