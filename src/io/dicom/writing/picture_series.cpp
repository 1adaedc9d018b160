#include <dcmtk/dcmdata/dcuid.h>

#include "io/dicom/writing/objects.h"
#include "io/dicom/writing/origin.h"

namespace trivox::dicom {
namespace {

class PictureSeries final : public FrameSink {
public:
    PictureSeries(const Layer& layer, const std::string& description, bool showsIdentity, Export& into)
        : origin_(layer, into), series_(origin_, into, "picture", "OT", description), showsIdentity_(showsIdentity) {}

    void write(trivox::Image image) override {
        const Item item = series_.begin(UID_SecondaryCaptureImageStorage);
        series_.putImageModules(item, "DERIVED\\SECONDARY", showsIdentity_);
        item.put(DCM_ConversionType, "WSD");
        item.put(DCM_PatientOrientation, "");
        item.putPixelFormat(image.size.width, image.size.height, 8, true, false);
        const std::vector<unsigned char> rgb = image.rgbBytes();
        std::ranges::copy(rgb, item.putPixelBytes(rgb.size()).begin());
        series_.end();
    }

    void finish() override {}

private:
    Origin origin_;
    NewSeries series_;
    bool showsIdentity_;
};

}  // namespace

std::unique_ptr<FrameSink> makePictureSeries(const Layer& layer, const std::string& description, bool showsIdentity,
                                             Export& into) {
    return std::make_unique<PictureSeries>(layer, description, showsIdentity, into);
}

}  // namespace trivox::dicom
