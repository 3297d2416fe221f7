const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [680, 360, 60, 560, 50, 310];
/** Okabe and Ito's colours, which colour-blind readers can tell apart. */
const COLOURS = ["#0072b2", "#cc79a7", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#000000"];

/** Seconds against nodes, as SVG. The outer ticks are the ends of the axes. */
export function logLogPlot({ title, series, xTicks, yTicks }) {
  const scale = (ticks, from, to) => (value) =>
    Math.round(from + ((to - from) * Math.log(value / ticks[0])) / Math.log(ticks.at(-1) / ticks[0]));
  const [x, y] = [scale(xTicks, LEFT, RIGHT), scale(yTicks, BOTTOM, TOP)];
  const text = (left, top, words, more = "") => `<text x="${left}" y="${top}" ${more}>${words}</text>`;
  const lines = series.flatMap(({ name, points }, index) => {
    const [colour, places] = [
      COLOURS[index % COLOURS.length],
      points.map(([nodes, seconds]) => [x(nodes), y(seconds)]),
    ];
    return [
      `<polyline points="${places.join(" ")}" fill="none" stroke="${colour}" stroke-width="2"/>`,
      ...places.map(([left, top]) => `<circle cx="${left}" cy="${top}" r="4" fill="${colour}"/>`),
      text(RIGHT + 24, TOP + 10 + 20 * index, `● ${name}`, `fill="${colour}" font-weight="bold"`),
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13">`,
    `<title>${title}</title><rect width="${WIDTH}" height="${HEIGHT}" fill="white"/>`,
    text(LEFT, 26, title, 'font-size="15"'),
    ...yTicks.map((tick) => `<path d="M${LEFT} ${y(tick)}H${RIGHT}" stroke="#ddd"/>`),
    ...yTicks.map((tick) => text(LEFT - 8, y(tick) + 4, `${tick} s`, 'text-anchor="end"')),
    ...xTicks.map((tick) => text(x(tick), BOTTOM + 20, tick.toLocaleString("en-US"), 'text-anchor="middle"')),
    text((LEFT + RIGHT) / 2, BOTTOM + 40, "nodes; a line ends where the time limit does", 'text-anchor="middle"'),
    ...lines,
    "</svg>\n",
  ].join("\n");
}
