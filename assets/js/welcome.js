// The line that greets a newcomer stays away once it has been dismissed in this browser.

const KEY = "cwdlab-welcomed";

function stored(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

export function hideWelcome() {
  document.documentElement.dataset.welcomed = "true";
  stored((storage) => storage.setItem(KEY, "true"));
}

if (stored((storage) => storage.getItem(KEY))) hideWelcome();
