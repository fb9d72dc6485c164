// Passing the pointer, the keys and dropped files on to the viewer, and leaving the rest to the browser.

/** A finger that stays within this many points taps, as in `src/viewer/input/touch.rs`. */
const TAP_RADIUS = 8;
/** The points to scroll for each line of a wheel that counts in lines. */
const LINE_HEIGHT = 40;
/** The bits of the left, middle and right button in an event's `buttons`. */
const BUTTON_BITS = [1, 4, 2];

const isEmbedded = top !== self;

/** @param {Event & Partial<Pick<MouseEvent, "shiftKey" | "ctrlKey" | "metaKey" | "altKey">>} cause @param {Input[]} events */
function input(cause, ...events) {
  const held = { shift: cause.shiftKey, command: cause.ctrlKey || cause.metaKey, alt: cause.altKey };
  send({ kind: "input", events: events.map((event) => ({ ...held, ...event })) });
}

/** @param {HTMLElement} stage */
function followPointers(stage) {
  /** @param {{clientX: number, clientY: number}} event */
  const place = ({ clientX, clientY }) => {
    const corner = stage.getBoundingClientRect();
    return { x: clientX - corner.left, y: clientY - corner.top };
  };
  let [touchStart, pointer, buttons] = [{ x: 0, y: 0 }, { x: 0, y: 0 }, 0];
  stage.onpointerdown = stage.onpointermove = stage.onpointerup = stage.onpointercancel = (event) => {
    const [isPress, here] = [event.type === "pointerdown", place(event)];
    if (isPress) stage.setPointerCapture(event.pointerId);
    if (event.pointerType === "touch") {
      if (isPress) touchStart = here;
      return input(event, { kind: "touch", finger: event.pointerId, text: event.type, ...here });
    }
    // A second button goes down or up within a move, and a cancelled pointer names no place.
    if (event.type !== "pointercancel") pointer = here;
    const changes = BUTTON_BITS.flatMap((bit, button) => {
      return (event.buttons ^ buttons) & bit ? [{ kind: event.buttons & bit ? "press" : "release", button, ...pointer }] : [];
    });
    // A drag that began outside the viewer is not for it.
    const isOurs = isPress || buttons !== 0;
    if (isOurs) buttons = event.buttons;
    input(event, { kind: "move", ...pointer }, ...(isOurs ? changes : []));
  };
  stage.onpointerleave = (event) => event.pointerType !== "touch" && input(event, { kind: "leave" });
  // iOS shows its keyboard only for a field that takes the focus within the tap itself.
  stage.addEventListener("touchend", (event) => {
    const { x, y } = place(event.changedTouches[0]);
    const isTap = Math.hypot(x - touchStart.x, y - touchStart.y) <= TAP_RADIUS;
    const field = view?.fields.find(([left, top, right, bottom]) => left <= x && x <= right && top <= y && y <= bottom);
    if (isTap && field) openKeyboard(field);
    // The click that would follow would take the focus away again.
    if (event.cancelable) event.preventDefault();
  });
  stage.oncontextmenu = (event) => event.preventDefault();
  stage.onwheel = (event) => {
    // A reader who scrolls past an iframe wants to go on down the page around it.
    if (isEmbedded && !event.ctrlKey && !event.metaKey && (view?.isFigure || !document.hasFocus())) return;
    event.preventDefault();
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : LINE_HEIGHT;
    input(event, { kind: "move", ...place(event) }, { kind: "wheel", x: -unit * event.deltaX, y: -unit * event.deltaY });
  };
}

/** The unseen field lies over the viewer's own, so a phone scrolls that above its keyboard. @param {number[]} field */
function openKeyboard([left, top] = [0, 0]) {
  Object.assign(element("#keys").style, { left: `${left}px`, top: `${top}px` });
  element("#keys").focus();
}

/** Gives the focus to the unseen field for as long as the viewer takes typing. @param {View} view */
function followTyping({ isTyping, fields, focus }) {
  const hasKeyboard = document.activeElement === element("#keys");
  if (isTyping && !hasKeyboard && document.hasFocus() && !document.querySelector("dialog")) openKeyboard(fields[focus ?? -1]);
  if (!isTyping && hasKeyboard) element("main").focus({ preventScroll: true });
}

/** Whether a key is for the viewer. The browser keeps its own for reloading, zooming and the clipboard. @param {KeyboardEvent} event */
function isForViewer(event) {
  const isCommand = (event.ctrlKey || event.metaKey) && !event.altKey;
  if (event.key === "Tab" && view && (isEmbedded || view.isFigure)) {
    // Tab goes through the fields, and then on to the page around them.
    const next = view.focus === null ? (event.shiftKey || !view.isFigure ? -1 : 0) : view.focus + (event.shiftKey ? -1 : 1);
    if (view.isTyping && !view.fields[next]) input(event, { kind: "keydown", text: "Enter" }, { kind: "keyup", text: "Enter" });
    view.focus = view.fields[next] ? next : null;
    return view.focus !== null;
  }
  if (view?.isFigure && view.focus === null && handled === sent) return ["Home", "Escape"].includes(event.key);
  return isCommand ? /^([adekopsyz]|Arrow\w+|Backspace)$/i.test(event.key) : !/^F([2-9]|1\d)$/.test(event.key);
}

function followKeys() {
  /** The page's own buttons and dialog take their keys themselves. @param {Event} event */
  const isElsewhere = (event) => event.target instanceof Element && event.target.closest("dialog, button") !== null;
  document.onkeydown = (event) => {
    if (isElsewhere(event) || event.isComposing || event.key === "Unidentified" || !isForViewer(event)) return;
    event.preventDefault();
    const types = [...event.key].length === 1 && (event.altKey || !(event.ctrlKey || event.metaKey));
    input(event, { kind: "keydown", text: event.key }, ...(types ? [{ kind: "text", text: event.key }] : []));
  };
  document.onkeyup = (event) => input(event, { kind: "keyup", text: event.key });
  // A phone's keyboard and an input method send text without keys.
  const field = /** @type {HTMLInputElement} */ (element("#keys"));
  /** @param {Event} event */
  const takeText = (event) => {
    if (event instanceof InputEvent && event.isComposing) return;
    input(event, { kind: "text", text: field.value });
    field.value = "";
  };
  field.oninput = takeText;
  field.addEventListener("compositionend", takeText);
  document.onpaste = (event) => {
    event.preventDefault();
    input(event, { kind: "paste", text: event.clipboardData?.getData("text") });
  };
  document.oncopy = document.oncut = (event) => void (isElsewhere(event) || input(event, { kind: event.type }));
}

function followFiles() {
  /** @param {FileList | null | undefined} files */
  const open = (files) => files?.length && send({ kind: "open", files: [...files] });
  const picker = /** @type {HTMLInputElement} */ (element("#picker"));
  picker.onchange = () => {
    open(picker.files);
    picker.value = "";
  };
  document.ondragover = (event) => event.preventDefault();
  document.ondrop = (event) => {
    event.preventDefault();
    open(event.dataTransfer?.files);
  };
}
