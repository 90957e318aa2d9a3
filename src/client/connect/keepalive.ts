/** Silence is counted in ticks of a timer, so that time in which this process was busy or asleep does not count. */
const TICKS = 60;

/**
 * Notices a frozen server, or a connection that died without a word, while calls wait. gRPC's own pings cannot: Spark 4.0
 * drops a client that pings more often than every five minutes, and a connection that never completes is not pinged.
 */
export class Keepalive {
  private waiting = 0;
  private silentTicks = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly silenceMillis: number,
    /** Halfway through the silence, this asks the server something that it answers at once. */
    private readonly probe: () => void,
    private readonly onSilence: () => void,
  ) {}

  /** Held by each call while it waits. */
  watch(): Disposable {
    if (this.waiting++ === 0) {
      this.silentTicks = 0;
      this.timer = setInterval(() => this.tick(), this.silenceMillis / TICKS).unref();
    }
    return {
      [Symbol.dispose]: () => {
        if (--this.waiting === 0) clearInterval(this.timer);
      },
    };
  }

  heard(): void {
    this.silentTicks = 0;
  }

  private tick(): void {
    this.silentTicks = (this.silentTicks + 1) % TICKS;
    if (this.silentTicks === TICKS / 2) this.probe();
    if (this.silentTicks === 0) this.onSilence();
  }
}
