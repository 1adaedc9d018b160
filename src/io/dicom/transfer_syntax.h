#pragma once

#include <dcmtk/dcmdata/dcuid.h>
#include <dcmtk/dcmdata/dcxfer.h>

namespace trivox::dicom {

inline bool allowsLoss(const DcmXfer& syntax) {
#if OFFIS_DCMTK_VERSION_NUMBER >= 369
    return syntax.isPixelDataLossyCompressed();
#else
    return syntax.isLossy();
#endif
}

}  // namespace trivox::dicom
