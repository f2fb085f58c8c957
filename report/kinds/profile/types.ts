/** What a report says of a table. Every list is short, whatever the table's size. */
import type { Profile } from '../../../dsl/profile.js';

export interface Frequency<Value> {
  readonly value: Value;
  readonly count: number;
}

/** The values from `from` up to but not including `to`. A last bin of fractional numbers or times includes `to`. */
export interface Bin<Value = number> {
  readonly from: Value;
  readonly to: Value;
  readonly count: number;
}

/** Each is a value that occurs: the least that has at least this share of the values at or below it. */
export type Quantiles<Value = number> = Readonly<
  Record<'min' | 'p1' | 'p5' | 'p25' | 'median' | 'p75' | 'p95' | 'p99' | 'max', Value>
>;

/** The values beyond one end of the histogram. */
export interface Outliers<Value = number> {
  readonly count: number;
  /** The furthest few, furthest first. */
  readonly extremes: readonly Frequency<Value>[];
}

export interface Distribution<Value = number> {
  readonly quantiles: Quantiles<Value>;
  /** Bins of one width, over all values but the outliers. */
  readonly histogram: readonly Bin<Value>[];
  readonly outliers: { readonly low: Outliers<Value>; readonly high: Outliers<Value> };
}

interface Counts<Value> {
  /** The column's type, without its `?`. */
  readonly type: string;
  readonly nulls: number;
  /** Null is no value, and neither is NaN or an infinity. */
  readonly distinct: number;
  /** The most frequent values. Ties go to the lower value. */
  readonly top: readonly Frequency<Value>[];
}

export interface NumberProfile extends Counts<number> {
  readonly kind: 'number';
  readonly nans: number;
  readonly infinities: number;
  /** Null if there is no finite value. */
  readonly distribution: (Distribution & { readonly mean: number; readonly sd: number | null }) | null;
}

/** Times are in ISO 8601. */
export interface TimeProfile extends Counts<string> {
  readonly kind: 'time';
  /** Null if there is no value. */
  readonly distribution: Distribution<string> | null;
}

/** Text, booleans, and the ids of interactions, all as text. Of a map its keys are counted; of a vector, its length. */
export interface CategoryProfile extends Counts<string> {
  readonly kind: 'category';
}

export type ColumnProfile = NumberProfile | TimeProfile | CategoryProfile;

/** How many partners each user, or each item, has. */
export interface Degrees {
  readonly mean: number;
  readonly quantiles: Quantiles;
  /** `share` of them have `degree` partners or fewer. At most 200 points, spaced for a logarithmic axis. */
  readonly cumulative: readonly { readonly degree: number; readonly share: number }[];
}

export interface InteractionsProfile {
  readonly users: number;
  readonly items: number;
  /** Distinct pairs of user and item. */
  readonly pairs: number;
  /** pairs / (users × items), and 0 without rows. */
  readonly density: number;
  /** Null without rows. */
  readonly itemsPerUser: Degrees | null;
  readonly usersPerItem: Degrees | null;
}

export interface ProfileResult<
  Columns = Readonly<Record<string, ColumnProfile>>,
  Pairs extends InteractionsProfile | null = InteractionsProfile | null,
> {
  readonly kind: 'profile';
  readonly rows: number;
  readonly columns: Columns;
  /** Null for a plain table. */
  readonly interactions: Pairs;
}

type ColumnProfileOf<Value> = Value extends number | bigint
  ? NumberProfile
  : Value extends Date
    ? TimeProfile
    : CategoryProfile;

type ProfileResultOf<Row, OfInteractions> = ProfileResult<
  {
    readonly [Name in keyof Row]: [OfInteractions, Name] extends [true, 'user' | 'item']
      ? CategoryProfile
      : ColumnProfileOf<NonNullable<Row[Name]>>;
  },
  OfInteractions extends true ? InteractionsProfile : null
>;

export type ProfileResultFor<Declared> =
  Declared extends Profile<infer Row, infer OfInteractions> ? ProfileResultOf<Row, OfInteractions> : ProfileResult;
