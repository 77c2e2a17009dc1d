// Decodes a few frames ahead, and says which is due. No call waits for the decoder.
import { clamp } from "../math/linear";
import { DecodeError } from "./decoder";
import type { Film, Frame } from "./film";
import type { Sound } from "./sound";

const MOST_QUEUED = 3;
/** The clock waits for a decoder or a network that is further behind than this. */
const MOST_LAG_SECONDS = 0.3;
/** The film steps down after this much time of stalls and dropped frames, less what smooth play makes up. */
const [MOST_TROUBLE_SECONDS, TROUBLE_FORGIVEN] = [1.5, 0.3];
/** A display that is quicker than this drops frames only because the film has more than it can show. */
const SLOW_DISPLAY_SECONDS = 1 / 24;

/** One run of the decoder, from a seek. */
class Run {
  readonly queue: Frame[] = [];
  readonly stop = new AbortController();
  hasShown = false;
  wake?: () => void;

  /** `keepsExposure` is for a run that goes on from the one before, in another rendition. */
  constructor(
    public hasEnded: boolean,
    readonly keepsExposure = false,
  ) {}
}

export class Transport {
  seconds = 0;
  isPaused = true;
  loops = false;
  /** The clock waits, for a display that is not ready. */
  isHeld = false;
  /** For a seek, the network or the decoder. */
  isWaiting = true;
  /** The frame on show. */
  frame?: Frame;
  private run = new Run(true);
  private wanted?: number;
  private lastNow?: number;
  private troubleSeconds = 0;

  constructor(
    readonly film: Film,
    readonly sound: Sound | undefined,
    private readonly fail: (error: unknown) => void,
  ) {}

  get duration(): number {
    return this.film.source.duration;
  }

  get hasEnded(): boolean {
    return this.run.hasEnded && this.run.queue.length === 0 && this.seconds >= this.duration;
  }

  togglePause(): void {
    if (this.hasEnded) this.seek(0);
    this.isPaused = !this.isPaused;
    this.sound?.wake();
    this.sound?.stop();
  }

  /** While one seek is being decoded, only the newest of those that follow it is kept. */
  seek(seconds: number): void {
    this.wanted = this.seconds = clamp(seconds, 0, Math.max(this.duration - 1e-3, 0));
    this.sound?.stop();
    if (this.run.hasShown || this.run.hasEnded || this.film.source.isStarved) this.restart(false);
  }

  private endRun(): void {
    for (const { picture } of this.run.queue.splice(0)) this.film.pool.release(picture);
    this.run.stop.abort();
    this.run.wake?.();
  }

  private restart(keepsExposure: boolean): void {
    this.endRun();
    this.wanted = undefined;
    this.troubleSeconds = 0;
    const run = (this.run = new Run(false, keepsExposure));
    this.decode(run, this.seconds)
      .catch((error) => {
        if (run.stop.signal.aborted) return;
        if (error instanceof DecodeError && this.film.source.giveUp())
          return this.restart(run.hasShown || keepsExposure);
        run.stop.abort();
        this.isPaused = true;
        this.fail(error);
      })
      .finally(() => (run.hasEnded = true));
  }

  private async decode(run: Run, from: number): Promise<void> {
    const { signal } = run.stop;
    for await (const frame of this.film.frames(from, signal)) {
      if (signal.aborted) return this.film.pool.release(frame.picture);
      run.queue.push(frame);
      while (!signal.aborted && run.queue.length >= MOST_QUEUED)
        await new Promise<void>((wake) => (run.wake = wake));
    }
  }

  private moveClock(elapsed: number): void {
    const { run, duration } = this;
    const lag = this.seconds - (run.queue.at(-1) ?? this.frame ?? this).seconds;
    this.isWaiting =
      !run.hasEnded &&
      (!run.hasShown || (!this.isPaused && lag > MOST_LAG_SECONDS && run.queue.length === 0));
    if (this.isPaused || this.isWaiting || this.isHeld) return this.sound?.stop();
    const { start } = this.film.source;
    const heard = this.sound?.follow(start + this.seconds);
    this.seconds = clamp(
      heard === undefined ? this.seconds + elapsed : heard - start,
      this.seconds,
      duration,
    );
  }

  /** `now` is any steady clock, in seconds. Returns whether adaptation must start afresh. */
  advance(now: number): boolean {
    const { run } = this;
    const { source } = this.film;
    const elapsed = clamp(now - (this.lastNow ?? now), 0, MOST_LAG_SECONDS);
    this.lastNow = now;
    this.moveClock(elapsed);
    const wasShowing = run.hasShown;
    let [isCut, taken] = [false, 0];
    for (
      ;
      run.queue.length > 0 && (!run.hasShown || run.queue[0].seconds <= this.seconds);
      ++taken
    ) {
      if (this.frame) this.film.pool.release(this.frame.picture);
      this.frame = run.queue.shift()!;
      isCut ||= this.frame.isCut || (!run.hasShown && !run.keepsExposure);
      run.hasShown = true;
      run.wake?.();
    }
    if (wasShowing && !this.isPaused && !source.isStarved) {
      const isInTrouble = this.isWaiting || (taken > 1 && elapsed > SLOW_DISPLAY_SECONDS);
      this.troubleSeconds = Math.max(
        this.troubleSeconds + elapsed * (isInTrouble ? 1 : -TROUBLE_FORGIVEN),
        0,
      );
    }
    if (this.wanted !== undefined && (run.hasShown || run.hasEnded)) this.restart(false);
    else if (this.troubleSeconds > MOST_TROUBLE_SECONDS && source.stepDown()) this.restart(true);
    if (this.hasEnded && this.loops && !this.isPaused) this.seek(0);
    if (this.hasEnded) this.isPaused = true;
    return isCut;
  }

  close(): void {
    this.endRun();
    if (this.frame) this.film.pool.release(this.frame.picture);
    this.sound?.close();
    this.film.close();
  }
}
