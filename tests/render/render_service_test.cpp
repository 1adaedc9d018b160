
#include "render/service/render_service.h"
#include <semaphore>
#include "render/paths/film.h"
#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"

namespace trivox::test {
namespace {

using Delivery = RenderService::Delivery;

/// Stands still in every 3D picture until the test lets it go on, so that the order of events is the test's.
class GatedRenderer final : public Renderer {
public:
    struct Gates {
        std::counting_semaphore<> entered{0};
        std::counting_semaphore<> mayGoOn{0};
        std::atomic<int> tracedSamples = 0;
    };

    explicit GatedRenderer(Gates& gates) : gates_(gates) {}
    std::string name() const override { return "gated"; }
    Frame renderSlice(const SliceRequest& request) override { return {Image(request.size()), {}}; }
    Frame renderVolume(const VolumeRequest& request, RenderControl& control) override {
        gates_.entered.release();
        gates_.mayGoOn.acquire();
        if (control.wantsPause()) control.pause();
        return {Image(request.size), std::vector<float>(request.size.area())};
    }

    void tracePaths(const VolumeRequest& request, std::span<const float>, Film& film, RenderControl& control) override {
        renderVolume(request, control);
        gates_.tracedSamples += request.presentation.cinematic.samples -
                                std::exchange(film.samples, request.presentation.cinematic.samples);
    }

private:
    Gates& gates_;
};

TEST_CASE("Slices cut in, previews finish, the newest request wins, and only refinement is cancelled") {
    GatedRenderer::Gates gates;
    std::vector<std::string> log;
    std::binary_semaphore isRefined(0);
    VolumeRequest request;
    request.volume = volumeOf(Geometry(uprightGrid({4, 4, 4}, Vec3(100))), VoxelType::UInt8, lopsidedBody);
    request.size = {2000, 2000};
    request.presentation.stepMm = 0.01;
    RenderService service([&] { return std::make_unique<GatedRenderer>(gates); },
                          [&](const Delivery& delivery) {
                              const auto* volume = std::get_if<VolumeRequest>(&delivery.request);
                              log.push_back(volume == nullptr
                                                ? "slice"
                                                : (delivery.isFinal ? "final " : "preview ") +
                                                      std::to_string(volume->presentation.lighting.shininess));
                              if (volume != nullptr && delivery.isFinal) isRefined.release();
                          });
    const auto submit = [&](int number) {
        request.presentation.lighting.shininess = number;
        service.submit(0, request);
    };
    const auto during = [&](const std::function<void()>& events) {
        gates.entered.acquire();
        events();
        gates.mayGoOn.release();
    };

    submit(1);
    during([&] {
        submit(2);
        submit(3);
        service.submit(1, SliceRequest{});
    });
    during([] {});
    during([&] { submit(4); });
    during([] {});
    during([] {});
    isRefined.acquire();
    CHECK(log == std::vector<std::string>{"slice", "preview 1", "preview 3", "preview 4", "final 4"});
}

TEST_CASE("A cinematic picture is ray cast first, then converges, and keeps its samples for a new exposure") {
    GatedRenderer::Gates gates;
    std::vector<double> shares;
    std::counting_semaphore<> isFinal(0);
    VolumeRequest request;
    request.volume = volumeOf(Geometry(uprightGrid({4, 4, 4}, Vec3(1))), VoxelType::UInt8, lopsidedBody);
    request.size = {4, 4};
    request.presentation.mode = RenderMode::Cinematic;
    request.presentation.cinematic.samples = 4;
    RenderService service([&] { return std::make_unique<GatedRenderer>(gates); },
                          [&](const Delivery& delivery) {
                              shares.push_back(delivery.convergence.value_or(1));
                              if (delivery.isFinal) isFinal.release();
                          });
    service.submit(0, request);
    // The preview, the depths and the first sample pass; the second sample is under way.
    gates.mayGoOn.release(3);
    for (int entry = 0; entry < 4; ++entry) gates.entered.acquire();

    SECTION("to the end") {
        request.presentation.tone.exposureStops = 1;
        service.submit(0, request);
        gates.mayGoOn.release(100);
        isFinal.acquire();
        CHECK(std::vector(shares.begin(), shares.begin() + 4) == std::vector{0.0, 0.25, 0.25, 0.5});
        request.presentation.tone.exposureStops = 2;
        service.submit(0, request);
        isFinal.acquire();
        CHECK(gates.tracedSamples == 4);
        request.camera.eye.x += 1;
        service.submit(0, request);
        isFinal.acquire();
        CHECK(gates.tracedSamples == 8);
    }
    SECTION("until it is stopped") {
        service.stopConverging();
        gates.mayGoOn.release(100);
        isFinal.acquire();
        CHECK(shares == std::vector{0.0, 0.25, 1.0});
        CHECK(gates.tracedSamples == 1);
    }
}

TEST_CASE("A renderer that cannot start is reported, not fatal") {
    std::string error;
    std::binary_semaphore isDelivered(0);
    RenderService service([]() -> std::unique_ptr<Renderer> { throw BackendError("no driver"); },
                          [&](const Delivery& delivery) {
                              error = delivery.error;
                              isDelivered.release();
                          });
    service.submit(0, SliceRequest{});
    isDelivered.acquire();
    CHECK(error == "no driver");
    Job job;
    CHECK_THROWS_AS(service.renderAndWait(SliceRequest{}, job), BackendError);
}

TEST_CASE("Previews settle on the time budget, and on full quality when that fits") {
    VolumeRequest full;
    full.volume = volumeOf(Geometry(uprightGrid({4, 4, 4}, Vec3(50))), VoxelType::UInt8, lopsidedBody);
    full.size = {800, 600};
    const double fullMs = GENERATE(5.0, 200.0, 800.0, 3000.0, 9000.0);
    const auto costMs = [&](const VolumeRequest& r) {
        return fullMs * static_cast<double>(r.size.area()) / (800 * 600) * full.presentation.stepMm /
               r.presentation.stepMm;
    };
    PreviewQuality quality;
    for (int frame = 0; frame < 20; ++frame) quality.learn(quality.reduced(full), costMs(quality.reduced(full)));
    CHECK(costMs(quality.reduced(full)) == Approx(std::min(fullMs, PreviewQuality::kBudgetMs)).epsilon(0.05));
    CHECK((quality.reduced(full) == full) == (fullMs < PreviewQuality::kBudgetMs));
    CHECK(quality.reduced(full).presentation.stepMm <= (fullMs < 1000 ? 2.5 : 6) * full.presentation.stepMm);
}

}  // namespace
}  // namespace trivox::test
