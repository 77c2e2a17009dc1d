// The bar of controls, and their keys.
import { clockText } from "../headset/menu";
import { tellError } from "../media/notices";
import type { Player } from "../player/player";
import { Stereo } from "../vdmeta/v1/metadata_pb";
import { type Page, setText } from "./page";

const LINGER_SECONDS = 3;

export class Controls {
  hasHeadset = false;
  hasLibrary = false;
  isInCardboard = false;
  private idleSeconds = 0;

  /** `keys` is where the viewer's keys arrive. */
  constructor(
    private readonly page: Page,
    private readonly player: Player,
    keys: GlobalEventHandlers,
    signal: AbortSignal,
  ) {
    page.play.onclick = () => player.transport?.togglePause();
    page.position.oninput = () => player.transport?.seek(page.position.valueAsNumber);
    page.mute.onclick = () => (player.isMuted = !player.isMuted);
    page.loop.onclick = () => (player.loops = !player.loops);
    page.tone.onchange = () => {
      // A value is a mode, perhaps with an intent after it.
      const numbers = page.tone.value.match(/\d/g)?.map(Number) ?? [];
      Object.assign(player.viewer, { toneMode: numbers.at(0), intent: numbers.at(1) });
    };
    page.fullScreen.onclick = () => this.fillScreen(!document.fullscreenElement);
    page.browse.onclick = () => (page.library.hidden = !page.library.hidden);
    for (const type of ["pointerdown", "pointermove", "keydown"] as const)
      keys.addEventListener(type, () => (this.idleSeconds = 0), { signal });
    keys.addEventListener("keydown", (event) => this.takeKey(event), { signal });
    keys.addEventListener(
      "keyup",
      ({ key }) => key === "u" && (player.viewer.isUnaltered = false),
      { signal },
    );
  }

  fillScreen(fills: boolean): void {
    const { page } = this;
    if (!document.fullscreenEnabled || fills === Boolean(document.fullscreenElement)) return;
    (fills ? page.root.requestFullscreen() : document.exitFullscreen()).catch((error) =>
      tellError((text) => page.tell(text), error),
    );
  }

  private takeKey(event: KeyboardEvent): void {
    const { page, player } = this;
    const { key, target } = event;
    const isWidgetsOwn =
      target instanceof HTMLSelectElement ||
      (key === " " && (target instanceof HTMLButtonElement || target === page.picker));
    if (event.ctrlKey || event.metaKey || isWidgetsOwn) return;
    const actions: Record<string, (() => void) | undefined> = {
      " ": () => page.play.click(),
      "[": () => player.seekBy(-5),
      "]": () => player.seekBy(5),
      Home: () => player.transport?.seek(0),
      m: () => page.mute.click(),
      l: () => page.loop.click(),
      f: () => page.fullScreen.click(),
      u: () => (player.viewer.isUnaltered = true),
      ...(target === page.position && {
        ArrowLeft: () => player.seekBy(-5),
        ArrowRight: () => player.seekBy(5),
      }),
    };
    if (actions[key]) event.preventDefault();
    actions[key]?.();
  }

  /** A control that could do nothing is not shown. */
  private showWhatWorks(): void {
    const { page, player } = this;
    const { transport } = player;
    const shown = new Map<HTMLElement, unknown>([
      ...[page.position, page.play, page.clock, page.loop, page.tone, page.cardboard].map(
        (element) => [element, transport] as const,
      ),
      [page.mute, transport?.sound],
      [
        page.screen,
        transport?.frame && transport.frame.sequence.stereo !== Stereo.MONO && !this.isInCardboard,
      ],
      [page.fullScreen, document.fullscreenEnabled],
      [page.browse, this.hasLibrary && (transport ?? page.library.hidden)],
      [page.headset, this.hasHeadset],
    ]);
    for (const [element, works] of shown)
      if (element.hidden === Boolean(works)) element.hidden = !works;
    for (const [button, isOn] of [
      [page.mute, player.isMuted],
      [page.loop, player.loops],
      [page.cardboard, this.isInCardboard],
    ] as const) {
      if (button.getAttribute("aria-pressed") !== String(isOn))
        button.setAttribute("aria-pressed", String(isOn));
    }
  }

  update(elapsed: number): void {
    const { page, player } = this;
    const { transport } = player;
    this.idleSeconds += elapsed;
    page.controls.classList.toggle(
      "idle",
      (transport?.isPaused === false || this.isInCardboard) && this.idleSeconds > LINGER_SECONDS,
    );
    this.showWhatWorks();
    if (!transport) return;
    setText(page.play, transport.isPaused ? "Play" : "Pause");
    setText(page.clock, `${clockText(transport.seconds)} / ${clockText(transport.duration)}`);
    page.position.max = String(transport.duration);
    page.position.valueAsNumber = transport.seconds;
  }
}
