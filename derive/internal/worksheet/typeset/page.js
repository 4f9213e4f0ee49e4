"use strict";
const form = document.getElementById("controls");
const controls = form.elements;

// Steps are filled in in the order of their names, and step 5 takes in 5a and 5b.
const reaches = due => due <= controls.step.value + "~";

function chosenSheet() {
  return [...document.querySelectorAll("section")].find(
    s => s.dataset.variant === controls.variant.value && s.dataset.form === controls.form.value);
}

function steps() {
  const all = [...chosenSheet().querySelectorAll("[data-due]")].map(e => e.dataset.due);
  return [...new Set(all)].filter(Boolean).sort();
}

const position = () => Math.max(steps().findLastIndex(reaches), 0);

function show() {
  const sheet = chosenSheet(), all = steps(), at = position(), finished = at === all.length - 1;
  controls.step.value = all[at];
  for (const s of document.querySelectorAll("section")) s.hidden = s !== sheet;
  for (const e of sheet.querySelectorAll("[data-due]")) e.hidden = !reaches(e.dataset.due);
  for (const e of sheet.querySelectorAll("[data-until]")) e.hidden = reaches(e.dataset.until);
  for (const row of sheet.querySelectorAll("[data-step]")) {
    row.hidden = row.classList.contains("continues") && !reaches(row.dataset.step);
    row.classList.toggle("current", !finished && row.dataset.step === all[at]);
  }
  document.body.classList.toggle("no-cost", !controls.cost.checked);
  document.body.classList.toggle("no-error", !controls.error.checked);
  document.body.classList.toggle("no-proof", controls.algorithm.checked);
  controls.position.value = "Step " + all[at];
  controls.first.disabled = controls.back.disabled = at === 0;
  controls.last.disabled = controls.next.disabled = finished;
}

// The address keeps the reader's choices, so that it can be sent as a link.
function remember() {
  show();
  history.replaceState(null, "", "#" + new URLSearchParams(new FormData(form)));
}

function recall() {
  const saved = new URLSearchParams(location.hash.slice(1));
  for (const menu of [controls.variant, controls.form]) {
    if ([...menu.options].some(o => o.value === saved.get(menu.name))) menu.value = saved.get(menu.name);
  }
  if (saved.has("step")) {
    controls.step.value = saved.get("step");
    for (const box of [controls.cost, controls.error, controls.algorithm]) box.checked = saved.has(box.name);
  }
  show();
}

function goTo(index) {
  controls.step.value = steps().at(index);
  remember();
}

controls.first.onclick = () => goTo(0);
controls.back.onclick = () => goTo(position() - 1);
controls.next.onclick = () => goTo(position() + 1);
controls.last.onclick = () => goTo(-1);
form.onchange = remember;
window.onhashchange = recall;
document.onkeydown = event => {
  if (event.altKey || event.ctrlKey || event.metaKey || event.target instanceof HTMLSelectElement) return;
  ({ ArrowLeft: controls.back, ArrowRight: controls.next })[event.key]?.click();
};
recall();
