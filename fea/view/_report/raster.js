"use strict";
// Triangles and lines into pixels, with a depth buffer. It needs no WebGL, which many browsers lack.
// A corner is three numbers: right, down and towards the eye, all in pixels.
class Raster {
  constructor(width, height) {
    Object.assign(this, { width, height, image: new ImageData(width, height) });
    this.image.data.fill(255);
    this.depth = new Float32Array(width * height).fill(-1e9);
  }

  // `shares` picks each corner's colour from the 256 of `ramp`. Draw opaque triangles first.
  triangles(corners, triangles, shares, ramp, opacity) {
    const { width, height, depth } = this;
    const pixels = this.image.data;
    for (let t = 0; t < triangles.length; t += 3) {
      let a = triangles[t], b = triangles[t + 1], c = triangles[t + 2], swap;
      if (corners[3 * b + 1] < corners[3 * a + 1]) (swap = a), (a = b), (b = swap);
      if (corners[3 * c + 1] < corners[3 * b + 1]) (swap = b), (b = c), (c = swap);
      if (corners[3 * b + 1] < corners[3 * a + 1]) (swap = a), (a = b), (b = swap);
      const x = corners[3 * a], y = corners[3 * a + 1], z = corners[3 * a + 2];
      const bx = corners[3 * b] - x, by = corners[3 * b + 1] - y, bz = corners[3 * b + 2] - z;
      const cx = corners[3 * c] - x, cy = corners[3 * c + 1] - y, cz = corners[3 * c + 2] - z;
      const area = bx * cy - cx * by;
      if (Math.abs(area) < 1e-6) continue;
      const zx = (bz * cy - cz * by) / area, zy = (cz * bx - bz * cx) / area;
      const share = shares[a], bs = shares[b] - share, cs = shares[c] - share;
      const sx = (bs * cy - cs * by) / area, sy = (cs * bx - bs * cx) / area;
      // Mostly even light keeps the colours close to those of the bar.
      const light = 0.64 + 0.38 * Math.abs(0.93 + 0.2 * zx + 0.3 * zy) / Math.sqrt(1 + zx * zx + zy * zy);
      for (let row = Math.max(Math.ceil(y), 0); row < Math.min(y + cy, height); row++) {
        const down = row - y;
        const long = (cx * down) / cy;
        const short = down < by ? (bx * down) / by : bx + ((cx - bx) * (down - by)) / (cy - by);
        const end = Math.min(x + Math.max(long, short), width);
        for (let column = Math.max(Math.ceil(x + Math.min(long, short)), 0); column < end; column++) {
          const at = row * width + column, near = z + zx * (column - x) + zy * down;
          if (near <= depth[at]) continue;
          if (opacity === 1) depth[at] = near;
          const value = share + sx * (column - x) + sy * down;
          const colour = 4 * (Math.min(Math.max(value, 0), 1) * 255 + 0.5 | 0);
          for (let channel = 0; channel < 3; channel++) {
            pixels[4 * at + channel] += opacity * (ramp[colour + channel] * light - pixels[4 * at + channel]);
          }
        }
      }
    }
  }

  // A rounded edge has no crease, and would melt into a part of the same colour behind it.
  rims() {
    const { width, depth } = this;
    for (let at = width; at < depth.length - width; at++) {
      const column = at % width;
      if (!column || column === width - 1) continue;
      const behind = Math.min(depth[at - 1] + depth[at + 1], depth[at - width] + depth[at + width]);
      if (2 * depth[at] - behind > 14) this.image.data.fill(70, 4 * at, 4 * at + 3);
    }
  }

  lines(corners, ends, grey) {
    for (let n = 0; n < ends.length; n += 2) {
      const from = 3 * ends[n], to = 3 * ends[n + 1];
      const [dx, dy, dz] = [0, 1, 2].map((axis) => corners[to + axis] - corners[from + axis]);
      const steps = Math.ceil(Math.max(Math.abs(dx), Math.abs(dy), 1));
      for (let step = 0; step <= steps; step++) {
        const x = Math.round(corners[from] + (dx * step) / steps);
        const y = Math.round(corners[from + 1] + (dy * step) / steps);
        if (x < 0 || y < 0 || x >= this.width || y >= this.height) continue;
        const at = y * this.width + x;
        if (corners[from + 2] + (dz * step) / steps + 3 < this.depth[at]) continue;
        this.image.data.fill(grey, 4 * at, 4 * at + 3);
      }
    }
  }
}
