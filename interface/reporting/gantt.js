// The Gantt chart. Its rows and bars come placed, in the fields of dfjsp.plots.layout.

const AXIS = 22;

const asRow = ([kind, label, top, height]) => ({ kind, label, top, height });
const asBar = ([order, operation, unit, machine, start, end, , top, height, date]) =>
  ({ order, operation, unit, machine, start, end, top, height, date });
const asPause = ([kind, unit, machine, start, end, previous, next, left, right, top, height]) =>
  ({ kind, unit, machine, start, end, previous, next, left, right, top, height });

const PAUSE_NAMES = { setup: "set-up", downtime: "downtime" };

class Gantt {
  constructor() {
    this.svg = byId("bars");
    this.svg.addEventListener("pointermove", (event) => this.pointAt(event));
    this.svg.addEventListener("pointerdown", (event) => this.pointAt(event));
    this.svg.addEventListener("pointerleave", (event) => this.pointAt(event));
    byId("find").addEventListener("input", () => this.follow());
    byId("zoom").addEventListener("input", () => this.zoom());
  }

  show(chart) {
    this.chart = chart;
    this.bars = chart.bars.map(asBar);
    this.dates = chart.dates.map(asBar);
    this.wanted = new Map(chart.wanted.map(([order, ...rest]) => [order, rest]));
    this.rows = chart.rows.map(asRow);
    this.deliveries = deliveriesOf(this.bars);
    byId("dates-key").hidden = this.dates.length === 0;
    const operations = this.bars.filter((bar) => bar.operation !== null);
    operations.sort((a, b) => collator.compare(a.order, b.order) || a.operation - b.operation);
    fillTable(byId("operations"), operations.map((o) => [o.order, o.operation, o.unit, o.machine, o.start, o.end]));
    fillTable(byId("deliveries"), chart.orders.map((order) => [order, ...this.deliveries.get(order)]));
    this.showPauses();
    this.draw();
  }

  showPauses() {
    this.pauses = this.chart.pauses.map(asPause);
    byId("pauses-key").hidden = byId("pauses-details").hidden = this.pauses.length === 0;
    for (const kind of Object.keys(PAUSE_NAMES)) {
      byId(`${kind}-key`).hidden = !this.pauses.some((pause) => pause.kind === kind);
    }
    const cells = (p) => [PAUSE_NAMES[p.kind], p.unit, p.machine, p.start, p.end, p.previous ?? "", p.next ?? ""];
    fillTable(byId("pauses"), this.pauses.map(cells));
  }

  draw() {
    const pitch = this.chart.height > 40 ? 18 : 24;
    const y = (top) => AXIS + top * pitch;
    const height = y(this.chart.height) + AXIS;
    this.drawRowNames(y, height);
    const width = Math.floor(byId("timeline").clientWidth * 2 ** byId("zoom").value);
    const x = scale(this.chart.begin, this.chart.end, 8, width - 16);
    this.svg.replaceChildren();
    this.svg.setAttribute("width", width);
    this.svg.setAttribute("height", height);
    this.svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.drawTimes(x, width, height);
    for (const row of this.rows.filter((row) => row.kind === "unit")) {
      draw(this.svg, "rect", { class: "band", y: y(row.top), width, height: pitch - 2 });
    }
    this.drawPauses(x, y);
    const colours = new Map(this.chart.orders.map((order, n) => [order, this.chart.colours[n]]));
    this.shapes = new Map();
    this.bars.forEach((bar, n) => {
      const box = { left: x(bar.start), right: x(bar.end), top: y(bar.top), bottom: y(bar.top + bar.height) };
      const shape = draw(this.svg, "g", { class: "bar" });
      draw(shape, "polygon", { points: outline(bar, box).join(" "), fill: colours.get(bar.order) });
      const freeUntil = bar.operation === null ? x(nextInLane(this.bars, n)?.start ?? this.chart.end) : 0;
      drawName(shape, bar.order, box, freeUntil);
      this.shapes.set(shape, bar);
    });
    this.dates.forEach((bar, n) => {
      const box = { left: x(bar.start), right: x(bar.end), top: y(bar.top), bottom: y(bar.top + bar.height) };
      const shape = draw(this.svg, "g", { class: `bar ${bar.date}` });
      const delay = bar.end > bar.start ? ` +${Number((bar.end - bar.start).toPrecision(6))}` : "";
      if (delay) draw(shape, "polygon", { class: "late", points: outline({ ...bar, operation: 0 }, box).join(" ") });
      draw(shape, "polygon", { points: mark(bar, box).join(" "), fill: colours.get(bar.order) });
      const freeUntil = x(nextInLane(this.dates, n)?.start ?? this.chart.end) - 5;
      const room = { ...box, left: box.left + 5, right: Math.max(box.right, box.left + 5) };
      drawName(shape, bar.order + delay, room, freeUntil);
      this.shapes.set(shape, bar);
    });
    this.follow();
  }

  // Downtime comes first, since a set-up may lie within it.
  drawPauses(x, y) {
    this.pauseShapes = new Map();
    for (const kind of ["downtime", "setup"]) {
      for (const pause of this.pauses.filter((pause) => pause.kind === kind)) {
        const { left, right, top, height } = pause;
        const box = { x: x(left), y: y(top), width: x(right) - x(left), height: y(height) - y(0) };
        this.pauseShapes.set(draw(this.svg, "rect", { class: kind, ...box }), pause);
      }
    }
  }

  drawRowNames(y, height) {
    const svg = byId("rows");
    const longest = this.rows.reduce((most, row) => Math.max(most, 1.15 * textWidth(row.label)), 60);
    const width = Math.min(longest + 20, byId("gantt").clientWidth / 4);
    svg.replaceChildren();
    svg.setAttribute("width", Math.ceil(width));
    svg.setAttribute("height", height);
    for (const { kind, label, top, height } of this.rows) {
      if (kind === "unit") {
        draw(svg, "rect", { class: "band", y: y(top), width: "100%", height: y(1) - y(0) - 2 });
      }
      const place = { class: kind, x: kind === "unit" ? 6 : 14, y: y(top + height / 2) - 1 };
      draw(svg, "text", place, fitted(label, width - 16));
    }
  }

  drawTimes(x, width, height) {
    const { begin, end } = this.chart;
    const count = width / (textWidth(end) + 55);
    for (const time of ticks(begin, end, count, this.bars.every((bar) => Number.isInteger(bar.end)))) {
      draw(this.svg, "line", { class: "grid", x1: x(time), x2: x(time), y1: AXIS, y2: height - AXIS });
      for (const y of [AXIS / 2, height - AXIS / 2]) {
        draw(this.svg, "text", { class: "tick", x: x(time), y, "text-anchor": "middle" }, time);
      }
    }
  }

  // Keeps the moment in the middle of the view where it is.
  zoom() {
    const view = byId("timeline");
    const middle = (view.scrollLeft + view.clientWidth / 2) / view.scrollWidth;
    this.draw();
    view.scrollLeft = middle * view.scrollWidth - view.clientWidth / 2;
  }

  pointAt(event) {
    const bar = this.shapes.get(event.target.closest(".bar"));
    const pause = this.pauseShapes.get(event.target);
    showTooltip(event, pause ? pauseDetails(pause) : bar && this.details(bar));
    if (bar?.order !== this.pointedAt) this.follow(bar?.order);
  }

  details({ order, operation, unit, machine, start, end, date }) {
    const [due = null, lateBy, deadline = null] = this.wanted.get(order) ?? [];
    const what = operation === null ? `transport from ${unit}` : `operation ${operation} on ${machine} in ${unit}`;
    return [
      order,
      ...(date ? [] : [what, lasting(start, end)]),
      `order delivered at ${this.deliveries.get(order)[2]}`,
      ...(due === null ? [] : [`due at ${due}: ${lateBy ? `late by ${lateBy}` : "on time"}`]),
      ...(deadline === null ? [] : [`deadline at ${deadline}`]),
    ];
  }

  // Fades all but the order pointed at, or else those searched for. A whole name beats a part.
  follow(pointedAt) {
    this.pointedAt = pointedAt;
    const wanted = pointedAt ?? byId("find").value;
    const whole = this.deliveries.has(wanted);
    const matches = (order) => (whole ? order === wanted : order.toLowerCase().includes(wanted.toLowerCase()));
    this.svg.classList.toggle("following", wanted !== "");
    for (const [shape, bar] of this.shapes) {
      shape.classList.toggle("followed", wanted !== "" && matches(bar.order));
    }
  }
}

const lasting = (start, end) => `from ${start} to ${end}, taking ${Number((end - start).toPrecision(12))}`;

function pauseDetails({ kind, unit, machine, start, end, previous, next }) {
  const place = `on ${machine} in ${unit}`;
  if (kind === "downtime") return [PAUSE_NAMES[kind], place, `from ${start} to ${end}`];
  const families = previous === null ? `for the first family, ${next}` : `from family ${previous} to ${next}`;
  return [PAUSE_NAMES[kind], families, place, lasting(start, end)];
}

// An operation is a rectangle, or a diamond if it takes no time. Transport is an arrow.
function outline(bar, { left, right, top, bottom }) {
  const middle = (top + bottom) / 2;
  if (bar.start === bar.end) return [[left - 4, middle], [left, top], [left + 4, middle], [left, bottom]];
  const neck = bar.operation === null ? Math.max(right - 7, (left + right) / 2) : right;
  return [[left, top], [neck, top], [right, middle], [neck, bottom], [left, bottom]];
}

// A due date is a triangle, and a deadline a square.
function mark(bar, { left, top, bottom }) {
  const middle = (top + bottom) / 2;
  const lower = bar.date === "due" ? [[left, middle + 5]] : [[left + 5, middle + 5], [left - 5, middle + 5]];
  return [[left - 5, middle - 5], [left + 5, middle - 5], ...lower];
}

// A name goes on its bar, or else behind it, up to `freeUntil`.
function drawName(shape, name, { left, right, top, bottom }, freeUntil) {
  const size = Math.min(12, bottom - top - 1);
  if (size < 8) return;
  const within = (room) => (room < 6 ? "" : fitted(name, ((room - 3) * 12) / size));
  const [on, behind] = [within(right - left - (freeUntil ? 6 : 0)), within(freeUntil - right)];
  const [text, place] = behind.length > on.length
    ? [behind, { x: right + 2 }]
    : [on, { x: (left + right) / 2, "text-anchor": "middle" }];
  if (text) draw(shape, "text", { ...place, y: (top + bottom) / 2, "font-size": size }, text);
}

// The bars of a row come together, sorted by start.
function nextInLane(bars, n) {
  for (let later = n + 1; bars[later]?.unit === bars[n].unit; later++) {
    if (bars[later].top === bars[n].top) return bars[later];
  }
  return undefined;
}

// For each order: its unit, when its last operation ends, and when it is delivered.
function deliveriesOf(bars) {
  const deliveries = new Map();
  for (const { order, operation, unit, end } of bars) {
    const [, finished, delivered] = deliveries.get(order) ?? [unit, 0, 0];
    deliveries.set(order, [unit, operation === null ? finished : Math.max(finished, end), Math.max(delivered, end)]);
  }
  return deliveries;
}
