// The uniforms of the passes that shade much of the picture. Their vertices hand on those that every pixel needs, as
// flat values: Mesa's software adapter reads one of those in two instructions, and a uniform in twenty-five.
//
// Each entry point starts with `u = given`, and a fragment then overwrites what it was handed.

@group(0) @binding(0) var<uniform> given: Uniforms;
var<private> u: Uniforms;
