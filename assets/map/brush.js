// How each line state and marker looks. The map and its legend both paint with this.
"use strict";
Gridmend.Brush = class {
  static DASHES = { open: [3, 4], damaged: [5, 3], waiting: [1, 4] };
  static ZONES = ["#0077bb", "#ee7733", "#009988", "#cc3311", "#33bbee", "#aa4499", "#999933", "#ee3377"];
  #sprites = new Map();

  constructor(node) {
    const style = getComputedStyle(node);
    const names = [...Gridmend.STATES, "map", "text", "muted", "glow", "accent", "faint"];
    this.colours = Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`).trim()]));
    this.font = style.fontFamily;
  }

  /** Sizes a canvas for the screen's pixels, and clears it. */
  static prepare(canvas, width, height) {
    const ratio = Math.min(2, devicePixelRatio);
    const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
    if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
    const pen = canvas.getContext("2d");
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    pen.clearRect(0, 0, width, height);
    return pen;
  }

  stroke(pen, state, width, colour) {
    pen.strokeStyle = colour ?? this.colours[state];
    pen.lineWidth = width;
    pen.lineCap = state === "open" || state === "damaged" ? "butt" : "round";
    pen.setLineDash((Gridmend.Brush.DASHES[state] ?? []).map((length) => length * Math.max(1, width / 2)));
    pen.stroke();
    pen.setLineDash([]);
  }

  /** Paints a marker of this radius. Each is drawn once and then copied. */
  mark(pen, shape, { x, y }, radius) {
    const [key, side] = [`${shape}${radius}`, 2 * radius + 4];
    if (!this.#sprites.has(key)) {
      const sprite = document.createElement("canvas");
      const own = Gridmend.Brush.prepare(sprite, side, side);
      own.translate(side / 2, side / 2);
      own.scale(radius, radius);
      own.lineCap = own.lineJoin = "round";
      this.#draw(own, shape);
      this.#sprites.set(key, sprite);
    }
    pen.drawImage(this.#sprites.get(key), Math.round(x - side / 2), Math.round(y - side / 2), side, side);
  }

  #draw(pen, shape) {
    const { colours } = this;
    const paint = (path, fill, edge, width = 0.2) => {
      [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = [fill, edge, width];
      if (fill) pen.fill(new Path2D(path));
      if (edge) pen.stroke(new Path2D(path));
    };
    const disc = "M1 0A1 1 0 0 1-1 0A1 1 0 0 1 1 0";
    const square = "M-.85-.85H.85V.85H-.85Z";
    const diamond = "M0-1.05 1.05 0 0 1.05-1.05 0Z";
    const plus = "M-.42 0H.42M0-.42V.42";
    if (shape === "glow") {
      const light = pen.createRadialGradient(0, 0, 0, 0, 0, 1);
      light.addColorStop(0, colours.glow);
      light.addColorStop(1, `${colours.glow.slice(0, 7)}00`);
      paint(disc, light);
    } else if (shape === "source") {
      paint(square, colours.text, colours.map);
      paint("M.14-.62-.4.12H-.04L-.14.62.4-.12H.04Z", colours.map);
    } else if (shape === "critical" || shape === "criticalDark") {
      const lit = shape === "critical";
      paint(diamond, lit ? colours.energized : colours.map, colours.text, 0.14);
      paint(plus, null, lit ? "#16233a" : colours.text, 0.22);
    } else if (shape === "damaged") {
      paint("M-.7-.7.7.7M-.7.7.7-.7", null, colours.map, 0.95);
      paint("M-.7-.7.7.7M-.7.7.7-.7", null, colours.damaged, 0.48);
    } else if (shape === "switch" || shape === "open") {
      paint(square, shape === "open" ? colours.map : colours.muted, shape === "open" ? colours.muted : colours.map, 0.35);
    } else if (shape === "depot") {
      paint("M0-1 1-.1V.9H-1V-.1Z", colours.repairing, colours.map);
      paint("M-.3.9V.2H.3V.9Z", colours.map);
    } else if (shape === "repairing") {
      paint(disc, "#1569c0", colours.map, 0.16);
    }
  }

  crew(pen, point, radius, number, progress) {
    this.mark(pen, "repairing", point, radius);
    const [x, y] = [Math.round(point.x), Math.round(point.y)];
    pen.beginPath();
    pen.arc(x, y, radius + 2, -Math.PI / 2, (2 * progress - 0.5) * Math.PI);
    this.stroke(pen, "repairing", 2);
    pen.font = `600 ${number > 99 ? 8 : 10}px ${this.font}`;
    [pen.fillStyle, pen.textAlign, pen.textBaseline] = ["#fff", "center", "middle"];
    pen.fillText(number, x, y + 0.5);
  }

  label(pen, text, { x, y }, strong) {
    pen.font = `${strong ? 600 : 400} 11px ${this.font}`;
    [pen.textAlign, pen.textBaseline, pen.lineJoin] = ["left", "middle", "round"];
    [pen.strokeStyle, pen.lineWidth] = [this.colours.map, 3];
    pen.strokeText(text, x, y);
    pen.fillStyle = strong ? this.colours.text : this.colours.muted;
    pen.fillText(text, x, y);
  }

  paintLegend(root) {
    for (const canvas of root.querySelectorAll("canvas[data-key]")) {
      const [key, centre] = [canvas.dataset.key, { x: 11, y: 8 }];
      const pen = Gridmend.Brush.prepare(canvas, 22, 16);
      if (Gridmend.STATES.includes(key)) {
        pen.beginPath();
        pen.moveTo(2, 8);
        pen.lineTo(20, 8);
        this.stroke(pen, key, key === "open" ? 1.5 : 3);
      }
      this.mark(pen, key, centre, { source: 7, depot: 7, critical: 6, switch: 4, open: 4 }[key] ?? 5);
    }
  }
};
