// The film and its menu for two eyes, in WebXR or in a Cardboard. The menu stays in the room, and the
// film turns about it when it is recentred.
import { GL } from "../gl/webgl";
import {
  type Mat3,
  type Vec3,
  anglesOf,
  apply,
  clamp,
  dot,
  forwardOf,
  gazeOf,
  plus,
  rotationOf,
  scaled,
  sum,
  times,
  transposed,
  triple,
} from "../math/linear";
import type { Eye } from "../render/renderer";
import { BAR_TOP, Menu, type MenuHost, PANEL_SIZE } from "./menu";
import { MenuPainter, type Quad } from "./menu_painter";

const [DISTANCE_METRES, METRES_PER_PIXEL] = [1.4, 0.0011];
/** The middle of the bar, which is the point that the menu is placed by. */
const ANCHOR = [PANEL_SIZE[0] / 2, (BAR_TOP + PANEL_SIZE[1]) / 2];
const BELOW_GAZE_DEGREES = 18;
const LINGER_SECONDS = 5;
/** Looking down this far, for this long, calls up the menu. */
const [SUMMON_DEGREES, SUMMON_SECONDS] = [55, 0.7];
/** A viewer with nothing to press chooses by looking at a control for this long. */
const DWELL_SECONDS = 1.5;

export interface Ray {
  origin: Vec3;
  direction: Vec3;
}

export class HeadsetView {
  private readonly menu: Menu;
  private painter?: MenuPainter;
  /** Where the menu's anchor is, and how it faces, while it is shown. */
  private place?: { centre: Vec3; rotation: Mat3 };
  private gaze: Ray = { origin: [0, 0, 0], direction: [0, 0, 1] };
  private yawOffset = 0;
  private hasButton = false;
  private lastNow?: number;
  private idleSeconds = 0;
  private downSeconds = 0;
  private dwell = { key: "", seconds: 0 };

  constructor(
    private readonly host: MenuHost,
    leave: () => void,
  ) {
    const recentre = (): void => {
      this.yawOffset = -anglesOf(this.gaze.direction).yaw;
      this.place = undefined;
    };
    this.menu = new Menu(host, { recentre, leave });
  }

  /** Shows the menu, a little below where the viewer looks, unless it is in sight already. */
  summon(below = BELOW_GAZE_DEGREES): void {
    this.idleSeconds = 0;
    if (this.place && dot(forwardOf(this.place.rotation), this.gaze.direction) > 0.7) return;
    const { yaw, pitch } = anglesOf(this.gaze.direction);
    const rotation = rotationOf(yaw, clamp(pitch - below, -70, 60));
    this.place = { centre: plus(this.gaze.origin, forwardOf(rotation), DISTANCE_METRES), rotation };
  }

  /** Where a ray meets the menu, in its pixels. */
  private hit({ origin, direction }: Ray): number[] | undefined {
    if (!this.place) return undefined;
    const toPanel = transposed(this.place.rotation);
    const [from, along] = [plus(origin, this.place.centre, -1), direction].map((vector) =>
      apply(toPanel, vector),
    );
    const [x, y] = plus(from, along, -from[2] / along[2]);
    const point = [ANCHOR[0] + x / METRES_PER_PIXEL, ANCHOR[1] - y / METRES_PER_PIXEL];
    return along[2] > 0 && this.menu.covers(point) ? point : undefined;
  }

  private press(point: number[]): void {
    const control = this.menu.controlAt(point);
    control?.press?.((point[0] - control.area[0]) / control.area[2]);
    this.idleSeconds = 0;
  }

  /** A trigger, a pinch or a tap. Away from the menu, it pauses or plays. */
  select(ray = this.gaze): void {
    this.hasButton = true;
    const point = this.hit(ray);
    if (point) return this.press(point);
    const { transport } = this.host.player;
    transport?.togglePause();
    this.place = undefined;
    if (transport?.isPaused ?? true) this.summon();
  }

  /** Returns how much of its time a look at one control has had. */
  private followGaze(point: number[] | undefined, elapsed: number): number {
    const control = point && this.menu.controlAt(point);
    // Each stretch of the seek bar counts as a control.
    const key =
      point && control
        ? control.id + (control.share === undefined ? "" : Math.round(point[0] / 100))
        : "";
    const before = key === this.dwell.key ? this.dwell.seconds : 0;
    this.dwell = { key, seconds: key === "" ? 0 : before + elapsed };
    if (point && before < DWELL_SECONDS && this.dwell.seconds >= DWELL_SECONDS) this.press(point);
    return this.dwell.seconds < DWELL_SECONDS ? this.dwell.seconds / DWELL_SECONDS : 0;
  }

  private followHead(eyes: Eye[], isPointedAt: boolean, elapsed: number): void {
    const views = eyes.map(({ view }) => view);
    this.gaze = {
      origin: triple((i) => sum(views.map(({ position }) => position?.[i] ?? 0)) / views.length),
      direction: gazeOf(views),
    };
    this.downSeconds =
      anglesOf(this.gaze.direction).pitch < -SUMMON_DEGREES && !this.place
        ? this.downSeconds + elapsed
        : 0;
    if (this.downSeconds > SUMMON_SECONDS) this.summon(-BELOW_GAZE_DEGREES / 2);
    const { player } = this.host;
    // With no picture, the menu is all that says what is going on.
    if (!player.transport?.frame) this.summon();
    this.idleSeconds = isPointedAt ? 0 : this.idleSeconds + elapsed;
    if (this.idleSeconds > LINGER_SECONDS) this.place = this.menu.page = undefined;
  }

  private quadAt([x, y]: readonly number[], [width, height]: readonly number[]): Quad {
    const { centre, rotation } = this.place!;
    const inRoom = (across: number, down: number): Vec3 =>
      scaled(apply(rotation, [across, -down, 0]), METRES_PER_PIXEL);
    // A picture's first row is its top.
    return {
      centre: plus(centre, inRoom(x - ANCHOR[0], y - ANCHOR[1])),
      right: inRoom(width / 2, 0),
      up: inRoom(0, height / 2),
    };
  }

  /** `eyes` and `pointers` are in the room. Without pointers, the head points. */
  draw(now: number, eyes: Eye[], pointers: Ray[]): void {
    const { player } = this.host;
    const { gpu } = player;
    if (!gpu || eyes.length === 0) return;
    const elapsed = Math.min(now - (this.lastNow ?? now), 0.25);
    this.lastNow = now;
    const points = (pointers.length > 0 ? pointers : [this.gaze]).flatMap((ray) =>
      [this.hit(ray) ?? []].filter(({ length }) => length > 0),
    );
    const dwelt =
      pointers.length === 0 && !this.hasButton ? this.followGaze(points.at(0), elapsed) : 0;
    this.followHead(eyes, points.length > 0, elapsed);

    const turn = rotationOf(this.yawOffset, 0);
    const inFilm = eyes.map((eye) => ({
      ...eye,
      view: {
        ...eye.view,
        rotation: times(turn, eye.view.rotation),
        position: apply(turn, eye.view.position ?? [0, 0, 0]),
      },
    }));
    if (
      player.update(
        now,
        inFilm.map(({ view }) => view),
      )
    ) {
      for (const eye of inFilm) player.draw(eye);
    } else {
      for (const { target } of eyes) {
        gpu.gl.bindFramebuffer(GL.FRAMEBUFFER, target.framebuffer);
        gpu.gl.clearBufferfv(GL.COLOR, 0, [0, 0, 0, 1]);
      }
    }
    if (this.painter?.gpu !== gpu) this.painter = new MenuPainter(gpu);
    if (!this.place) return;
    this.painter.update(
      this.menu.controls(),
      this.menu.page !== undefined,
      points.map((point) => this.menu.controlAt(point)?.id).find(Boolean),
    );
    for (const eye of eyes) {
      this.painter.draw(eye, this.quadAt([PANEL_SIZE[0] / 2, PANEL_SIZE[1] / 2], PANEL_SIZE));
      for (const point of points)
        this.painter.draw(eye, this.quadAt(point, [28, 28]), 0.65 * (1 - dwelt));
    }
  }
}
