#include <dcmtk/dcmdata/dcuid.h>

#include "io/dicom/writing/objects.h"
#include "io/dicom/writing/origin.h"

namespace trivox::dicom {
namespace {

class PictureSeries final : public FrameSink {
public:
    PictureSeries(const Layer& layer, Pictures pictures, Export& into)
        : pictures_(std::move(pictures)),
          origin_(layer, into),
          series_(origin_, into, "picture", "OT", pictures_.description) {
        for (const Layer* own : pictures_.layers) shown_.emplace_back(*own, into);
    }

    void write(trivox::Image image) override {
        const Item item = series_.begin(UID_SecondaryCaptureImageStorage);
        series_.putImageModules(item, "DERIVED\\SECONDARY");
        series_.putBurnedIn(item, shown_, pictures_.hasFreeText);
        item.put(DCM_ConversionType, "WSD");
        item.put(DCM_PatientOrientation, pictures_.orientationOf(count_++));
        item.putPixelFormat(image.size.width, image.size.height, 8, true, false);
        const std::vector<unsigned char> rgb = image.rgbBytes();
        std::ranges::copy(rgb, item.putPixelBytes(rgb.size()).begin());
        series_.end();
    }

    void finish() override {}

private:
    Pictures pictures_;
    Origin origin_;
    NewSeries series_;
    std::vector<Origin> shown_;
    int count_ = 0;
};

}  // namespace

std::unique_ptr<FrameSink> makePictureSeries(const Layer& layer, const Pictures& pictures, Export& into) {
    return std::make_unique<PictureSeries>(layer, pictures, into);
}

}  // namespace trivox::dicom
