// How the lines of `setup` and `runScript` reach a standard stream.
import { SyncOutput } from "../../sinks/_sync_output.ts";
import type { StandardStream } from "./_host.ts";

export class StandardOutput extends SyncOutput {
  readonly stream: StandardStream;
  onFlush: (() => void) | undefined;

  constructor(stream: StandardStream) {
    super(stream, false);
    this.stream = stream;
  }

  override async flush(): Promise<void> {
    this.onFlush?.();
    await super.flush();
    await this.stream.settle();
  }
}
