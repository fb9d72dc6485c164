// What passes between the page, the worker and the WebAssembly module.

/** An event, as `src/viewer/platform/page/input.rs` reads it. */
interface Input {
  kind: string;
  x?: number;
  y?: number;
  button?: number;
  finger?: number;
  text?: string;
  shift?: boolean;
  command?: boolean;
  alt?: boolean;
}

/** The size of the canvas in pixels, and the pixels to a point. */
interface Size {
  width: number;
  height: number;
  scale: number;
}

/** The state of the viewer after a frame. */
interface View {
  /** The milliseconds until the next frame is due, unless the viewer is at rest. */
  delay: number | null;
  title: string;
  cursor: string;
  isTyping: boolean;
  /** The left, top, right and bottom of each field that takes typing, in the order of Tab. */
  fields: number[][];
  /** The index of the field that has the focus. */
  focus: number | null;
  isFigure: boolean;
  hasClosedHint: boolean;
}

type Bytes = Uint8Array<ArrayBuffer>;

/** The parts of the copy that outlasts a reload, as `src/viewer/files/tab_copy.rs` describes them. */
interface Parts {
  file: Bytes;
  edits: Bytes;
  workspace: Bytes;
}

interface Start {
  kind: "start";
  module: ArrayBuffer;
  canvas: OffscreenCanvas | undefined;
  size: Size;
  site: string;
  link: string;
  /** Whether the link is part of a saved page, and did not come in the address. */
  isOwnLink: boolean;
  kept: Parts | undefined;
  hasClosedHint: boolean;
}

type ToWorker =
  | Start
  | { kind: "report"; module: ArrayBuffer }
  | { kind: "input"; events: Input[] }
  | { kind: "resize"; size: Size }
  | { kind: "copied"; isCopied: boolean }
  | { kind: "open"; files: File[] };

/** The arguments of each kind of message that the worker sends. */
interface ToPage {
  busy: [];
  progress: [fraction: number];
  /** `handled` counts the page's messages that the frame has taken account of. */
  drawn: [view: View, handled: number];
  pixels: [pixels: Uint8ClampedArray<ArrayBuffer>, width: number];
  keep: [parts: Partial<Parts>, hasUnsavedWork: boolean];
  download: [name: string, bytes: Bytes];
  pick: [];
  page: [json: string];
  copy: [text: string];
  notice: [text: string];
  software: [cause: string];
  failed: [cause: string];
  report: [text: string];
}

interface Viewer {
  open_link(fragment: string, isOwn: boolean): void;
  resume(file: Uint8Array, edits: Uint8Array, workspace: Uint8Array): void;
  open(names: string[], sizes: Uint32Array, bytes: Uint8Array): void;
  confirm_copy(isCopied: boolean): void;
  frame(input: string): Promise<string>;
}

declare const wasm_bindgen: {
  (options: { module_or_path: ArrayBuffer }): Promise<unknown>;
  report(): Promise<string>;
  Viewer: { start(canvas: OffscreenCanvas | undefined, site: string, hasClosedHint: boolean): Promise<Viewer> };
};
