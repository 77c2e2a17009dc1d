// A film on show, whatever the display: the frame that is due, exposed for where the viewer looks.
import type { Metadata } from "../format/payload";
import { Gpu } from "../gl/gpu";
import { GL } from "../gl/webgl";
import type { View } from "../math/linear";
import { Film, type Frame } from "../media/film";
import { type Listener, tellError } from "../media/notices";
import { Transport } from "../media/transport";
import { Sound } from "../media/sound";
import type { MediaLocation } from "../media/source";
import { type Eye, Renderer } from "../render/renderer";
import { type Grade, Grader, type ViewerSettings } from "../view/grade";
import { measuredMetadata } from "../view/live_light";
import type { Screen } from "../view/screen";

/** How often a film without metadata is measured. Adaptation is slower than this. */
const MEASURING_SECONDS = 0.2;

/** Names a film by its address, which may be relative to the page's. */
export function locationOf(src: string | URL, metadata?: string | null): MediaLocation {
  const video = new URL(src, location.href);
  const name = video.pathname.replace(/\/(master\.m3u8|manifest\.mpd)$/, "").replace(/.*\//, "");
  const decoded = new URLSearchParams(
    `name=${name.replaceAll("+", "%2B").replaceAll("&", "%26")}`,
  ).get("name");
  return {
    name: decoded ?? name,
    video,
    sidecar: metadata ? new URL(metadata, location.href) : undefined,
  };
}

export class Player {
  transport?: Transport;
  readonly viewer: ViewerSettings = {};
  loops = false;
  isMuted = false;
  /** What the last picture was drawn with. */
  grade?: Grade;
  private renderer?: Renderer;
  private readonly grader = new Grader();
  private opening?: MediaLocation;
  private isPreparing = false;
  private lastNow = 0;
  private drawn: unknown[] = [];
  /** For a film without metadata. */
  private live: { metadata?: Metadata; seconds?: number; isBusy?: boolean } = {};
  private readonly textureSide: number;
  private readonly disposal = new AbortController();

  constructor(
    readonly gl: WebGL2RenderingContext,
    private readonly listener: Listener,
  ) {
    this.textureSide = gl.getParameter(GL.MAX_TEXTURE_SIZE) as number;
    const onLoss = (event: Event): void => {
      event.preventDefault(); // or the browser would not give it back
      [this.renderer, this.drawn] = [undefined, []];
    };
    gl.canvas.addEventListener("webglcontextlost", onLoss, { signal: this.disposal.signal });
  }

  /** Nothing while the context is lost. */
  get gpu(): Gpu | undefined {
    if (this.gl.isContextLost()) return undefined;
    return (this.renderer ??= new Renderer(new Gpu(this.gl))).gpu;
  }

  /** Whether the viewer is being kept waiting. */
  get isLoading(): boolean {
    return (
      this.opening !== undefined ||
      (this.transport !== undefined && (this.transport.isWaiting || this.isPreparing))
    );
  }

  /** In place of any film before. It starts paused. */
  async open(source: MediaLocation, seconds = 0): Promise<void> {
    this.close();
    this.opening = source;
    const { tell } = this.listener;
    try {
      const film = await Film.open(source, this.listener, this.textureSide);
      const track = film.source.sound;
      const channels = track && (await track.canDecode()) ? await track.getNumberOfChannels() : 0;
      if (this.opening !== source) return film.close();
      if (track && channels === 0)
        tell("This browser cannot decode the sound, so the film plays in silence.");
      this.transport = new Transport(
        film,
        track && channels > 0 ? new Sound(track, channels, tell) : undefined,
        (error) => tellError(tell, error),
      );
      this.transport.seek(seconds);
    } catch (error) {
      if (this.opening === source) throw error;
    } finally {
      if (this.opening === source) this.opening = undefined;
    }
  }

  close(): void {
    this.transport?.close();
    this.transport = this.opening = this.grade = undefined;
    this.live = {};
  }

  dispose(): void {
    this.close();
    this.disposal.abort();
  }

  setPaused(isPaused: boolean): void {
    if (this.transport && this.transport.isPaused !== isPaused) this.transport.togglePause();
  }

  seekBy(seconds: number): void {
    this.transport?.seek(this.transport.seconds + seconds);
  }

  /** The next picture is drawn even if nothing has changed. */
  invalidate(): void {
    this.drawn = [];
  }

  private measure(renderer: Renderer, { seconds, sequence }: Frame): Metadata | undefined {
    const { live } = this;
    const apart = Math.abs(seconds - (live.seconds ?? Infinity));
    if (!live.isBusy && apart >= (this.transport?.isPaused ? 1e-6 : MEASURING_SECONDS)) {
      Object.assign(live, { isBusy: true, seconds });
      void renderer.sampleLight().then(({ codes, columns }) => {
        // After a seek, the eye starts afresh.
        if (apart > 1) this.grader.reset();
        Object.assign(live, {
          isBusy: false,
          metadata: measuredMetadata(sequence, codes, columns),
        });
      });
    }
    return live.metadata;
  }

  /** Moves the film on to `now`, in seconds, and grades it for these views. False if there is nothing to draw. */
  update(now: number, views: View[], screen?: Screen, isLinear?: boolean): boolean {
    const elapsed = Math.max(now - this.lastNow, 0);
    this.lastNow = now;
    const { transport } = this;
    if (!transport) return false;
    transport.loops = this.loops;
    transport.isHeld = this.isPreparing;
    if (transport.advance(now)) this.grader.reset();
    if (transport.sound) transport.sound.isMuted = this.isMuted;
    const { frame } = transport;
    const renderer = this.gpu && this.renderer;
    this.isPreparing = frame !== undefined;
    if (!frame || !renderer || views.length === 0) return false;
    renderer.load(frame.picture, frame.sequence, frame.mapping);
    const metadata = frame.metadata ?? this.measure(renderer, frame);
    if (!metadata) return false;
    this.grade = this.grader.update(metadata, views, elapsed, this.viewer, screen);
    transport.sound?.turn(views[0].rotation);
    // A paused film waits for its shaders. One that is playing must not go black.
    this.isPreparing =
      !renderer.compile(this.grade, isLinear) && (transport.isPaused || transport.isHeld);
    return !this.isPreparing;
  }

  /** After an update that returned true. */
  draw(eye: Eye): void {
    if (this.grade) this.renderer?.draw(eye, this.grade);
  }

  /** Whether these eyes would differ from the last that this was asked about. A still picture spares a battery. */
  hasChanged(eyes: Eye[]): boolean {
    const rounded = (values: readonly number[] = []): string =>
      String(values.map((value) => Math.round(1000 * Math.log2(value + 1e-4))));
    const state = [
      this.transport?.frame?.picture,
      JSON.stringify([eyes, this.viewer]),
      rounded(this.grade?.level),
      rounded(this.grade?.screen?.edgeWidths.flat()),
    ];
    const before = this.drawn;
    this.drawn = state;
    return state.some((part, i) => part !== before[i]);
  }
}
