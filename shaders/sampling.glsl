// Reads stored numbers at voxel coordinates, where integers are voxel centres.
uniform sampler3D uVolume;
uniform vec3 uVolumeSize;
uniform float uStoredPerTexel;

float sampleLinear(vec3 voxel) {
    return textureLod(uVolume, (voxel + 0.5) / uVolumeSize, 0.0).r * uStoredPerTexel;
}

vec3 clampToVolume(vec3 voxel) {
    return clamp(voxel, vec3(0.0), uVolumeSize - 1.0);
}

float sampleNearest(vec3 voxel) {
    return texelFetch(uVolume, ivec3(clampToVolume(voxel) + 0.5), 0).r * uStoredPerTexel;
}

// A map is a scale and an offset.
float mapped(vec2 map, float stored) {
    return stored * map.x + map.y;
}
