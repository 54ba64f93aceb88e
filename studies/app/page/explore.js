// Step 3: sliders on the saved posterior, and what they share with the device's.
"use strict";

const round = (value, digits = 3) => Number(value.toPrecision(digits));
const percent = (share) => `${round(100 * share, 6)}%`;
const exponent = (count) => count.toExponential(5).replace(/\.?0*e\+/, "e");
const LIVES = [3, 4, 5, 6, 7, 8, 9].flatMap((power) => [1, 2, 4, 6].map((factor) => factor * 10 ** power)).concat(1e10);
const RELIABILITIES = [0.5, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999, 0.9999, 0.99999, 0.999999];
const CREDIBILITIES = [0.5, 0.8, 0.9, 0.95, 0.975, 0.99];
const HORIZONS = "Gait 1e7, vena cava filters 1e8, stents 4e8, valves 6e8";

// Round values from one end to the other.
function evenly(low, high, count) {
  const power = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = power * [1, 2, 5, 10].find((factor) => (factor * power * count) / (high - low) >= 1);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => round((first + index) * step, 8));
}

// A slider through some stops, beside a box that takes any value. A bare number there is in `unit`.
function control(place, { key, label, stops, now, written, unit = "", hint, empty }) {
  const id = `${place.id}-${key}`;
  if (!document.getElementById(id)) {
    const box = make("input", { type: "text", id, "data-key": key });
    const slider = make("input", { type: "range", min: 0, "aria-label": label });
    slider.addEventListener("input", () => {
      set(key, (box.value = slider.written(slider.stops[slider.value])));
      slider.setAttribute("aria-valuetext", box.value);
      refresh();
    });
    place.append(make("div", { class: "control" }, make("div", { class: "row" }, make("label", { for: id }, label), box), slider, hint && make("div", { class: "hint" }, hint)));
  }
  const box = document.getElementById(id);
  const slider = one("[type=range]", box.closest(".control"));
  Object.assign(slider, { stops, written, max: stops.length - 1 });
  box.dataset.unit = unit;
  box.placeholder = empty ?? written(now);
  if (box !== document.activeElement && !unsaved) box.value = get(key) === undefined ? "" : written(now);
  if (slider === document.activeElement || now == null) return;
  slider.value = stops.reduce((best, stop, index) => (Math.abs(stop - now) < Math.abs(stops[best] - now) ? index : best), 0);
  slider.setAttribute("aria-valuetext", written(now));
}

function criterionControls(place, criterion) {
  control(place, { key: "criterion.cycles", label: "Life, cycles", stops: LIVES, now: criterion.cycles, written: exponent, hint: HORIZONS });
  control(place, { key: "criterion.reliability", label: "Reliability", stops: RELIABILITIES, now: criterion.reliability, written: percent, hint: "The share that must survive" });
  control(place, { key: "criterion.credibility", label: "Credibility", stops: CREDIBILITIES, now: criterion.credibility, written: percent, hint: "How sure that must be" });
}

// False if there was only a message to show.
async function showAnswer(name, section, question = name) {
  const place = one(`#${name}-answer`);
  place.classList.add("busy");
  if (place.hidden) say(one(`#${name}-message`), { message: "Working it out…" });
  const found = await ask(question);
  say(one(`#${name}-message`), found.error, section);
  place.hidden = Boolean(found.error);
  place.classList.toggle("busy", unsaved);
  if (found.error) return false;
  one("#simulated").hidden = !found.simulated;
  fill(one(".tiles", place), tiles({ Verdict: found.verdict ?? "no design load", ...found.tiles }));
  one(".sentence", place).textContent = (found.sentence || "Finding where the risk lies…") + (found.verdict || !found.at ? "" : ` The probability above is at ${found.at}.`);
  showFindings(one(".findings", place), found.findings);
  showBlocks(one(".grounds", place), found.grounds);
  return found;
}

async function showCoupon() {
  const place = one("#coupon-controls");
  const found = await showAnswer("coupon", "life");
  if (!found) {
    // A value that was refused must stay within reach, even after a reload.
    const keys = ["life.design_load", "life.mean_strain", "life.pre_strain", "criterion.cycles", "criterion.reliability", "criterion.credibility"];
    return offerToClear(one("#coupon-message"), place, keys);
  }
  const { unit, now, tested } = found.load;
  const [low, high] = tested.length ? [Math.min(...tested), Math.max(...tested)] : [now ?? 0.2, now ?? 0.6];
  const stops = evenly(low / 4, Math.min(high, 2.5 * low) * 1.05, 150).filter((stop) => stop > 0);
  control(place, { key: "life.design_load", label: "Design amplitude", stops, now, unit, written: (load) => `${round(load, 5)} ${unit}`, empty: "none", hint: "Leave it empty to judge no specimen" });
  for (const [name, { now, tested }] of Object.entries(found.conditions)) {
    const reach = name === "pre_strain" ? [-0.1, 0.1] : [0, 0.06];
    const stops = evenly(Math.min(reach[0], ...tested), Math.max(reach[1], ...tested), 60);
    const hint = `Tested: ${[...new Set([Math.min(...tested), Math.max(...tested)].map((end) => percent(round(end))))].join(" to ")}`;
    control(place, { key: `life.${name}`, label: capital(words(name)), stops, now, unit: "%", written: (strain) => percent(round(strain, 4)), hint: tested.length && hint });
  }
  criterionControls(place, found.criterion);
  if (!found.curves) return;
  lifeChart(one("#life-chart"), found);
  riskChart(one("#risk-chart"), found);
}

function offerToClear(message, controls, keys) {
  const given = keys.filter((key) => get(key) !== undefined);
  if (controls.children.length || !given.length || !state.fitted) return;
  const clear = () => {
    given.forEach((key) => set(key));
    refresh();
  };
  message.append(make("button", { type: "button", onclick: clear }, "Go back to the default question"));
}
