#include "io/dicom/series_grouping.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "core/files.h"
#include "core/text.h"
#include "io/dicom/pixels.h"

namespace trivox::dicom {
namespace {

using Files = std::vector<FilePtr>;

bool haveSameBytes(const Path& a, const Path& b) {
    constexpr std::size_t kChunkBytes = 1 << 18;
    const InputFile first(a);
    const InputFile second(b);
    for (std::uint64_t at = 0; at < first.size() && first.size() == second.size(); at += kChunkBytes) {
        if (first.textAt(at, kChunkBytes) != second.textAt(at, kChunkBytes)) return false;
    }
    return first.size() == second.size();
}

/// A copy may have come by another route, in another transfer syntax.
bool isCopy(const File& a, const File& b) try {
    if (haveSameBytes(a.path(), b.path())) return true;
    if (a.instance.uid.empty() || a.images.empty() || a.images.size() != b.images.size()) return false;
    PixelReader first(a);
    PixelReader second(b);
    return std::ranges::equal(a.images, b.images, [&](const ImageHeader& p, const ImageHeader& q) {
        return first.read(p) == second.read(q);
    });
} catch (const FileError&) {
    return false;
}

std::string headerKeyOf(const File& file) {
    const DisplaySet& set = file.displaySet;
    std::string key = fmt::format("{} {} {} {} {} {} {}", file.instance.uid, set.seriesUid, set.identity.patientId,
                                  set.identity.patientName, set.number, set.description, set.sideAndView());
    if (file.images.empty()) return key;
    // The same pixels may mean other things.
    key += fmt::format(" {}", file.backgroundSample.value_or(-1));
    for (const LabelInfo& segment : set.segments) key += fmt::format(" {} {}", segment.value, segment.name);
    const ImageHeader& image = file.images[0];
    const Placement placement = image.placement.value_or(Placement{});
    for (const Vec3& v : {placement.origin.vec(), placement.alongRow, placement.alongColumn})
        key += fmt::format(" {} {} {}", v.x, v.y, v.z);
    for (int index = 0; index < static_cast<int>(Key::Count); ++index)
        key += fmt::format(" {}", image.keys[static_cast<Key>(index)]);
    return key;
}

template <class KeyOf>
std::vector<Files> partedBy(const Files& files, const KeyOf& keyOf) {
    std::map<decltype(keyOf(*files[0])), Files> parts;
    for (const FilePtr& file : files) parts[keyOf(*file)].push_back(file);
    std::vector<Files> result;
    result.reserve(parts.size());
    for (auto& [key, part] : parts) result.push_back(std::move(part));
    return result;
}

std::size_t imageCountOf(const Files& files) {
    std::size_t count = 0;
    for (const FilePtr& file : files) count += file->images.size();
    return count;
}

/// Parts each group by a key, unless that changes with nearly every image, as some writers' series times do.
template <class KeyOf>
void refine(std::vector<Files>& groups, const KeyOf& keyOf,
            const std::function<bool(const std::vector<Files>&)>& isTelling = {}) {
    std::vector<Files> refined;
    for (Files& group : groups) {
        std::vector<Files> parts = partedBy(group, keyOf);
        if ((parts.size() > 2 && imageCountOf(group) < 2 * parts.size()) || (isTelling && !isTelling(parts)))
            parts = {std::move(group)};
        std::ranges::move(parts, std::back_inserter(refined));
    }
    groups = std::move(refined);
}

std::vector<Files> trueSeriesOf(const Files& files) {
    PatientIndex patients;
    std::vector<Files> groups = partedBy(files, [&](const File& f) {
        return std::pair(patients.numberOf(f.displaySet.identity), f.displaySet.modality);
    });
    const auto timeOf = [](const File& f) { return f.seriesTime; };
    const auto descriptionOf = [](const File& f) { return f.displaySet.description; };
    refine(groups, [](const File& f) { return std::pair(f.displaySet.identity.studyDate, f.displaySet.studyUid); });
    refine(groups, [](const File& f) { return f.displaySet.number; });
    refine(groups, [](const File& f) { return f.displaySet.frameOfReferenceUid; });
    // Under a UID, either alone may differ from frame to frame. A writer's running clock changes by seconds.
    const bool hasUid = !files[0]->displaySet.seriesUid.empty();
    refine(groups, descriptionOf, [&](const std::vector<Files>& parts) {
        return !hasUid || timeOf(*parts.front()[0]) != timeOf(*parts.back()[0]);
    });
    refine(groups, timeOf, [&](const std::vector<Files>& parts) {
        const auto areClose = [&](const Files& a, const Files& b) {
            return secondsOfDay(timeOf(*b[0])).value_or(0) - secondsOfDay(timeOf(*a[0])).value_or(0) < 10;
        };
        return !hasUid && std::ranges::adjacent_find(parts, areClose) == parts.end();
    });
    std::ranges::stable_sort(groups, std::greater{}, imageCountOf);
    return groups;
}

/// Slices that each came with a series UID of their own, and agree in all else.
void rejoinSlices(std::vector<SeriesFiles>& all) {
    std::map<std::string, std::vector<SeriesFiles*>> alike;
    for (SeriesFiles& series : all) {
        const File& file = *series.files[0];
        if (imageCountOf(series.files) != 1 || !file.images[0].placement || file.images[0].isScout) continue;
        const DisplaySet& set = file.displaySet;
        alike[fmt::format("{} {} {} {} {} {} {} {} {}", file.path().parent_path().string(), set.identity.patientId,
                          set.identity.patientName, set.identity.studyDate, set.modality, set.number, set.description,
                          file.seriesTime, file.format.rows)]
            .push_back(&series);
    }
    for (const auto& [key, members] : alike) {
        const Vec3 normal = members[0]->files[0]->images[0].placement->normal();
        std::set<double> depthsMm;
        const bool isStack = std::ranges::all_of(members, [&](const SeriesFiles* series) {
            const File& file = *series->files[0];
            depthsMm.insert(glm::dot(file.images[0].placement->origin.vec(), normal));
            return glm::length(file.images[0].placement->normal() - normal) < 1e-3 &&
                   matchPatients(file.displaySet.identity, members[0]->files[0]->displaySet.identity) !=
                       PatientMatch::Different;
        });
        if (!isStack || depthsMm.size() < 3) continue;
        for (SeriesFiles* other : std::span(members).subspan(1))
            members[0]->files.push_back(std::exchange(other->files, {})[0]);
        members[0]->warning =
            "Each slice has a series UID of its own. They agree in all else, and are taken as one series.";
    }
    std::erase_if(all, [](const SeriesFiles& series) { return series.files.empty(); });
}

}  // namespace

std::vector<FilePtr> withoutCopies(const std::vector<FilePtr>& files, std::vector<SkippedFile>& skipped) {
    // Where headers say nothing, comparing each file with all others would take too long.
    constexpr std::size_t kMostComparisons = 8;
    std::map<std::string, std::size_t> counts;
    for (const FilePtr& file : files) ++counts[file->instance.uid];
    std::map<std::string, Files> alike;
    Files kept;
    for (const FilePtr& file : files) {
        if (counts[file->instance.uid] > 1) {
            Files& earlier = alike[headerKeyOf(*file)];
            if (std::ranges::any_of(earlier, [&](const FilePtr& other) { return isCopy(*other, *file); })) {
                skipped.push_back({file->path(),
                                   file->images.empty() ? "a second copy of an object" : "a second copy of an image",
                                   "Nothing is missing.", false});
                continue;
            }
            if (earlier.size() < kMostComparisons) earlier.push_back(file);
        }
        kept.push_back(file);
    }
    return kept;
}

std::vector<SeriesFiles> groupIntoSeries(const std::vector<FilePtr>& files) {
    std::map<std::string, Files> byUid;
    for (const FilePtr& file : files) byUid[file->displaySet.uid].push_back(file);
    std::vector<SeriesFiles> all;
    for (const auto& [uid, members] : byUid) {
        for (Files& series : trueSeriesOf(members)) all.push_back({uid, std::move(series)});
    }
    rejoinSlices(all);
    return all;
}

}  // namespace trivox::dicom
