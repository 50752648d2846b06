// Times frames of ez-tree's "Oak Large" in its own wind, with a shadow and a ground, and posts the result.
import * as THREE from "three";
import { Tree } from "@dgreenheck/ez-tree";

const [WIDTH, HEIGHT, WARM_UP, FRAMES] = [1920, 1080, 3, 10];

/** @returns {{ scene: THREE.Scene, tree: Tree, camera: THREE.Camera }} */
function build() {
  const tree = new Tree();
  tree.loadPreset("Oak Large");
  tree.traverse((part) => (part.castShadow = part.receiveShadow = true));
  const height = new THREE.Box3().setFromObject(tree).max.y;

  const sun = new THREE.DirectionalLight(0xffffff, 3);
  sun.position.set(-1.3 * height, 1.3 * height, 0.8 * height);
  sun.castShadow = true;
  sun.shadow.mapSize.set(1024, 1024);
  Object.assign(sun.shadow.camera, { left: -height, right: height, top: height, bottom: -height, far: 5 * height });
  const ground = new THREE.Mesh(
    new THREE.PlaneGeometry(40 * height, 40 * height).rotateX(-Math.PI / 2),
    new THREE.MeshLambertMaterial({ color: 0x61763a }),
  );
  ground.receiveShadow = true;
  const scene = new THREE.Scene().add(tree, sun, ground, new THREE.AmbientLight(0xffffff, 0.8));
  scene.background = new THREE.Color(0x7fb0e3);

  // As fractree fits its oak: the same lens and tilt, and the same share of the picture's height.
  const camera = new THREE.PerspectiveCamera(30, WIDTH / HEIGHT, 0.1 * height, 40 * height);
  camera.position.set(0, 0.08 * height, 2.2 * height);
  camera.lookAt(0, 0.5 * height, 0);
  return { scene, tree, camera };
}

/** @returns {Promise<{ adapter: string, times: number[], picture: string }>} */
async function measure() {
  const renderer = new THREE.WebGLRenderer({ antialias: true });
  renderer.setSize(WIDTH, HEIGHT, false);
  renderer.shadowMap.enabled = true;
  const { scene, tree, camera } = build();
  // Its textures load by themselves.
  await new Promise((resolve) => setTimeout(resolve, 2000));
  const gl = renderer.getContext();
  const times = Array.from({ length: WARM_UP + FRAMES }, (_, frame) => {
    const start = performance.now();
    tree.update(frame / 60);
    renderer.render(scene, camera);
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    return performance.now() - start;
  });
  const adapter = gl.getParameter(gl.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
  return { adapter, times: times.slice(WARM_UP), picture: renderer.domElement.toDataURL() };
}

const result = await measure().catch((error) => ({ error: String(error) }));
await fetch("result", { method: "POST", body: JSON.stringify(result) });
