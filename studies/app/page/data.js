// Step 1: dropping files, and the user's cells beside how they were read.
"use strict";

const FILE_KEYS = {
  lives: "life.file",
  strain_table: "life.strain_table",
  earlier: "life.earlier.file",
  field: "device.file",
  coupon: "device.coupon.file",
};
// What goes when a file is removed, if it is more than its key.
const REMOVED = { earlier: ["life.earlier"], field: ["device"], coupon: ["device.coupon.file", "device.coupon.symmetry"] };
const ROLE_WORDS = { strain: "strain amplitude", stress: "stress amplitude", life: "cycles", outcome: "outcome", mode: "mode of fracture", count: "number of specimens" };
const ANSWERS = ["columns", "units", "where", "sheet", "decimal", "encoding", "runout", "fracture_flag"];

async function upload(zone, files) {
  const role = zone.dataset.role;
  const place = one(".message", zone) ?? one("#data-message");
  await saved();
  let answer = {};
  for (const [index, [name, file]] of files.entries()) {
    say(place, { message: `Reading ${name}…` });
    answer = await ask("upload", file, { name, role, ...(index ? {} : { first: 1 }) });
    if (answer.error) break;
  }
  if (files.length && !answer.error) answer = await ask("take", { role });
  say(place, answer.error);
  adopt(answer);
}

// A dropped folder comes as entries, to be walked.
async function filesUnder(entry) {
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((done) => entry.file(done))]];
  const [reader, found] = [entry.createReader(), []];
  for (let some; (some = await new Promise((done) => reader.readEntries(done))).length; ) {
    for (const inner of some) found.push(...(await filesUnder(inner)));
  }
  return found;
}

function prepareDrops() {
  for (const zone of all("[data-role]")) {
    one("input", zone).addEventListener("change", async ({ target }) => {
      await upload(zone, [...target.files].map((file) => [file.webkitRelativePath || file.name, file]));
      target.value = "";
    });
    zone.addEventListener("dragover", () => zone.classList.add("over"));
    zone.addEventListener("dragleave", () => zone.classList.remove("over"));
    zone.addEventListener("drop", async ({ dataTransfer }) => {
      zone.classList.remove("over");
      const items = [...dataTransfer.items].filter((item) => item.kind === "file");
      const found = items.map((item) => [item.webkitGetAsEntry(), item.getAsFile()]);
      upload(zone, (await Promise.all(found.map(([entry, file]) => (entry ? filesUnder(entry) : [[file.name, file]])))).flat());
    });
  }
  // The browser would otherwise leave the page for a file that misses its box.
  for (const name of ["dragover", "drop"]) addEventListener(name, (event) => event.preventDefault());
}

function showFileNames() {
  for (const [role, key] of Object.entries(FILE_KEYS)) {
    const remove = () => {
      (REMOVED[role] ?? [key]).forEach((each) => set(each));
      refresh();
    };
    const button = role !== "lives" && make("button", { type: "button", class: "small", id: `remove-${role}`, onclick: remove }, "Remove");
    fill(one(`[data-file=${role}]`), get(key) && [get(key), button]);
  }
}

async function showData() {
  const found = await ask("lives");
  const { error, titles = [] } = found;
  const waiting = state.missing.length && { message: `The study also needs these files. Drop them here: ${state.missing.join(", ")}.` };
  const elsewhere = (error?.choices ?? []).filter((choice) => !titles.includes(choice.column));
  const formless = !found.roles && state.to_fit && { message: "This study has no table of lives to show. Go on to fit it." };
  say(one("#data-message"), waiting || error || formless, "life", elsewhere);
  one("#preview").hidden = !found.rows;
  one("#more-reading").hidden = !found.roles;
  showSettled();
  if (!found.rows) return;
  const { specimens, fractures, runouts } = found.counts ?? {};
  const more = found.more ? ` The first ${found.rows.length} rows are shown.` : "";
  one("#counts").textContent = error ? "Answer the question above, beside its column." : `${specimens} specimens: ${fractures} fractures and ${runouts} runouts.${more}`;
  one("#preview .button").hidden = Boolean(error);
  one("#simulated").hidden = !found.findings?.some((finding) => finding.code === "simulated-data");
  showCells(found);
  showFindings(one("#data-findings"), found.findings ?? []);
  showBlocks(one("#levels"), found.levels ?? []);
}

function showCells(found) {
  const { titles, rows, read_titles: readTitles = [], error } = found;
  const head = make("tr", {}, make("th", {}, "Row"), titles.map((title, index) => columnHead(found, title, index)), readTitles.map((title) => make("th", { class: "read" }, make("div", { class: "hint" }, "Read as"), title)));
  const body = rows.map(({ row, cells, read = [] }) => {
    const own = cells.map((cell, index) => make("td", { class: error?.row === row && error.column === titles[index] && "asked" }, cell));
    return make("tr", {}, make("th", { scope: "row" }, String(row)), own, readTitles.map((_, index) => make("td", { class: "read" }, read[index] ?? "")));
  });
  fill(one("#cells"), make("thead", {}, head), make("tbody", {}, body));
}

function columnHead({ roles, used = {}, error, rows }, title, index) {
  const groups = [get("life.groups") ?? []].flat();
  const named = { ...used, ...get("life.columns") };
  const role = groups.includes(title) ? "group" : (Object.keys(named).find((each) => named[each] === title) ?? "");
  const chooser = (name, options, value, choose) => {
    const onchange = ({ target }) => {
      choose(target.value);
      refresh();
    };
    const items = options.map(([each, text]) => make("option", { value: each, selected: each === value }, text));
    return make("select", { id: `${name}-${index}`, "aria-label": `${capital(name)} of ${title}`, onchange }, items);
  };
  const giveRole = (chosen) => {
    const others = groups.filter((each) => each !== title);
    // An empty name tells the reader not to guess that role again.
    if (role && role !== "group") set(["life", "columns", role], chosen ? undefined : "");
    set("life.groups", chosen === "group" ? [...others, title] : others.length ? others : undefined);
    if (chosen && chosen !== "group") set(["life", "columns", chosen], title);
  };
  const options = [["", error ? "(choose)" : "no role"], ["group", "lot or other group"], ...Object.keys(roles).map((each) => [each, ROLE_WORDS[each] ?? words(each)])];
  const parts = [title, chooser("role", options, role, giveRole)];
  if (roles[role]?.length) {
    const units = [["", "its own unit"], ...roles[role].map((unit) => [unit, unit])];
    parts.push(chooser("unit", units, get(["life", "units", role]), (unit) => set(["life", "units", role], unit || undefined)));
  }
  const values = [...new Set(rows.map((row) => row.cells[index]))].filter(Boolean);
  const kept = get(["life", "where", title]);
  if (!roles[role] && (kept || (values.length > 1 && values.length <= Math.min(12, rows.length / 2)))) {
    const selections = [["", "all rows"], ...values.map((value) => [value, `only ${value}`])];
    parts.push(chooser("rows", selections, kept, (value) => set(["life", "where", title], value || undefined)));
  }
  const choices = (error?.choices ?? []).filter((choice) => choice.column === title);
  const asked = choices.length || (error?.column === title && !error.row);
  return make("th", { scope: "col", class: asked ? "asked" : false }, parts, choices.map((choice) => choiceButton(choice, "life")));
}

// Each answer that was given can be taken back, even if it hid the table.
function showSettled() {
  const given = ANSWERS.flatMap((key) => {
    const value = get(["life", key]);
    if (value === undefined) return [];
    return typeof value === "object" ? Object.entries(value).map(([name, each]) => [[key, name], each]) : [[[key], value]];
  });
  const undo = ([path, value]) => {
    const onclick = () => {
      set(["life", ...path]);
      refresh();
    };
    return make("button", { type: "button", class: "small", onclick }, `Undo ${words(path.join(" "))}: ${value || "none"}`);
  };
  fill(one("#settled"), given.map(undo));
}
