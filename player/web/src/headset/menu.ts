// The controls inside a headset: what they are and where they lie, on a panel of PANEL_SIZE pixels.
import type { Player } from "../player/player";

export const PANEL_SIZE = [1024, 640] as const;
/** The bar of controls is below this row, and the list of films above it. */
export const BAR_TOP = 400;
const FILMS_PER_PAGE = 6;

export interface Control {
  id: string;
  label: string;
  /** Left, top, width and height. */
  area: readonly [number, number, number, number];
  isOn?: boolean;
  /** Of a seek bar: how much of it is filled. */
  share?: number;
  /** `along` is where it was pressed, from 0 at its left to 1. */
  press?: (along: number) => void;
}

export interface MenuHost {
  player: Player;
  films: readonly { title: string; open: () => void }[];
  /** The newest thing that the viewer should know, or "". */
  readonly status: string;
}

export function clockText(seconds: number): string {
  const [hours, minutes, rest] = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(
    Math.floor,
  );
  const padded = (value: number): string => String(value).padStart(2, "0");
  return `${hours > 0 ? `${hours}:${padded(minutes)}` : minutes}:${padded(rest)}`;
}

export class Menu {
  /** Of the list of films, if that is open. */
  page?: number;

  constructor(
    private readonly host: MenuHost,
    private readonly actions: { recentre: () => void; leave: () => void },
  ) {}

  private bar(): Control[] {
    const { player, films, status } = this.host;
    const { transport } = player;
    const buttons = [
      transport && {
        id: "play",
        label: transport.isPaused ? "Play" : "Pause",
        press: () => transport.togglePause(),
      },
      transport && {
        id: "loop",
        label: "Loop",
        isOn: player.loops,
        press: () => (player.loops = !player.loops),
      },
      films.length > 1 && {
        id: "films",
        label: "Films",
        isOn: this.page !== undefined,
        press: () => (this.page = this.page === undefined ? 0 : undefined),
      },
      { id: "recentre", label: "Recentre", press: this.actions.recentre },
      { id: "leave", label: "Leave VR", press: this.actions.leave },
    ].flatMap((button) => (button ? [button] : []));
    const step = 992 / buttons.length;
    const controls: Control[] = buttons.map((button, i) => ({
      ...button,
      area: [24 + i * step, 540, step - 16, 80],
    }));
    controls.push({
      id: "status",
      label: status,
      area: [24, BAR_TOP + 10, transport ? 730 : 976, 50],
    });
    if (!transport) return controls;
    const { seconds, duration } = transport;
    return [
      ...controls,
      {
        id: "clock",
        label: `${clockText(seconds)} / ${clockText(duration)}`,
        area: [760, BAR_TOP + 10, 240, 50],
      },
      {
        id: "seek",
        label: "",
        area: [24, 462, 976, 68],
        share: Math.round((500 * seconds) / duration) / 500,
        press: (along) => transport.seek(along * duration),
      },
    ];
  }

  private list(page: number): Control[] {
    const { films } = this.host;
    const controls = films
      .slice(page * FILMS_PER_PAGE, (page + 1) * FILMS_PER_PAGE)
      .map(({ title, open }, i): Control => ({
        id: `film ${i}`,
        label: title,
        area: [24 + 496 * (i % 2), 24 + 92 * (i >> 1), 480, 80],
        press: () => {
          this.page = undefined;
          open();
        },
      }));
    if (page > 0)
      controls.push({
        id: "earlier",
        label: "Earlier",
        area: [24, 306, 232, 72],
        press: () => (this.page = page - 1),
      });
    if (films.length > (page + 1) * FILMS_PER_PAGE)
      controls.push({
        id: "later",
        label: "More",
        area: [768, 306, 232, 72],
        press: () => (this.page = page + 1),
      });
    return controls;
  }

  controls(): Control[] {
    return [...this.bar(), ...(this.page === undefined ? [] : this.list(this.page))];
  }

  /** Whether the panel is drawn at this point. */
  covers([x, y]: readonly number[]): boolean {
    return (
      x >= 0 &&
      x < PANEL_SIZE[0] &&
      y >= (this.page === undefined ? BAR_TOP : 0) &&
      y < PANEL_SIZE[1]
    );
  }

  controlAt([x, y]: readonly number[]): Control | undefined {
    return this.controls().find(
      ({ area: [left, top, width, height], press }) =>
        press && x >= left && x < left + width && y >= top && y < top + height,
    );
  }
}
