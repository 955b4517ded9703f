// A student's answers, and the scene that a lesson put aside, stay in the browser's own storage.
// dashboard/lessons/answers.py and scene.py are the other half.

import {send} from "./exchange.js";
import {notify} from "./notices.js";

const ANSWERS = "cwdlab.answers";
const SCENE = "cwdlab.scene";
let warned = false;

// A browser may withhold its storage, or have none left.
function attempt(use) {
  try {
    return use();
  } catch {
    return undefined;
  }
}

function remember({answers}) {
  const merged = {...attempt(() => JSON.parse(localStorage.getItem(ANSWERS))), ...answers};
  const stored = attempt(() => localStorage.setItem(ANSWERS, JSON.stringify(merged)) ?? true);
  if (stored || warned) return;
  warned = true;
  notify("This browser will not store your answers. Save them from the list of lessons before you leave.");
}

function recall() {
  const answers = attempt(() => localStorage.getItem(ANSWERS));
  const scene = attempt(() => sessionStorage.getItem(SCENE));
  if (answers || scene) send({act: "recall", with: [answers ?? "{}", scene ?? ""], unasked: true});
}

export const LESSON_EFFECTS = {
  remember,
  recall,
  forget_answers: () => attempt(() => localStorage.removeItem(ANSWERS)),
  keep_scene: ({query}) => attempt(() => sessionStorage.setItem(SCENE, query)),
};
