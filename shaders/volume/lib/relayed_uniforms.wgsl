// Binds the uniforms for a pass that shades much of the picture. The pass's vertex shader relays the uniforms that
// every fragment needs as flat varyings: lavapipe, Mesa's software adapter, reads a varying in two instructions, and a
// uniform in twenty-five.
//
// Each entry point starts with `u = given`, and a fragment then overwrites the fields that were relayed.

#import volume/lib/uniforms.wgsl

@group(0) @binding(0) var<uniform> given: Uniforms;
var<private> u: Uniforms;
