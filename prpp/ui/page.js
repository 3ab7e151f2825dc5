// What Streamlit does not do for the page: keep the focus, keep what is typed, and wake a tab.

const TYPED = "prpp-typed";
const FIELDS = ':is(input[type="text"], input[type="number"]):not([role="combobox"])';
const CONTROLS = "button, input, summary, a[href]";
const PARTS = '[role="dialog"], .st-key-header, .st-key-panel, .st-key-stage';

export default function ({ setTriggerValue }) {
  window.prppWake = () => setTriggerValue("woken", Date.now());
  if (window.prppPage) return;
  window.prppPage = true;
  const afterEachChange = [keepFocus(), keepTyped()];
  new MutationObserver(() => afterEachChange.forEach((look) => look())).observe(document.body, {
    childList: true,
    subtree: true,
    attributeFilter: ["data-test-script-state", "disabled"],
  });
  // Another tab may have changed the work meanwhile.
  document.addEventListener("visibilitychange", () => document.hidden || window.prppWake());
  document.addEventListener("click", ({ target }) => {
    if (target.closest(".prpp-skip")) document.querySelector(".prpp-editor .search input")?.focus();
  });
}

const isAtRest = () => document.querySelector('[data-test-script-state="notRunning"]');
const isUsable = (control) => !control.disabled && control.tabIndex >= 0 && control.offsetParent;

// A pressed button is often drawn anew, disabled or gone. The focus then goes to the control with
// the same words, or else to the one that has taken its place, and not back to the page's start.
function keepFocus() {
  let last = null;
  document.addEventListener("pointerdown", () => (last = null), true);
  document.addEventListener(
    "keydown",
    ({ key, target }) => {
      const part = target.closest?.(PARTS);
      if (key === "Tab" || !part) last = null;
      else if (key === "Enter" || key === " ") {
        const place = [...part.querySelectorAll(CONTROLS)].filter(isUsable).indexOf(target);
        last = { target, part, place, words: target.textContent };
      }
    },
    true,
  );
  return () => {
    const focused = document.activeElement;
    if (!last || !isAtRest() || (focused !== document.body && !focused.disabled)) return;
    const part = last.part.isConnected ? last.part : document.querySelector(".st-key-panel");
    const controls = [...part.querySelectorAll(CONTROLS)].filter(isUsable);
    const same = controls.find(
      (control) => control === last.target || (last.words && control.textContent === last.words),
    );
    const stop = last.target.disabled && document.querySelector(".st-key-stop button");
    const next = controls[Math.min(Math.max(last.place, 0), controls.length - 1)];
    (same || stop || next)?.focus();
  };
}

// The server hears of a form's fields only when it is saved, and of other fields when they are
// left. Until then the tab keeps them, and types them in again after a reload.
function keepTyped() {
  const nameOf = (field) => `${location.search} ${field.getAttribute("aria-label")}`;
  const waiting = JSON.parse(sessionStorage.getItem(TYPED) ?? "{}");
  const typed = new Map();
  document.addEventListener("input", ({ target }) => {
    if (target.matches(FIELDS) && !target.closest(".prpp-editor"))
      typed.set(target, target.value);
  });
  addEventListener("pagehide", () => {
    const unsent = [...typed].filter(
      ([field, text]) =>
        field.isConnected &&
        field.value === text &&
        (field === document.activeElement || field.closest('[data-testid="stForm"]')),
    );
    const entries = unsent.map(([field, text]) => [nameOf(field), text]);
    sessionStorage.setItem(TYPED, JSON.stringify(Object.fromEntries(entries)));
  });
  return () => {
    if (!Object.keys(waiting).length || !isAtRest()) return;
    const scope = document.querySelector('[role="dialog"]') ?? document;
    for (const field of scope.querySelectorAll(FIELDS)) {
      const text = waiting[nameOf(field)];
      if (text === undefined) continue;
      delete waiting[nameOf(field)];
      field.focus();
      // React watches the element's own setter, so only the prototype's counts as typing.
      Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(field, text);
      field.dispatchEvent(new Event("input", { bubbles: true }));
      return; // The next field follows once this one has been drawn.
    }
  };
}
