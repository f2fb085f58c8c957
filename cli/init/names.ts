/** Patterns for the usual names of columns. */

const USERS =
  'user|u|customer|visitor|listener|reviewer|reader|viewer|member|client|buyer|account|player|person|session';
const ITEMS =
  'item|i|product|movie|film|book|track|song|recording|article|video|game|anime|recipe|business|venue|place|' +
  'location|sku|asin|isbn|stock|artist|album';
const ID = '(?:id|uuid|mbid|msid|key|code|no|number|idx|index)';

/** For each role, the better patterns come first. */
export const USER_NAMES = [`(?:${USERS})s?${ID}`, `(?:${USERS})s?(?:name)?`].map(whole);
export const ITEM_NAMES = [`(?:${ITEMS})s?${ID}`, `(?:${ITEMS})s?(?:name|title)?|title`].map(whole);
export const RATING_NAME = /rating|stars|^(?:overall|grade|rate)$/;
export const COUNT_NAME = /count|plays|listens|clicks|views|purchases|quantity|weight|hours|playtime|^qty$/;
export const VALUE_NAMES = [RATING_NAME, COUNT_NAME, /value|score/];
export const TIME_NAMES = [/time|date|^ts$|edat$/];

/** Numbers that say nothing of how much someone likes something. */
export const OTHER_NUMBER_NAME = /id$|^(?:day|month|year|hour|age|index|zip|price|unnamed\d*|column\d+)$/;

function whole(pattern: string): RegExp {
  return new RegExp(`^(?:${pattern})$`);
}

/** Drops case, punctuation and spaces, so that `User-ID`, `user.id` and `userId` match. */
export function normalizeName(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}
