// Binds the uniforms as `u`. A program imports either this or relayed_uniforms.wgsl.

#import volume/lib/uniforms.wgsl

@group(0) @binding(0) var<uniform> u: Uniforms;
