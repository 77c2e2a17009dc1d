// `vdmeta/three`: a film on a sphere about the camera of a three.js scene.
import {
  type Camera,
  Matrix4,
  Mesh,
  MeshBasicMaterial,
  PlaneGeometry,
  type Scene,
  type WebGLRenderer,
} from "three";
import { withOwnState } from "../gl/shared_state";
import { GL } from "../gl/webgl";
import { type View, viewFromMatrices } from "../math/linear";
import { tellError } from "../media/notices";
import { Player, locationOf } from "../player/player";
import type { ViewerSettings } from "../view/grade";

export interface PanoramaOptions {
  /** A sidecar's address. */
  metadata?: string;
  loop?: boolean;
  muted?: boolean;
  /** Takes what the viewer should be told. Without it, that goes to the console. */
  onNotice?: (text: string) => void;
}

/** It is drawn first and at infinity, exposed for where the camera looks. Turning it turns the film. */
export class PanoramaSphere extends Mesh {
  /** Settles when the film is open. It starts paused. */
  readonly ready: Promise<void>;
  private readonly player: Player;
  private readonly tell: (text: string) => void;
  private hasPicture = false;

  constructor(
    renderer: WebGLRenderer,
    src: string | URL,
    { metadata, loop = false, muted = false, onNotice = console.warn }: PanoramaOptions = {},
  ) {
    // The mesh itself draws nothing. It gives the player its turn.
    super(new PlaneGeometry(0, 0), new MeshBasicMaterial({ colorWrite: false, depthWrite: false }));
    this.frustumCulled = false;
    this.renderOrder = Number.MIN_SAFE_INTEGER;
    const told = new Set<string>();
    this.tell = (text) => told.has(text) || (told.add(text), onNotice(text));
    this.player = new Player(renderer.getContext() as WebGL2RenderingContext, {
      tell: this.tell,
      setOffline: () => undefined,
    });
    Object.assign(this.player, { loops: loop, isMuted: muted });
    this.ready = this.player.open(locationOf(src, metadata));
  }

  /** The viewer's choices, over the author's. */
  get viewer(): ViewerSettings {
    return this.player.viewer;
  }

  get paused(): boolean {
    return this.player.transport?.isPaused ?? true;
  }

  /** Whether it is waiting for the network, the decoder or its shaders. */
  get loading(): boolean {
    return this.player.isLoading;
  }

  get duration(): number {
    return this.player.transport?.duration ?? NaN;
  }

  get currentTime(): number {
    return this.player.transport?.seconds ?? 0;
  }

  set currentTime(seconds: number) {
    this.player.transport?.seek(seconds);
  }

  /** Browsers start sound only from a click or a key. */
  async play(): Promise<void> {
    await this.ready;
    this.player.setPaused(false);
  }

  pause(): void {
    this.player.setPaused(true);
  }

  override dispose(): void {
    // Older releases of three.js have none.
    super.dispose?.();
    this.player.dispose();
    this.geometry.dispose();
    (this.material as MeshBasicMaterial).dispose();
  }

  private viewOf({ matrixWorld, projectionMatrix }: Camera): View {
    const toFilm = new Matrix4().extractRotation(this.matrixWorld).transpose();
    return viewFromMatrices(
      toFilm.multiply(new Matrix4().extractRotation(matrixWorld).copyPosition(matrixWorld))
        .elements,
      projectionMatrix.elements,
    );
  }

  override onBeforeRender(renderer: WebGLRenderer, _scene: Scene, camera: Camera): void {
    const { player } = this;
    const { gl } = player;
    const both: Camera[] = renderer.xr.isPresenting ? renderer.xr.getCamera().cameras : [];
    const cameras = both.includes(camera) ? both : [camera];
    const index = cameras.indexOf(camera);
    // A render target holds linear light, unless it is a headset's.
    const isLinear = renderer.getRenderTarget() !== null && !both.includes(camera);
    const viewport = gl.getParameter(GL.VIEWPORT) as [number, number, number, number];
    const framebuffer = gl.getParameter(GL.DRAW_FRAMEBUFFER_BINDING) as WebGLFramebuffer | null;
    withOwnState(gl, () => {
      try {
        // Both eyes share one exposure.
        if (index === 0)
          this.hasPicture = player.update(
            performance.now() / 1000,
            cameras.map((one) => this.viewOf(one)),
            undefined,
            isLinear,
          );
        if (this.hasPicture)
          player.draw({
            view: this.viewOf(camera),
            index: Math.min(index, 1),
            target: { framebuffer, viewport },
            isLinear,
          });
      } catch (error) {
        tellError(this.tell, error);
        player.close();
      }
    });
  }
}
