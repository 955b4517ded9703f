// A homework sheet's own script: it keeps what is typed, and saves the file to hand in.
// It stands inside the sheet, which is opened from a disk, so it imports nothing.

const form = document.querySelector("form");
const {assignment, student, sheet, file} = form.dataset;
const key = `cwdlab-homework:${assignment}:${sheet}`;
const names = [...new Set([...form.querySelectorAll("input")].map((input) => input.name))];
const saved = document.getElementById("saved");

function warn() {
  const warning = document.getElementById("storage");
  warning.textContent =
    "This browser will not keep your answers if you close or reload the sheet. " +
    "You can still save them, with the button at the end.";
  warning.hidden = false;
}

function typed() {
  return Object.fromEntries(names.map((name) => [name, form.elements[name].value]));
}

function stored() {
  try {
    return JSON.parse(localStorage.getItem(key)) ?? {};
  } catch {
    return {};
  }
}

function restore() {
  const answers = stored();
  for (const name of names) {
    if (typeof answers[name] === "string") form.elements[name].value = answers[name];
  }
}

function keep() {
  try {
    localStorage.setItem(key, JSON.stringify(typed()));
  } catch {
    warn();
  }
}

function save() {
  const answers = typed();
  const content = {cwdlab_answers: 1, assignment, student, sheet, saved: new Date().toISOString(), answers};
  const href = URL.createObjectURL(new Blob([JSON.stringify(content, null, 1)], {type: "application/json"}));
  Object.assign(document.createElement("a"), {href, download: file}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
  const blank = Object.values(answers).filter((text) => !text.trim()).length;
  const left = blank ? ` ${blank} of its ${names.length} answers ${blank === 1 ? "is" : "are"} blank.` : "";
  saved.textContent = `Look for ${file} among your downloads, and hand it in.${left}`;
}

restore();
// Keeping at once shows whether the browser will, before any work is at stake.
keep();
form.addEventListener("input", () => {
  keep();
  if (saved.textContent) saved.textContent = "You have changed an answer since you saved. Save again.";
});
// The same sheet may be open in a second tab.
addEventListener("storage", (event) => event.key === key && restore());
document.getElementById("save").addEventListener("click", save);
