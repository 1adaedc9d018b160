#include "render/passes/stereo.h"

#include <algorithm>
#include <utility>

namespace trivox {
namespace {

/// From the middle to each eye, as a share of the distance to what is looked at. This is the photographers' 1 in 30.
constexpr double kHalfBase = 1.0 / 60;

struct EyePicture {
    Frame frame;
    int firstColumn = 0;

    std::uint32_t at(int x, int y) const { return frame.image.pixels[frame.image.indexOf(firstColumn + x, y)]; }
};

/// `side` is -1 for the left eye and 1 for the right.
EyePicture pictureFor(VolumeRequest request, int side, const std::function<Frame(const VolumeRequest&)>& renderEye) {
    Camera& camera = request.camera;
    request.size = eyeSizeOf(std::exchange(request.stereo, StereoMode::Off), request.size);
    if (const auto eyes = std::exchange(request.eyes, std::nullopt)) {
        camera = (*eyes)[side < 0 ? 0 : 1];
        return {renderEye(request)};
    }
    if (camera.isOrthographic) {
        camera = camera.orbited(camera.screenUp(), side * std::atan(kHalfBase));
        return {renderEye(request)};
    }
    // Turning the eyes inwards would shift corners up and down. They stay parallel, and each keeps one side of a wider
    // picture, so that what is looked at lies in the plane of the screen.
    const Vec3 asideMm = camera.screenRight() * (side * kHalfBase * camera.distanceMm());
    const auto shift = static_cast<int>(std::lround(kHalfBase / (2 * camera.tanHalfFov()) * request.size.height));
    camera = camera.movedBy({Mat3(1), asideMm});
    const int first = side < 0 ? 2 * shift : 0;
    request.region = PixelRect{{first, 0}, {first + request.size.width, request.size.height}};
    request.size.width += 2 * shift;
    return {renderEye(request), first};
}

/// The left eye gets brightness rather than red, or red tissue would be seen by it alone.
std::uint32_t anaglyphOf(std::uint32_t left, std::uint32_t right) {
    const std::uint32_t brightness = (77 * (left >> 16 & 255) + 150 * (left >> 8 & 255) + 29 * (left & 255)) >> 8;
    return brightness << 16 | (right & 0xFF00FFFF);
}

}  // namespace

PixelSize eyeSizeOf(StereoMode mode, PixelSize size) {
    return {mode == StereoMode::SideBySide ? std::max(size.width / 2, 1) : size.width, size.height};
}

Frame renderStereo(const VolumeRequest& request, const std::function<Frame(const VolumeRequest&)>& renderEye) {
    const EyePicture left = pictureFor(request, -1, renderEye);
    const EyePicture right = pictureFor(request, 1, renderEye);
    const int eyeWidth = eyeSizeOf(request.stereo, request.size).width;
    Frame both{Image(request.size), {}, left.frame.shaderError};
    for (int y = 0; y < request.size.height; ++y) {
        std::uint32_t* row = &both.image.pixels[both.image.indexOf(0, y)];
        for (int x = 0; x < request.size.width; ++x) {
            if (request.stereo == StereoMode::Anaglyph) {
                row[x] = anaglyphOf(left.at(x, y), right.at(x, y));
            } else {
                row[x] = x < eyeWidth ? left.at(x, y) : right.at(std::min(x - eyeWidth, eyeWidth - 1), y);
            }
        }
    }
    return both;
}

}  // namespace trivox
