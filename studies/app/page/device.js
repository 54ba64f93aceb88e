// Step 4: the device's risk on its part, and other designs beside it.
"use strict";

async function showDevice() {
  const [place, message] = [one("#device-controls"), one("#device-message")];
  const first = get("device.file") && (await showAnswer("device", "device", "verdict"));
  // A slider that has moved on wants its numbers sooner than this one's picture.
  if (first && again) return;
  const found = first && (await showAnswer("device", "device"));
  one("#comparison").hidden = !found;
  showBlocks(one("#device-tables"), found ? found.tables : []);
  if (!get("device.file")) {
    one("#device-answer").hidden = true;
    return say(message, { message: "Add the device's strain field, and say what the test specimens were." });
  }
  if (!found) {
    one("#device-inputs").open = true;
    return offerToClear(message, place, ["device.scale", "criterion.cycles", "criterion.reliability", "criterion.credibility"]);
  }
  // The sliders need the room, unless the user is still at work there.
  if (!place.children.length && !one("#device-inputs").contains(document.activeElement)) one("#device-inputs").open = false;
  control(place, { key: "device.scale", label: "Load, times the field's", stops: evenly(0.2, 2.5, 230), now: found.scale, written: String, hint: "Mean strains and pre-strains are the field's" });
  criterionControls(place, found.criterion);
  partView(one("#part"), found.picture, "The part");
  if (!unsaved) await showDesigns(found);
}

async function showDesigns(main) {
  const given = get("device.sweep.designs") ?? [];
  const found = given.length ? await ask("designs") : [];
  const remove = (index) => {
    const onclick = () => {
      set("device.sweep.designs", given.length > 1 ? given.toSpliced(index, 1) : undefined);
      refresh();
    };
    return make("button", { type: "button", class: "small", onclick }, `Remove ${given[index].name || `design ${index + 1}`}`);
  };
  say(one("#designs-message"), found.error, "device");
  if (found.error) one("#designs-message").append(...given.map((_, index) => remove(index)));
  const designs = found.length ? [{ name: get("device.file"), tiles: main.compared, picture: main.picture }, ...found] : [];
  const place = one("#designs");
  // A browser allows only a few 3D views, so those that exist are used again.
  for (const card of [...place.children].slice(designs.length)) {
    all(".part", card).forEach((view) => Plotly.purge(view));
    card.remove();
  }
  while (place.children.length < designs.length) {
    place.append(make("div", {}, make("div", { class: "row spread" }), make("div", { class: "tiles" }), make("div")));
  }
  all(".part", place).forEach((view) => Plotly.Plots.resize(view));
  designs.forEach((design, index) => {
    const card = place.children[index];
    fill(card.children[0], make("h3", {}, design.name), index > 0 && remove(index - 1));
    fill(card.children[1], tiles(design.tiles));
    partView(card.children[2], index < 6 && design.picture, design.name);
  });
}
