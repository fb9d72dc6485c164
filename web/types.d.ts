// What passes between the page, the worker and the WebAssembly module.

/** As `src/viewer/page/input.rs` reads it. */
interface Input {
  kind: string;
  x?: number;
  y?: number;
  button?: number;
  text?: string;
  shift?: boolean;
  command?: boolean;
  alt?: boolean;
}

/** Of the canvas in pixels, and the pixels to a point. */
interface Size {
  width: number;
  height: number;
  scale: number;
}

type ToWorker =
  | { kind: "start"; module: ArrayBuffer; canvas: OffscreenCanvas; size: Size; site: string; link: string; kept: string | undefined }
  | { kind: "report"; module: ArrayBuffer }
  | { kind: "input"; events: Input[] }
  | { kind: "resize"; size: Size }
  | { kind: "open"; files: File[] };

interface ToPage {
  kind: string;
  text: string;
  bytes?: Uint8Array<ArrayBuffer>;
}

interface Viewer {
  open(names: string[], sizes: Uint32Array, bytes: Uint8Array): void;
  frame(input: string): Promise<number>;
}

declare const wasm_bindgen: {
  (options: { module_or_path: ArrayBuffer }): Promise<unknown>;
  report(): Promise<string>;
  Viewer: { start(canvas: OffscreenCanvas, site: string, link: string, kept: string | undefined): Promise<Viewer> };
};
