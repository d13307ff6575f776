// Unpacks the columns that packed.rs wrote. An unknown number is NaN.

import { byId } from "./dom.js";

/** @typedef {Record<string, {rows: number, scale: number | null, bytes: string}>} Packed */
/** @typedef {{length: string, size: string, flow: string, perMetre: number, far: string, perFar: number}} Units */
/** @typedef {[number, number, number, number]} Box West, south, east and north. */
/**
 * @typedef {object} Network
 * @property {Units} units
 * @property {Layer} sewers
 * @property {Table} nodes
 * @property {Table} ground
 * @property {Table} crossings
 * @property {{role: string, label: string, isWhole: boolean, layer: Layer}[]} backdrops
 */
/**
 * @typedef {{units: Units, sewers: Packed, nodes: Packed, ground: Packed, crossings: Packed,
 *   backdrops: {role: string, label: string, isWhole: boolean, layer: Packed}[]}} PackedNetwork
 */

export const [FORCE_MAIN, LATERAL] = [1, 3];
export const [MANHOLE, STATION] = [1, 2];

/** @param {string} base64 */
async function inflate(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** @param {Uint8Array} bytes @param {number} rows @param {number} scale */
function decodeNumbers(bytes, rows, scale) {
  const values = new Float64Array(rows);
  for (let row = 0, at = 0, last = 0; row < rows; row++) {
    let code = 0;
    for (let weight = 1, more = true; more; weight *= 128) {
      more = bytes[at] > 127;
      code += (bytes[at++] & 127) * weight;
    }
    if (code > 0) last += code % 2 ? (code - 1) / 2 : -code / 2;
    values[row] = code > 0 ? last / scale : NaN;
  }
  return values;
}

/** Each column is decoded when it is first asked for. */
export class Table {
  /** @param {Packed} packed @param {Map<string, Uint8Array>} bytes */
  constructor(packed, bytes) {
    this.packed = packed;
    this.bytes = bytes;
    this.rows = Object.values(packed)[0].rows;
    /** @type {Record<string, Float64Array>} */
    this.decodedNumbers = {};
    /** @type {Record<string, string[]>} */
    this.decodedTexts = {};
  }

  /** @param {string} name */
  numbers(name) {
    const { rows, scale } = this.packed[name];
    return (this.decodedNumbers[name] ??= decodeNumbers(this.take(name), rows, scale ?? 1));
  }

  /** @param {string} name */
  texts(name) {
    return (this.decodedTexts[name] ??= new TextDecoder().decode(this.take(name)).split("\0"));
  }

  /** @param {string} name */
  take(name) {
    const bytes = this.bytes.get(name) ?? new Uint8Array();
    this.bytes.delete(name);
    return bytes;
  }

  /** The rows where a column of numbers has this value. @param {string} name @param {number} value */
  where(name, value) {
    const column = this.numbers(name);
    const rows = [];
    for (let at = column.indexOf(value); at >= 0; at = column.indexOf(value, at + 1)) rows.push(at);
    return rows;
  }
}

/** Where each of a run of counts starts, and then their total. @param {Float64Array} counts */
function starts(counts) {
  const sums = new Uint32Array(counts.length + 1);
  for (let at = 0; at < counts.length; at++) sums[at + 1] = sums[at] + counts[at];
  return sums;
}

/** A table with a shape for each row. */
export class Layer extends Table {
  /** @param {Packed} packed @param {Map<string, Uint8Array>} bytes */
  constructor(packed, bytes) {
    super(packed, bytes);
    this.firstPart = starts(this.numbers("parts"));
    this.firstVertex = starts(this.numbers("vertices"));
    const [xs, ys] = [this.numbers("xs"), this.numbers("ys")];
    this.xs = xs;
    this.ys = ys;
    const boxes = (this.boxes = new Float64Array(4 * this.rows));
    for (let row = 0; row < this.rows; row++) {
      let west = Infinity, south = Infinity, east = -Infinity, north = -Infinity;
      const end = this.firstVertex[this.firstPart[row + 1]];
      for (let at = this.firstVertex[this.firstPart[row]]; at < end; at++) {
        west = Math.min(west, xs[at]);
        east = Math.max(east, xs[at]);
        south = Math.min(south, ys[at]);
        north = Math.max(north, ys[at]);
      }
      boxes[4 * row] = west;
      boxes[4 * row + 1] = south;
      boxes[4 * row + 2] = east;
      boxes[4 * row + 3] = north;
    }
  }

  /** @param {number} row @returns {Box} */
  box(row) {
    const [west, south, east, north] = this.boxes.subarray(4 * row);
    return [west, south, east, north];
  }

  /** The rows whose boxes meet this one. @param {Box} box */
  within([west, south, east, north]) {
    const { boxes } = this;
    const rows = [];
    for (let at = 0; at < boxes.length; at += 4) {
      const meets = boxes[at] <= east && boxes[at + 1] <= north && boxes[at + 2] >= west;
      if (meets && boxes[at + 3] >= south) rows.push(at / 4);
    }
    return rows;
  }

  /** How far a point is from a line, and how far along it the nearest spot is.
   * @param {number} row @param {number} x @param {number} y */
  locate(row, x, y) {
    const { xs, ys } = this;
    let [best, run] = [{ away: Infinity, along: 0 }, 0];
    for (let part = this.firstPart[row]; part < this.firstPart[row + 1]; part++) {
      for (let at = this.firstVertex[part]; at + 1 < this.firstVertex[part + 1]; at++) {
        const [dx, dy] = [xs[at + 1] - xs[at], ys[at + 1] - ys[at]];
        const length = Math.hypot(dx, dy);
        const projected = ((x - xs[at]) * dx + (y - ys[at]) * dy) / length ** 2 || 0;
        const share = Math.max(0, Math.min(1, projected));
        const away = Math.hypot(xs[at] + share * dx - x, ys[at] + share * dy - y);
        if (away < best.away) best = { away, along: run + share * length };
        run += length;
      }
    }
    return best;
  }
}

/**
 * @template {Table} T
 * @param {Packed} packed @param {new (packed: Packed, bytes: Map<string, Uint8Array>) => T} kind
 */
export async function unpack(packed, kind) {
  const bytes = await Promise.all(Object.values(packed).map((column) => inflate(column.bytes)));
  return new kind(packed, new Map(Object.keys(packed).map((name, at) => [name, bytes[at]])));
}

/** @returns {unknown} */
export function pageData() {
  return JSON.parse(byId("data", HTMLScriptElement).text);
}

/** @param {PackedNetwork} packed @returns {Promise<Network>} */
export async function unpackNetwork(packed) {
  const [sewers, [nodes, ground, crossings], backdrops] = await Promise.all([
    unpack(packed.sewers, Layer),
    Promise.all([packed.nodes, packed.ground, packed.crossings].map((it) => unpack(it, Table))),
    Promise.all(packed.backdrops.map(async (it) => ({ ...it, layer: await unpack(it.layer, Layer) }))),
  ]);
  return { units: packed.units, sewers, nodes, ground, crossings, backdrops };
}

/** @param {Box[]} boxes @returns {Box} */
export function union(boxes) {
  /** @type {Box} */
  const all = [Infinity, Infinity, -Infinity, -Infinity];
  for (const box of boxes.filter((it) => it[0] <= it[2])) {
    for (const side of [0, 1]) all[side] = Math.min(all[side], box[side]);
    for (const side of [2, 3]) all[side] = Math.max(all[side], box[side]);
  }
  return all;
}

/** The box around a layer, less strays such as a pipe drawn at 0, 0. @param {Layer} layer */
export function extentOf(layer) {
  const [[west, east], [south, north]] = [layer.xs, layer.ys].map((axis) => {
    const step = Math.ceil(axis.length / 5000);
    const sample = axis.filter((_, at) => at % step === 0).sort();
    return [0.02, 0.98].map((share) => sample[Math.round(share * (sample.length - 1))]);
  });
  const reach = Math.max(east - west, north - south);
  /** @type {Box} */
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  layer.xs.forEach((x, at) => {
    const y = layer.ys[at];
    if (Math.max(west - x, x - east, south - y, y - north) > reach) return;
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  });
  return box;
}
