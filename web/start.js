// Loads the program, which takes over from there.
import { showClip } from "./page.js";

try {
  const program = await import(new URL("fractree.js", import.meta.url).href);
  await program.default();
} catch (error) {
  showClip(String(error));
}
