// Small sums, and how numbers are written.

/**
 * By number of decimals. Making a format is slow.
 * @type {Intl.NumberFormat[]}
 */
const formats = [];

/**
 * Thousands separated, with no more decimals than these significant digits need.
 * @param {number} value
 */
export function figure(value, digits = 4) {
  const whole = value ? Math.floor(Math.log10(Math.abs(value))) + 1 : digits;
  const decimals = clamp(digits - whole, 0, 6);
  formats[decimals] ??= new Intl.NumberFormat("en-US", { maximumFractionDigits: decimals });
  return formats[decimals].format(value);
}

/**
 * Rounded down, which keeps 100% for the hour at which everyone has power.
 * @param {number} share
 */
export function percentRestored(share) {
  if (share === 1) return "100%";
  return `${Math.min(99, Math.floor(100 * share + 1e-7))}%`;
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
export function clamp(value, least, most) {
  return Math.max(least, Math.min(most, value));
}

/** @param {Iterable<number>} values */
export function ascending(values) {
  return [...values].sort((one, other) => one - other);
}

/**
 * How many of the sorted values are at most `limit`.
 * @param {ArrayLike<number>} sorted
 * @param {number} limit
 */
export function countUpTo(sorted, limit) {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
