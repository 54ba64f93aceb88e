// The study, the server, and building elements. Text only ever enters the page as text nodes.
"use strict";

const TOKEN = new URLSearchParams(location.search).get("token");
const GONE = "The workbench is not running. Start it again with 'nitinol app'.";
// The server's last word, with the study as it has been edited since.
let state = { study: {} };
let unsaved = false;

const one = (selector, root = document) => root.querySelector(selector);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const words = (name) => name.replace("pre_", "pre-").replaceAll("_", " ");
const capital = (text) => text[0].toUpperCase() + text.slice(1);

function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  element.append(...children.flat().filter((child) => child != null && child !== false));
  return element;
}

// Replaces the content, and leaves the keyboard where it was.
function fill(parent, ...children) {
  const focused = parent.contains(document.activeElement) ? document.activeElement : null;
  parent.replaceChildren(...children.flat().filter(Boolean));
  if (!focused) return;
  const twin = focused.id && document.getElementById(focused.id);
  const near = all("button, select, a[href], input", parent).find((each) => each.offsetParent);
  (twin || near || one("section:not([hidden]) h2")).focus({ preventScroll: true });
}

function address(path, query = {}) {
  return `${path}?${new URLSearchParams({ ...query, token: TOKEN })}`;
}

// Gives the answer, or an object with an error.
async function ask(name, body, query) {
  const content = body instanceof Blob ? body : JSON.stringify(body);
  try {
    const response = await fetch(address(`/api/${name}`, query), body ? { method: "POST", body: content } : {});
    return await response.json();
  } catch {
    return { error: { message: GONE } };
  }
}

// "life" stands for whichever section holds the lives.
function pathOf(key) {
  const path = Array.isArray(key) ? [...key] : key.split(".");
  if (path[0] === "life") path[0] = state.life_section ?? "life";
  return path;
}

function get(key) {
  return pathOf(key).reduce((table, name) => (table && Object.hasOwn(table, name) ? table[name] : undefined), state.study);
}

// Without a value the key goes, and so does any table that it leaves empty.
function set(key, value) {
  const put = (table, [name, ...rest]) => {
    const inner = Object.hasOwn(table, name) && typeof table[name] === "object" ? table[name] : {};
    const next = rest.length ? put(inner, rest) : value;
    const entries = Object.entries({ ...table, [name]: next });
    const kept = entries.filter(([, each]) => each !== undefined);
    return kept.length ? Object.fromEntries(kept) : undefined;
  };
  state.study = put(state.study, pathOf(key)) ?? {};
  unsaved = true;
}

function merge(section, settings) {
  for (const [name, value] of Object.entries(settings)) {
    const path = [...pathOf(section), name];
    if (value && typeof value === "object" && !Array.isArray(value)) merge(path, value);
    else set(path, value);
  }
}

// A message in place, with a button for each of the reader's choices.
function say(place, error, section, choices = error?.choices ?? []) {
  fill(place, error && [make("div", {}, error.message), ...choices.map((choice) => choiceButton(choice, section))]);
}

function choiceButton(choice, section) {
  const choose = () => {
    merge(section, choice.settings);
    refresh();
  };
  return make("button", { type: "button", onclick: choose }, choice.label);
}

function showBlocks(place, blocks) {
  const cells = (tag, texts) => make("tr", {}, texts.map((text) => make(tag, {}, text)));
  const table = ({ caption, columns, rows }) =>
    make("table", {}, make("caption", {}, caption), cells("th", columns), rows.map((row) => cells("td", row)));
  fill(place, blocks.map((block) => (block.rows ? table(block) : make("p", {}, block.text))));
}

function showFindings(place, findings) {
  const item = ({ severity, message, action }) =>
    make("li", { class: severity }, make("b", {}, `${capital(severity)}. `), message, action && make("i", {}, action));
  fill(place, findings.map(item));
}

function tiles(values) {
  const tile = ([name, value]) =>
    make("div", { class: "tile", "data-name": name, "data-verdict": name === "Verdict" && value }, name, make("b", {}, value));
  return Object.entries(values).map(tile);
}
