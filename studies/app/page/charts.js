// Drawing the server's numbers. Plotly reads markup in labels, so none of the user's text goes in.
"use strict";

const [INK, BLUE, ORANGE, GREY, BAND] = ["#1c2430", "#1f5a96", "#c8601a", "#7a828c", "#c9dbee"];
const CONFIG = { displayModeBar: false, responsive: true };
const FONT = { family: "system-ui, sans-serif", size: 11, color: INK };

const line = (x, y, name, color, dash) => ({ x, y, name, mode: "lines", line: { color, dash, width: 1.8 } });
const marks = (x, y, name, marker) => ({ x, y, name, mode: "markers", marker: { size: 6, color: INK, ...marker } });
const band = (x, low, high, name) => ({
  x: [...x, ...x.toReversed()],
  y: [...low, ...high.toReversed()],
  name,
  mode: "none",
  fill: "toself",
  fillcolor: BAND,
  hoverinfo: "skip",
});
const logRange = (low, high) => [Math.log10(low), Math.log10(high)];

function chart(place, traces, xaxis, yaxis) {
  const axis = (own) => ({ exponentformat: "e", gridcolor: "#e8ebee", zeroline: false, ...own, title: { text: own.title, standoff: 4 } });
  const legend = { orientation: "h", y: 1, yanchor: "bottom", traceorder: "normal" };
  const margin = { l: 55, r: 10, t: 10, b: 36 };
  Plotly.react(place, traces, { xaxis: axis(xaxis), yaxis: axis(yaxis), legend, margin, font: FONT }, CONFIG);
}

function lifeChart(place, { curves, criterion, load, results }) {
  const { cycles, life, tests } = curves;
  const some = (name, broke) => tests[name].filter((_, index) => tests.fractured[index] === broke);
  const stopped = some("cycles", false);
  const runouts = [];
  for (const point of some("load", false).map((y, index) => [stopped[index], y])) {
    const hides = ([[x, y]]) => Math.abs(Math.log(x / point[0])) < 0.2 && Math.abs(Math.log(y / point[1])) < 0.08;
    (runouts.find(hides) ?? (runouts[runouts.length] = [])).push(point);
  }
  const loads = [...tests.load, load.now ?? tests.load[0]];
  const traces = [
    band(cycles, life[0], life[2], "90 % band"),
    line(cycles, life[1], "Median", BLUE),
    line(cycles, life[3], curves.label, ORANGE, "dash"),
    marks(some("cycles", true), some("load", true), "Fracture"),
    {
      ...marks(runouts.map((s) => s[0][0]), runouts.map((s) => s[0][1]), "Runout", { symbol: "triangle-right-open", size: 8 }),
      mode: "markers+text",
      text: runouts.map((stack) => (stack.length > 1 ? `×${stack.length}` : "")),
      textposition: "middle right",
    },
  ];
  if (results.design_load) traces.push(marks([criterion.cycles], [load.now], "Design", { symbol: "diamond", size: 10, color: ORANGE }));
  const across = { title: "Cycles", type: "log", dtick: 1, range: logRange(cycles[0], cycles.at(-1)) };
  const range = logRange(loads.reduce((a, b) => Math.min(a, b)) / 1.4, loads.reduce((a, b) => Math.max(a, b)) * 1.2);
  chart(place, traces, across, { title: curves.axis, type: "log", tickformat: ".3~g", range });
}

function riskChart(place, { curves, criterion, load, results }) {
  const { loads, risk } = curves;
  const limit = 1 - criterion.reliability;
  const floor = Math.min(Math.max(risk[2][0] / 100, 1e-12), limit / 100);
  const traces = [
    band(loads, risk[0].map((each) => Math.max(each, floor)), risk[2], "Between the bounds"),
    line(loads, risk[1], "Median", BLUE),
    line([loads[0], loads.at(-1)], [limit, limit], "Limit", ORANGE, "dash"),
  ];
  const design = results.risk.find((each) => each.load === results.design_load);
  if (design) traces.push(marks([load.now], [design.upper], "Bound at the design", { symbol: "diamond", size: 10, color: ORANGE }));
  const up = { title: "Probability of fracture", type: "log", nticks: 7, range: logRange(floor, 1.5) };
  chart(place, traces, { title: curves.axis, range: [loads[0], loads.at(-1)] }, up);
}

// The part in 3D. It turns with the mouse, and with the arrow keys.
function partView(place, picture, name) {
  if (!picture) return fill(place, make("p", { class: "hint" }, "The field has no coordinates, so the part cannot be drawn."));
  if (!one(".part", place)) {
    const label = `${name}, coloured by its share of the risk. The arrow keys turn it, and + and − zoom.`;
    const view = make("div", { class: "part", tabindex: 0, role: "application", "aria-label": label, onkeydown: turn });
    fill(place, view, make("p", { class: "hint" }, "Drag to turn it, or use the arrow keys. Hot spots are numbered."));
  }
  const [x, y, z] = picture.places;
  const top = picture.log_shares.at(-1);
  const ticks = Array.from({ length: picture.decades }, (_, index) => Math.floor(top) - index);
  const colorbar = { tickvals: ticks, ticktext: ticks.map((tick) => `1e${tick}`), thickness: 12, len: 0.8, title: { text: "A point's share of the risk", side: "right" } };
  const marker = {
    size: Math.min(7, Math.max(2, 150 / Math.sqrt(x.length))),
    color: picture.log_shares,
    colorscale: picture.colours.map((colour, index) => [index / (picture.colours.length - 1), colour]),
    cmin: top - picture.decades,
    cmax: top,
    line: { width: 0 },
    colorbar,
  };
  const spots = picture.hot_spots.map(({ place: [x, y, z] }, index) => ({ x, y, z, text: String(index + 1), bgcolor: "white", bordercolor: INK, ax: 18, ay: -22, arrowwidth: 1 }));
  const hidden = { visible: false };
  const view = one(".part", place);
  const camera = view.layout?.scene.camera ?? { eye: { x: 1.2, y: -1.6, z: 1.1 } };
  const scene = { aspectmode: "data", xaxis: hidden, yaxis: hidden, zaxis: hidden, annotations: spots, camera };
  const trace = { type: "scatter3d", mode: "markers", x, y, z, marker, hoverinfo: "x+y+z" };
  Plotly.react(view, [trace], { scene, margin: { l: 0, r: 0, t: 0, b: 0 }, font: FONT }, CONFIG);
}

function turn(event) {
  const moves = { ArrowLeft: [0.2, 0, 1], ArrowRight: [-0.2, 0, 1], ArrowUp: [0, -0.2, 1], ArrowDown: [0, 0.2, 1], "+": [0, 0, 0.85], "-": [0, 0, 1.18] };
  if (!moves[event.key]) return;
  event.preventDefault();
  const [around, up, zoom] = moves[event.key];
  const { x, y, z } = event.currentTarget.layout.scene.camera.eye;
  const [distance, bearing] = [zoom * Math.hypot(x, y, z), Math.atan2(y, x) + around];
  const height = Math.max(-1.5, Math.min(1.5, Math.atan2(z, Math.hypot(x, y)) + up));
  const flat = distance * Math.cos(height);
  const eye = { x: flat * Math.cos(bearing), y: flat * Math.sin(bearing), z: distance * Math.sin(height) };
  Plotly.relayout(event.currentTarget, { "scene.camera.eye": eye });
}
