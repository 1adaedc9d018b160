#pragma once

#include "render/gl/program.h"
#include "render/gl/texture.h"
#include "render/paths/path_plan.h"

namespace trivox::gl {

/// Hands plans to programs, as uniforms and textures. These functions also put the program in use.
class Inputs {
public:
    void set(const Program& program, const VolumePtr& volume, const SlicePlan& plan);
    void set(const Program& program, const RayPlan& plan);
    void set(const Program& program, const PathPlan& plan, int sample);

private:
    const VolumeTexture& textureOf(const VolumePtr& volume);
    void setVolume(const Program& program, const VolumePtr& volume);
    void setTables(const Program& program, const RayPlan& plan);
    void setField(const Program& program, const std::string& name, const PlannedField& field);
    void setGuests(const Program& program, const RayPlan& plan);
    void setMaps(const Program& program, const RayPlan& plan);
    void setPictures(const Program& program, const RayPlan& plan);

    Uploads<VolumeTexture> volumes_;
    Uploads<Texture> textures_;
    Uploads<Texture> secondTextures_;  ///< Of values that need two.
    Uploads<Texture> materials_;
    std::unique_ptr<Texture> blueNoise_;
    std::unique_ptr<Texture> matcaps_;
    std::unique_ptr<Texture> drawShifts_;
};

}  // namespace trivox::gl
