// Usage: node model.js FILE.glb [SECONDS...]
// Prints what Khronos's validator says of a model, and where three.js puts its vertices at each time.
import { readFileSync } from "node:fs";
import validator from "gltf-validator";
import { AnimationMixer, LoopOnce, Vector3 } from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

const [file, ...times] = process.argv.slice(2);
const bytes = new Uint8Array(readFileSync(file));
const report = await validator.validateBytes(bytes, { maxIssues: 20 });

// Node has nothing to decode pictures with. The validator has checked them.
const loader = new GLTFLoader().register(() => ({ name: "no pictures", loadTexture: async () => null }));
const { scene, animations, parser } = await loader.parseAsync(bytes.buffer, "");
/** A material is named after its scene and then its part. */
const partOf = ({ name }) => name.slice(name.indexOf("_") + 1);
const poses = times.map((time) => {
  const mixer = new AnimationMixer(scene);
  for (const clip of animations.slice(0, 1)) {
    Object.assign(mixer.clipAction(clip).setLoop(LoopOnce), { clampWhenFinished: true }).play();
  }
  mixer.update(Number(time));
  scene.updateMatrixWorld(true);
  const parts = {};
  scene.traverse((mesh) => {
    if (!mesh.isMesh) return;
    const place = (_, index) => mesh.getVertexPosition(index, new Vector3()).applyMatrix4(mesh.matrixWorld).toArray();
    parts[partOf(mesh.material)] = Array.from({ length: mesh.geometry.attributes.position.count }, place);
  });
  return parts;
});
const moving = new Set();
const parts = {};
scene.traverse(({ isMesh, geometry, material }) => {
  if (!isMesh) return;
  const { skinIndex, skinWeight, uv1, uv2 } = geometry.attributes;
  skinWeight?.array.forEach((weight, slot) => weight > 0 && moving.add(skinIndex.array[slot]));
  parts[partOf(material)] = times.length ? [uv1, uv2].map(({ array }) => Array.from(array)) : [];
});
const facts = { issues: report.issues, info: report.info, seconds: animations[0]?.duration, moving: moving.size };
console.log(JSON.stringify({ ...facts, document: parser.json, poses, winds: parts }));
