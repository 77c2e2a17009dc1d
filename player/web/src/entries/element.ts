// `vdmeta/element`: importing it defines <vd-player>.
import { Application } from "../app/application";

/** The player, with its controls. docs/javascript.md lists its attributes and events. */
export class VdPlayer extends HTMLElement {
  static readonly observedAttributes = [
    "src",
    "metadata",
    "layout",
    "yaw",
    "pitch",
    "fov",
    "filter",
    "screen",
    "loop",
    "muted",
  ];
  private application?: Application;
  private opened: Promise<unknown> = Promise.resolve();
  private wantsOpening = false;

  connectedCallback(): void {
    const root = this.shadowRoot ?? this.attachShadow({ mode: "open" });
    this.application = new Application(
      root,
      (name) => this.getAttribute(name),
      (detail) => this.dispatchEvent(new CustomEvent("notice", { detail })),
    );
    this.open();
  }

  disconnectedCallback(): void {
    this.application?.dispose();
    this.application = undefined;
  }

  attributeChangedCallback(name: string): void {
    if (["src", "metadata", "layout"].includes(name)) this.open();
    else this.application?.take(name);
  }

  /** Attributes that are set together open the film once. */
  private open(): void {
    if (this.wantsOpening) return;
    this.wantsOpening = true;
    this.opened = Promise.resolve().then(async () => {
      this.wantsOpening = false;
      if ((await this.application?.openSrc()) && this.application?.player.transport)
        this.dispatchEvent(new Event("loadedmetadata"));
    });
  }

  get src(): string {
    return this.getAttribute("src") ?? "";
  }

  set src(src: string) {
    this.setAttribute("src", src);
  }

  get paused(): boolean {
    return this.application?.player.transport?.isPaused ?? true;
  }

  /** In seconds. NaN until a film is open. */
  get duration(): number {
    return this.application?.player.transport?.duration ?? NaN;
  }

  get currentTime(): number {
    return this.application?.player.transport?.seconds ?? 0;
  }

  set currentTime(seconds: number) {
    void this.opened.then(() => this.application?.player.transport?.seek(seconds));
  }

  /** It waits for the film to open. */
  async play(): Promise<void> {
    await this.opened;
    this.application?.player.setPaused(false);
  }

  pause(): void {
    this.application?.player.setPaused(true);
  }
}

/** Fills the page with the player, and a list of films. Its settings are those in the page's address. */
export async function playInPage(list = "films.json"): Promise<void> {
  const query = new URLSearchParams(location.search);
  await new Application(document.body, (name) => query.get(name)).startLibrary(list);
}

declare global {
  interface HTMLElementTagNameMap {
    "vd-player": VdPlayer;
  }
}

if (!customElements.get("vd-player")) customElements.define("vd-player", VdPlayer);
