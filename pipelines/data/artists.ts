export const GENRES = ['rock', 'jazz', 'folk', 'techno', 'soul', 'metal', 'reggae', 'ambient'];

const ADJECTIVES =
  'Amber Brass Cinder Copper Crooked Distant Electric Feral Gilded Glass Hollow Idle Ivory Lunar Marble Midnight Neon Northern Paper Polar Quiet Restless Rusty Scarlet Silver Slow Solar Static Tidal Velvet Wild'.split(
    ' ',
  );
const NOUNS =
  'Anchor Badger Beacon Canyon Comet Compass Ember Engine Falcon Ferry Harbour Heron Kettle Lantern Ledger Magpie Meadow Mirror Moth Orchard Otter Parade Pilot Quarry Raven Signal Sparrow Thistle Tower Tram Valley Walrus Willow'.split(
    ' ',
  );
/** For each genre, the ways in which its bands end their names. */
const ENDINGS = [
  ['Riot', 'Rebels'],
  ['Quartet', 'Trio'],
  ['Ramblers', 'Fiddlers'],
  ['Circuit', 'Machine'],
  ['Sisters', 'Revue'],
  ['Doom', 'Forge'],
  ['Dub', 'Roots'],
  ['Drift', 'Haze'],
];

/** A made-up name for an artist of `generateListens`, whose number gives their genre. Up to 16,368 are distinct. */
export function artistName(artist: number): string {
  const genre = artist % GENRES.length;
  const place = Math.floor(artist / GENRES.length) + 12 * genre;
  return [ADJECTIVES, NOUNS, ENDINGS[genre] ?? []].map((choices) => choices[place % choices.length]).join(' ');
}

export function artistsAsCsv(artists: number): string {
  const lines = Array.from(
    { length: artists },
    (_, artist) => `a${artist},${artistName(artist)},${GENRES[artist % GENRES.length] ?? ''}`,
  );
  return ['artist,name,genre', ...lines, ''].join('\n');
}
