// The whole player, with its controls, in a page or in an element of one.
import { Cardboard, USUAL_LENS } from "../headset/cardboard";
import { runImmersive } from "../headset/immersive";
import type { MenuHost } from "../headset/menu";
import { clamp } from "../math/linear";
import { tellError } from "../media/notices";
import type { MediaLocation } from "../media/source";
import { Player, locationOf } from "../player/player";
import { Controls } from "./controls";
import { bothEyes, fitCanvas, oneEye } from "./flat_view";
import { type Choice, acceptFiles, listFilms } from "./library";
import { Page, setText } from "./page";
import { Steering } from "./steering";

/** By their names in a page's address, which are those of the element's attributes. */
export type Settings = (name: string) => string | null;

export class Application implements MenuHost {
  readonly player: Player;
  readonly steering: Steering;
  films: Choice[] = [];
  private readonly page: Page;
  private readonly controls: Controls;
  private readonly disposal = new AbortController();
  private cardboard?: Cardboard;
  private isImmersed = false;
  private isOffline = false;
  private lastNow = 0;

  /** In the page's body, it takes all of the page's keys. */
  constructor(
    parent: HTMLElement | ShadowRoot,
    private readonly settings: Settings,
    private readonly onNotice?: (text: string) => void,
  ) {
    const page = (this.page = new Page(parent));
    const gl = page.canvas.getContext("webgl2", { alpha: false, antialias: false, depth: false });
    if (!gl) {
      page.controls.hidden = true;
      this.tell("This browser has no WebGL 2, which the player needs.");
      throw new Error("There is no WebGL 2.");
    }
    const { signal } = this.disposal;
    const keys = parent === document.body ? window : page.root;
    this.player = new Player(gl, {
      tell: this.tell,
      setOffline: (isOffline) => (this.isOffline = isOffline),
    });
    this.controls = new Controls(page, this.player, keys, signal);
    this.steering = new Steering(page.canvas, keys, signal);
    page.controls.addEventListener("click", () => this.steering.askForMotion());
    page.cardboard.onclick = () => this.useCardboard(!this.cardboard);
    // A Cardboard's one button touches the screen.
    page.canvas.onclick = () => this.cardboard?.headset.select();
    page.headset.onclick = () => this.immerse();
    document.addEventListener(
      "visibilitychange",
      () => document.hidden && !this.isImmersed && this.player.setPaused(true),
      { signal },
    );
    navigator.xr?.isSessionSupported("immersive-vr").then(
      (has) => (this.controls.hasHeadset = has),
      () => undefined,
    );
    for (const name of ["yaw", "pitch", "fov", "filter", "screen", "loop", "muted"])
      this.take(name);
    this.controls.update(0);
    const step = (now: number): void => {
      if (signal.aborted) return;
      requestAnimationFrame(step);
      this.step(now / 1000);
    };
    requestAnimationFrame(step);
  }

  private readonly tell = (text: string, command?: string): void => {
    if (!this.page.told.has(text)) this.onNotice?.(text);
    this.page.tell(text, command);
  };

  get status(): string {
    if (this.player.isLoading)
      return this.isOffline ? "The connection is lost. Trying again…" : "Loading…";
    return [...this.page.told].at(-1) ?? this.page.title.textContent;
  }

  private number(name: string, otherwise: number, low: number, high: number): number {
    const value = parseFloat(this.settings(name) ?? "");
    return Number.isFinite(value) ? clamp(value, low, high) : otherwise;
  }

  /** Acts on the present value of a setting. */
  take(name: string): void {
    const { player, steering, page } = this;
    const value = this.settings(name);
    if (name === "yaw") steering.yaw = this.number(name, 0, -360, 360);
    if (name === "pitch") steering.pitch = this.number(name, 0, -90, 90);
    if (name === "fov") steering.fov = this.number(name, 100, 5, 150);
    if (name === "filter") player.viewer.isCubic = value === null ? undefined : value !== "linear";
    if (name === "screen") page.screen.value = value ?? "";
    if (name === "loop") player.loops = value !== null;
    if (name === "muted") player.isMuted = value !== null;
  }

  /** Opens the film that `src` names. False if there is none. */
  async openSrc(): Promise<boolean> {
    const src = this.settings("src");
    if (!src) {
      this.player.close();
      return false;
    }
    const source = {
      ...locationOf(src, this.settings("metadata")),
      layout: this.settings("layout") ?? undefined,
    };
    await this.open(source, source.name, this.number("t", 0, 0, 1e9));
    return true;
  }

  private async open(source: MediaLocation, title: string, seconds = 0): Promise<void> {
    const { page, player } = this;
    page.clearNotices();
    page.library.hidden = true;
    page.title.textContent = title;
    if (page.root.parentNode === document.body) document.title = `${title} - vdplay`;
    // Inside a headset, choosing a film is asking to see it.
    const plays =
      this.settings("autoplay") !== null || this.isImmersed || this.cardboard !== undefined;
    await player.open(source, seconds).then(
      () => plays && player.setPaused(false),
      (error) => tellError(this.tell, error),
    );
  }

  /** Offers the films that a list names, and the viewer's own. */
  async startLibrary(list: string): Promise<void> {
    const open = (source: MediaLocation, title: string): void => void this.open(source, title);
    this.controls.hasLibrary = true;
    acceptFiles(this.page, open);
    const hasSrc = Boolean(this.settings("src"));
    if (hasSrc) void this.openSrc().catch((error) => tellError(this.tell, error));
    this.films = await listFilms(this.page, list, open);
    if (hasSrc) return;
    if (this.films.length === 1) this.films[0].open();
    else this.page.library.hidden = false;
  }

  private useCardboard(isUsed: boolean): void {
    const given = this.settings("lens")?.split(",").map(Number);
    const lens = given?.length === 2 && given.every((k) => k >= 0 && k <= 2) ? given : USUAL_LENS;
    this.cardboard = isUsed ? new Cardboard(this, lens, () => this.useCardboard(false)) : undefined;
    this.controls.isInCardboard = isUsed;
    this.controls.fillScreen(isUsed);
    this.player.invalidate();
  }

  private immerse(): void {
    this.isImmersed = true;
    this.player.transport?.sound?.wake();
    runImmersive(this)
      .catch((error) => tellError(this.tell, error))
      .finally(() => {
        this.isImmersed = false;
        this.player.invalidate();
      });
  }

  private draw(now: number): void {
    const { player, steering } = this;
    const { canvas, screen: choice } = this.page;
    fitCanvas(canvas);
    if (this.cardboard) return this.cardboard.draw(now, canvas, steering.rotation);
    const { eyes, screen } = choice.value
      ? bothEyes(canvas, steering, choice.value === "side-by-side")
      : { eyes: [oneEye(canvas, steering)], screen: undefined };
    if (
      player.update(
        now,
        eyes.map(({ view }) => view),
        screen,
      ) &&
      player.hasChanged(eyes)
    )
      for (const eye of eyes) player.draw(eye);
  }

  private step(now: number): void {
    const { page, player } = this;
    const elapsed = Math.min(now - this.lastNow, 0.1);
    this.lastNow = now;
    this.steering.advance(elapsed);
    try {
      if (!this.isImmersed) this.draw(now);
    } catch (error) {
      // A context that is lost in the middle of a picture is not the film's fault.
      if (!player.gl.isContextLost()) {
        tellError(this.tell, error);
        player.close();
      }
    }
    this.controls.update(elapsed);
    if (page.loading.hidden === player.isLoading) page.loading.hidden = !player.isLoading;
    if (player.isLoading) setText(page.loading, this.status);
    const frame = player.transport?.frame;
    // These two say what is on the canvas.
    if (frame && player.isLoading) return;
    page.canvas.dataset.contentTime =
      (frame?.metadata?.record.time ?? frame?.seconds)?.toFixed(4) ?? "";
    page.canvas.dataset.rendition = frame?.rendition ?? "";
  }

  dispose(): void {
    this.disposal.abort();
    this.player.dispose();
    this.player.gl.getExtension("WEBGL_lose_context")?.loseContext();
    this.page.root.remove();
  }
}
