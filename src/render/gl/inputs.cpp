#include "render/gl/inputs.h"

#include "render/blue_noise.h"
#include "render/matcaps.h"
#include "render/paths/sampler.h"

namespace trivox::gl {
namespace {

constexpr TexelFormat kOneHalfWord{GL_R16UI, GL_RED_INTEGER, GL_UNSIGNED_SHORT};
constexpr TexelFormat kOneWord{GL_R32UI, GL_RED_INTEGER, GL_UNSIGNED_INT};

std::unique_ptr<Texture> flatTexture(PixelSize size, const TexelFormat& format, const void* texels) {
    return std::make_unique<Texture>(GL_TEXTURE_2D, Index3(size.width, size.height, 1), format, texels);
}

template <class Entries>
std::unique_ptr<Texture> tableTexture(const Entries& entries, const TexelFormat& format) {
    std::vector<typename Entries::value_type> padded(entries.begin(), entries.end());
    const int rows = static_cast<int>(padded.size() + kTableWidth - 1) / kTableWidth;
    padded.resize(static_cast<std::size_t>(rows) * kTableWidth);
    return flatTexture({kTableWidth, rows}, format, padded.data());
}

/// One vector for each item.
template <class Items, class Make>
std::vector<glm::vec4> listOf(const Items& items, const Make& make) {
    std::vector<glm::vec4> list;
    list.reserve(items.size());
    for (const auto& item : items) list.emplace_back(make(item));
    return list;
}

glm::vec4 texelOf(const TransferTable::Entry& entry) {
    return {entry.colour(), entry.extinctionPerMm};
}

void setVoxelMap(const Program& program, const std::string& name, const VoxelMap& map) {
    program.set((name + ".linear").c_str(), map.linear);
    program.set((name + ".offset").c_str(), map.offset);
}

void setRays(const Program& program, const RayPlan& plan) {
    program.set("uPictureSize", glm::vec2(plan.size.vec()));
    program.set("uEyeMm", plan.eyeMm);
    program.set("uEyeVoxel", plan.eyeVoxel);
    program.set("uVoxelsFromMm", plan.voxelsFromMm);
    program.set("uForward", plan.forward);
    program.set("uRight", plan.right);
    program.set("uUp", plan.up);
    program.set("uPerColumn", plan.perColumn);
    program.set("uPerRow", plan.perRow);
    program.set("uIsOrthographic", plan.isOrthographic);
    std::vector<HalfSpace> planes;
    const auto append = [&](const std::vector<HalfSpace>& run) {
        planes.insert(planes.end(), run.begin(), run.end());
        return static_cast<int>(planes.size());
    };
    program.set("uPlaneEnds",
                glm::ivec4{append(plan.box), append(plan.clip), append(plan.hole), append(plan.slicePlanes)});
    program.set("uPlanes", planes);
    program.set("uFaces", plan.faces);
    program.set("uFaceCount", static_cast<int>(plan.faces.size()));
    program.set("uFirstCell", glm::vec3(plan.firstCell));
    program.set("uBoxLow", plan.reachesOutside ? plan.boxVoxels[0] : glm::vec3(0));
    program.set("uBoxHigh", plan.reachesOutside ? plan.boxVoxels[1] : glm::vec3(plan.volume->voxels().size() - 1));
    program.set("uOwnBoxLow", plan.ownBoxVoxels[0] - 1e-3F);
    program.set("uOwnBoxHigh", plan.ownBoxVoxels[1] + 1e-3F);
    program.set("uStoredOfRemoved", plan.storedOfRemoved);
    program.set("uPlaneGreyFromStored", plan.planeGreyFromStored);
    program.set("uArePlanesNearest", plan.arePlanesNearest);
    program.set("uShowsCutFaces", plan.showsCutFaces);
    program.set("uStepMm", plan.stepMm);
    program.set("uIsJittered", plan.isJittered);
    program.set("uDepthRangeMm", plan.depthRangeMm);
    program.set("uBackground", plan.background);
    program.set("uTone", glm::vec4(plan.toneGain, plan.toneExponent));
}

void setProjection(const Program& program, const RayPlan& plan) {
    const Rescale& rescale = plan.volume->rescale();
    program.set("uValueFromStored", glm::vec2(rescale.slope, rescale.intercept));
    program.set("uGreyFromStored", plan.greyFromStored);
    program.set("uLevelFromStored", plan.levelFromStored);
    program.set("uIsProjectionInverted", plan.isProjectionInverted);
    program.set("uTint", plan.tint);
    program.set("uStoredThreshold", plan.storedThreshold);
    program.set("uAttenuationPerMm", plan.attenuationPerMm);
    program.set("uMidaBlend", plan.midaBlend);
}

void setShading(const Program& program, const RayPlan& plan) {
    program.set("uPatientFromVoxelGradient", plan.patientFromVoxelGradient);
    program.set("uGradientVoxels", static_cast<float>(plan.sampling.gradientVoxels));
    program.set("uReflectance", glm::vec4(plan.reflectance, plan.lighting.shininess));
    program.set("uLightDirections",
                listOf(plan.lights, [](const auto& light) { return glm::vec4(light.direction, 0); }));
    program.set("uLightColours", listOf(plan.lights, [](const auto& light) { return glm::vec4(light.colour, 0); }));
    program.set("uSilhouette", static_cast<float>(plan.lighting.silhouette));
    program.set("uCurvature", static_cast<float>(plan.lighting.curvature));
    program.set("uCurvatureReachMm", plan.curvatureReachMm);
    program.set("uCurvatureFromBend", plan.curvatureFromBend);
    program.set("uDepthCue", static_cast<float>(plan.lighting.depthCue));
    program.set("uCueFromDepth", plan.cueFromDepth);
}

void setLamps(const Program& program, const std::vector<Lamp>& lamps) {
    program.set("uLampCount", static_cast<int>(lamps.size()));
    for (const auto& [name, member] : {std::pair{"uLampCentres", &Lamp::centre},
                                       {"uLampNormals", &Lamp::normal},
                                       {"uLampAcrosses", &Lamp::across},
                                       {"uLampUps", &Lamp::up},
                                       {"uLampRadiances", &Lamp::radiance}})
        program.set(name, listOf(lamps, [part = member](const Lamp& lamp) {
                        return glm::vec4(lamp.*part, lamp.squaredRadius());
                    }));
}

void setRegionsAndSurfaces(const Program& program, const RayPlan& plan) {
    const auto colourOf = [](const auto& item) { return glm::vec4(item.colour, item.opacity); };
    program.set("uValuesPerGradientUnit", plan.valuesPerGradientUnit);
    program.set("uRegionColours", listOf(plan.regions, colourOf));
    program.set("uRegionMaps", listOf(plan.regions, [](const PlannedRegion& region) {
                    return glm::vec4(region.across.scale, region.across.offset, region.up.scale, region.up.offset);
                }));
    program.set("uRegionShapes", listOf(plan.regions, [](const PlannedRegion& region) {
                    return glm::vec4(region.narrowingPerGradient, region.style, 0, 0);
                }));
    std::vector<glm::vec4> levels(kMaxIsosurfaces / 4, glm::vec4(std::numeric_limits<float>::max()));
    std::vector<glm::vec4> styles(levels.size());
    for (int index = 0; index < std::ssize(plan.surfaces); ++index) {
        levels[index / 4][index % 4] = plan.surfaces[index].stored;
        styles[index / 4][index % 4] = static_cast<float>(plan.surfaces[index].style);
    }
    program.set("uSurfaceLevels", levels);
    program.set("uSurfaceStyles", styles);
    program.set("uSurfaceColours", listOf(plan.surfaces, colourOf));
}

}  // namespace

void Inputs::set(const Program& program, const VolumePtr& volume, const SlicePlan& plan) {
    setVolume(program, volume);
    program.set("uFirstSample", glm::vec3(plan.firstSample));
    program.set("uPerColumn", glm::vec3(plan.perColumn));
    program.set("uPerRow", glm::vec3(plan.perRow));
    program.set("uPerSample", glm::vec3(plan.perSample));
    program.set("uSampleCount", plan.sampleCount);
    program.set("uSlabMode", static_cast<int>(plan.slabMode));
    program.set("uIsNearest", plan.isNearest);
    program.set("uGreyFromStored", plan.greyFromStored);
    program.set("uHasCurve", plan.curve != nullptr);
    program.set("uGreyFromCurve", plan.greyFromCurve);
    if (plan.curve)
        program.set("uCurve", textures_.of(plan.curve, [&] { return tableTexture(plan.curve->greys, kOneFloat); }));
    const std::unique_ptr<Texture>& origins = textureOf(volume).sliceOrigins;
    program.set("uIsUneven", origins != nullptr);
    if (origins) program.set("uSliceOrigins", *origins);
}

void Inputs::set(const Program& program, const RayPlan& plan) {
    setVolume(program, plan.volume);
    program.set("uGradientVolume", textureOf(plan.gradientVolume).voxels);
    program.set("uStoredPerGradientTexel", textureOf(plan.gradientVolume).storedPerTexel);
    setRays(program, plan);
    setProjection(program, plan);
    setShading(program, plan);
    setRegionsAndSurfaces(program, plan);
    if (plan.table) setTables(program, plan);
    setGuests(program, plan);
    setMaps(program, plan);
    setPictures(program, plan);
}

void Inputs::set(const Program& program, const PathPlan& plan, int sample) {
    set(program, plan.rays);
    if (!drawShifts_) drawShifts_ = flatTexture({kBlueNoiseSide, kBlueNoiseSide}, kOneWord, drawShifts().data());
    program.set("uDrawShifts", *drawShifts_);
    program.set("uDraws", samplesOf(plan.seed, sample, PathPlan::setsFor(plan.bounces)));
    program.set("uSampleKey", static_cast<int>(sampleKeyOf(plan.seed, sample)));
    program.set("uMajorants", textures_.of(plan.majorants, [&] {
        return std::make_unique<Texture>(GL_TEXTURE_3D, plan.rays.cellCount, kOneHalfWord, plan.majorants->data());
    }));
    program.set("uMaterials",
                materials_.of(plan.rays.table, [&] { return tableTexture(plan.rays.table->materials, kOneWord); }));
    if (const auto& looks = plan.rays.looks)
        program.set("uLookMaterials", materials_.of(looks, [&] { return tableTexture(looks->materials, kOneWord); }));
    program.set("uVoxelMm", plan.voxelMm);
    program.set("uMostExtinctionPerMm", plan.mostExtinctionPerMm);
    program.set("uSurfacePerGradient", plan.surfacePerGradient);
    program.set("uAnisotropy", plan.anisotropy);
    program.set("uBounces", plan.bounces);
    setLamps(program, plan.lamps);
    program.set("uSky", textures_.of(plan.sky, [&] {
        return flatTexture({Sky::kSide, Sky::kSide}, kFourFloats, plan.sky->texels.data());
    }));
    program.set("uSkyPicks", secondTextures_.of(plan.sky, [&] { return tableTexture(plan.sky->picks, kOneHalfWord); }));
    program.set("uSkyFromPatient", plan.skyFromPatient);
    program.set("uSkyIntensity", plan.skyIntensity);
    program.set("uLensRadiusMm", plan.lensRadiusMm);
    program.set("uFocusMm", plan.focusMm);
    program.set("uMiddleMm", plan.middleMm);
}

const VolumeTexture& Inputs::textureOf(const VolumePtr& volume) {
    return volumes_.of(volume, [&] { return std::make_unique<VolumeTexture>(volume); });
}

void Inputs::setVolume(const Program& program, const VolumePtr& volume) {
    const VolumeTexture& texture = textureOf(volume);
    program.use();
    program.set("uVolume", texture.voxels);
    program.set("uVolumeSize", glm::vec3(volume->voxels().size()));
    program.set("uStoredPerTexel", texture.storedPerTexel);
}

void Inputs::setTables(const Program& program, const RayPlan& plan) {
    const TransferTable& table = *plan.table;

    program.set("uTable",
                textures_.of(plan.table, [&] { return tableTexture(listOf(table.entries, &texelOf), kFourFloats); }));
    program.set("uEntryFromStored", plan.entryFromStored);
    program.set("uOpacityUnitsPerMm", plan.opacityUnitsPerMm);
    if (!table.styles.empty())
        program.set("uStyles", secondTextures_.of(plan.table, [&] { return tableTexture(table.styles, kOneInteger); }));
    if (const auto& sums = plan.sums) {
        program.set("uSums", textures_.of(sums, [&] {
            return tableTexture(sums->sums, {GL_RGBA32I, GL_RGBA_INTEGER, GL_INT});
        }));
        program.set("uFirstTerms", glm::vec4(sums->first[0], sums->first[1], sums->first[2], sums->first[3]));
        program.set("uLastTerms", glm::vec4(sums->last[0], sums->last[1], sums->last[2], sums->last[3]));
        program.set("uExtinctionPerUnit", sums->extinctionPerUnit);
    }
    if (const auto& gradient = plan.gradientFactors) {
        program.set("uGradientFactors",
                    textures_.of(gradient, [&] { return tableTexture(gradient->factors, kOneFloat); }));
        program.set("uEntriesPerGradient", gradient->entriesPerGradient);
    }
}

void Inputs::setField(const Program& program, const std::string& name, const PlannedField& field) {
    if (!field) return;
    setVoxelMap(program, name, field.map);
    program.set((name + ".size").c_str(), glm::vec3(field->grid.size));
    program.set((name + ".patientFromGradient").c_str(), field.patientFromGradient);
    program.set((name + ".mostVoxelsPerMm").c_str(), field.mostVoxelsPerMm);
    program.set((name + "Bricks").c_str(), textures_.of(field.field, [&] {
        return std::make_unique<Texture>(GL_TEXTURE_3D, field->labels.size,
                                         TexelFormat{GL_R32I, GL_RED_INTEGER, GL_INT}, field->bricks.data());
    }));
    program.set((name + "Words").c_str(), secondTextures_.of(field.field, [&] {
        return flatTexture({LabelField::kWordsPerRow, static_cast<int>(field->words.size() / LabelField::kWordsPerRow)},
                           kOneHalfWord, field->words.data());
    }));
}

void Inputs::setGuests(const Program& program, const RayPlan& plan) {
    setField(program, "uMask", plan.mask);
    setField(program, "uLabels", plan.labels);
    if (!plan.hasGuests()) return;
    const auto placeOf = [](const LookTables::Place& own) {
        return glm::vec4(own.scale, own.offset, own.lastEntry, own.firstEntry);
    };
    program.set("uLookPlaces", textures_.of(plan.looks, [&] {
        return tableTexture(listOf(plan.looks->places, placeOf), kFourFloats);
    }));
    program.set("uLookEntries", secondTextures_.of(plan.looks, [&] {
        return tableTexture(listOf(plan.looks->entries, &texelOf), kFourFloats);
    }));
    for (std::size_t index = 0; index < plan.fused.size(); ++index) {
        const PlannedFusion& fused = plan.fused[index];
        const std::string number = std::to_string(index);
        const VolumeTexture& texture = textureOf(fused.volume);
        program.set(("uFusedVolume" + number).c_str(), texture.voxels);
        setVoxelMap(program, "uFused" + number, fused.map);
        program.set(("uFused" + number + ".storedPerTexel").c_str(), texture.storedPerTexel);
        program.set(("uFused" + number + ".look").c_str(), fused.look);
        setField(program, "uFusedMask" + number, fused.mask);
    }
}

void Inputs::setMaps(const Program& program, const RayPlan& plan) {
    const auto setMap = [&](const char* name, const auto& map, const TexelFormat& format) {
        if (!map) return;
        program.set(name, textures_.of(map, [&] {
            return std::make_unique<Texture>(GL_TEXTURE_3D, plan.cellCount, format, map->data());
        }));
    };
    setMap("uClearances", plan.distanceMap, kOneInteger);
    setMap("uPeaks", plan.peaks, kOneWord);
}

void Inputs::setPictures(const Program& program, const RayPlan& plan) {
    if (!blueNoise_) blueNoise_ = flatTexture({kBlueNoiseSide, kBlueNoiseSide}, kOneFloat, blueNoise().data());
    program.set("uBlueNoise", *blueNoise_);
    if (plan.hasStyles) {
        const PixelSize size{kMatcapSide, static_cast<int>(matcaps().size() / kMatcapSide)};
        if (!matcaps_) matcaps_ = flatTexture(size, {GL_RGBA8, GL_RGBA, GL_UNSIGNED_INT_8_8_8_8_REV}, matcaps().data());
        program.set("uMatcaps", *matcaps_);
    }
    program.set("uHasMeshes", plan.meshes != nullptr);
    if (const auto& meshes = plan.meshes) {
        program.set("uMeshColours", textures_.of(meshes, [&] {
            return flatTexture(plan.size, {GL_RGBA8, GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV},
                               meshes->image.pixels.data());
        }));
        program.set("uMeshDepths", secondTextures_.of(meshes, [&] {
            return flatTexture(plan.size, kOneFloat, meshes->depthMm.data());
        }));
    }
}

}  // namespace trivox::gl
