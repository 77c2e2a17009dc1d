// Drag to look around, and click to play. The address may give ?src=, yaw and pitch.
import { MathUtils, PerspectiveCamera, Scene, WebGLRenderer } from "three";
import { VRButton } from "three/addons/webxr/VRButton.js";
import { PanoramaSphere } from "vdmeta/three";

const query = new URLSearchParams(location.search);
const renderer = new WebGLRenderer();
renderer.setSize(innerWidth, innerHeight);
document.body.append(renderer.domElement);

const film = new PanoramaSphere(renderer, query.get("src") ?? "film.mp4", { loop: true });
const scene = new Scene().add(film);

// 100° across. three.js counts a turn to the left as positive.
const aspect = innerWidth / innerHeight;
const camera = new PerspectiveCamera(
  MathUtils.radToDeg(2 * Math.atan(Math.tan(MathUtils.degToRad(50)) / aspect)),
  aspect,
);
camera.rotation.set(
  MathUtils.degToRad(query.get("pitch")),
  -MathUtils.degToRad(query.get("yaw")),
  0,
  "YXZ",
);

renderer.domElement.onclick = () => film.play();
renderer.domElement.onpointermove = ({ buttons, movementX, movementY }) => {
  if (buttons === 0) return;
  camera.rotation.y += movementX / 400;
  camera.rotation.x = MathUtils.clamp(camera.rotation.x + movementY / 400, -1.5, 1.5);
};
renderer.setAnimationLoop(() => renderer.render(scene, camera));

if (await navigator.xr?.isSessionSupported("immersive-vr")) {
  renderer.xr.enabled = true;
  document.body.append(VRButton.createButton(renderer));
}
