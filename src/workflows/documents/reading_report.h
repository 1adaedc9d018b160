#pragma once

#include "render/overlay.h"
#include "workflows/screenshot.h"

namespace trivox {

/// The report on the main series' study. It holds nothing of another patient, and nothing that is only proposed.
struct ReadingReport {
    /// Without identity it names no patient and no date. Throws FileError and Cancelled.
    static ReadingReport of(const Scene& whole, bool withIdentity, const RenderFunction& render, Job& job);

    /// A4. Its text stays text.
    std::string pdf() const;
    Image pictureOf(std::size_t page, double pixelsPerPoint) const;

    std::vector<Overlay> pages;
};

/// A sentence for each of the study's findings, and then for each of its other measurements.
std::vector<std::string> reportSentencesOf(const Scene& scene);

}  // namespace trivox
