// Moving between the steps, keeping the server's study equal to the page's, fitting and reporting.
"use strict";

const STEPS = { data: showData, fit: showFit, explore: showCoupon, device: showDevice, report: showReport };
const step = () => (Object.hasOwn(STEPS, location.hash.slice(1)) ? location.hash.slice(1) : "data");
let [working, again, saving, poll] = [false, false, Promise.resolve(), null];

// Edits made while a request is on its way are kept, and sent next.
function saved() {
  return (saving = saving.then(async () => {
    const sent = unsaved;
    unsaved = false;
    const answer = await (sent ? ask("study", { study: state.study }) : ask("state"));
    say(one("#message"), answer.error);
    if (answer.error) unsaved ||= sent;
    else state = unsaved ? { ...answer, study: state.study } : answer;
  }));
}

// A slider asks far oftener than the server can answer, so only its latest place is asked about.
async function refresh() {
  again = true;
  if (working) return;
  working = true;
  document.body.setAttribute("aria-busy", "true");
  try {
    while (again) {
      again = false;
      await saved();
      if (!state.examples) return;
      showShared();
      await STEPS[step()]();
    }
  } finally {
    working = false;
    document.body.setAttribute("aria-busy", "false");
  }
}

// Takes the study that the server made of a drop, an example or a study file.
function adopt(answer) {
  if (answer.study) {
    [state, unsaved] = [answer, false];
    for (const controls of all("#coupon-controls, #device-controls")) controls.replaceChildren();
  }
  refresh();
}

function showShared() {
  for (const input of all("[data-key]:not(.control input)")) {
    if (input === document.activeElement || unsaved) continue;
    const value = String(get(input.dataset.key) ?? "");
    // A dropped study may name a default, or a choice that the list lacks.
    if (input.options && ![...input.options].some((option) => option.value === value)) input.append(make("option", { value }, value));
    input.value = value;
  }
  if (!one("#example").options.length) {
    fill(one("#example"), Object.entries(state.examples).map(([name, title]) => make("option", { value: name, selected: name === "diamond" }, title)));
  }
  showFileNames();
  showJob();
}

function showJob() {
  const running = state.job?.status === "running";
  for (const place of all(".job")) {
    if (!running && place.contains(document.activeElement)) place.previousElementSibling.focus();
    place.hidden = !running;
    if (!running) continue;
    const { share, text, seconds } = state.job;
    if (share == null) one("progress", place).removeAttribute("value");
    else one("progress", place).value = share;
    one("span", place).textContent = `${text} (${seconds} s)`;
  }
  for (const button of all("#start-fit, #start-report")) button.setAttribute("aria-disabled", running);
  clearTimeout(poll);
  if (running) poll = setTimeout(() => saved().then(watch), 500);
}

function watch() {
  if (state.job?.status === "running") showJob();
  else refresh();
}

function jobMessage(kind) {
  if (state.job?.kind !== kind) return null;
  return { failed: state.job.error, cancelled: { message: "It was cancelled. Nothing has changed." } }[state.job.status];
}

async function start(reports, place) {
  await saved();
  if (state.job?.status === "running") return;
  const answer = await ask("start", { reports });
  if (answer.error) say(place, answer.error);
  else refresh();
}

async function showFit() {
  const found = state.fitted ? await ask("fit") : {};
  const nothing = !state.to_fit && { message: "There is nothing to fit. Drop your tests on step 1." };
  say(one("#fit-message"), found.error || jobMessage("fit") || nothing, "life");
  one("#model").hidden = one("#more-fit").hidden = state.life_section !== "life";
  one("#fitted").hidden = !found.sections;
  if (!found.sections) return;
  one("#fit-summary").textContent = found.posterior ? `Fitted: ${found.posterior}.` : "";
  one("#simulated").hidden = !found.findings.some((finding) => finding.code === "simulated-data");
  one("#fitted .button").hidden = !found.posterior;
  fill(one("#sections"), found.sections.flatMap((each) => sectionAnswer(each.title, each)));
  showFindings(one("#fitted .findings"), found.findings);
}

function sectionAnswer(title, { answer, verdict }) {
  return [make("h3", {}, title), make("p", {}, answer, verdict && make("b", {}, ` Verdict: ${verdict}.`))];
}

async function showReport() {
  const results = state.reported ? await ask("results") : {};
  const stale = state.stale_report && { message: "The study has changed since the reports were written." };
  say(one("#report-message"), results.error || jobMessage("report") || stale);
  one("#downloads").hidden = !results.title;
  one("#thorough").closest("label").hidden = !state.life_section;
  one("#thorough").checked = get("life.sensitivity") !== false;
  if (one("#toml") !== document.activeElement && !one("#toml-message").textContent) one("#toml").value = state.toml;
  if (results.title) one("#simulated").hidden = !results.simulated;
  const sections = Object.entries(results).filter(([, each]) => each?.answer);
  const verdict = results.title && make("div", { class: "tiles" }, tiles({ Verdict: results.verdict ?? "none was asked for" }));
  fill(one("#reported"), verdict, sections.flatMap(([name, each]) => sectionAnswer(capital(words(name)), each)));
}

function go() {
  for (const section of all("section")) section.hidden = section.dataset.step !== step();
  for (const link of all("nav a")) {
    if (link.hash === `#${step()}`) link.setAttribute("aria-current", "step");
    else link.removeAttribute("aria-current");
  }
  refresh();
}

function edited(input) {
  const text = input.tagName === "TEXTAREA" ? input.value : input.value.trim();
  const bare = input.dataset.unit && text && Number.isFinite(Number(text));
  set(input.dataset.key, bare ? `${text} ${input.dataset.unit}` : text || undefined);
}

document.addEventListener("change", ({ target }) => {
  if (!target.dataset.key) return;
  edited(target);
  refresh();
});
// Prose is saved as it is typed, since a reload would not end the edit.
document.addEventListener("input", ({ target }) => {
  if (!/^(report\.|title)/.test(target.dataset.key ?? "")) return;
  edited(target);
  refresh();
});
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
addEventListener("hashchange", () => {
  go();
  one("section:not([hidden]) h2").focus();
});
one("#open-example").addEventListener("click", async () => {
  const own = get("life.file") && one("#simulated").hidden && !state.reported;
  if (own && !confirm("The example replaces your study, which has not been downloaded. Go on?")) return;
  await saved();
  const answer = await ask("example", { name: one("#example").value });
  if (answer.error) say(one("#data-message"), answer.error);
  else adopt(answer);
});
one("#start-fit").addEventListener("click", () => start(false, one("#fit-message")));
one("#start-report").addEventListener("click", () => start(true, one("#report-message")));
for (const button of all(".cancel")) button.addEventListener("click", () => ask("cancel", {}).then(refresh));
one("#thorough").addEventListener("change", ({ target }) => {
  set("life.sensitivity", target.checked ? undefined : false);
  set("life.compare", target.checked ? undefined : []);
  refresh();
});
one("#toml").addEventListener("change", async ({ target }) => {
  await saved();
  const answer = await ask("study", { toml: target.value });
  say(one("#toml-message"), answer.error);
  adopt(answer);
});
for (const link of all("[data-download]")) link.href = address(`/download/${link.dataset.download}`);
prepareDrops();
go();
