export interface Listener {
  /** Returning `false`, and nothing else, cancels the work. */
  progress?(stage: string, fraction: number): unknown;
  note?(text: string): unknown;
}

export default function init(source?: unknown): Promise<unknown>;
export function initSync(source: { module: BufferSource | WebAssembly.Module }): unknown;

/** Answers with text, on this thread. The request has a `command` beside its options. */
export function run(request: object | string, listener?: Listener | Listener["progress"]): string;
